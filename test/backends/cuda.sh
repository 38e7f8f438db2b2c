#!/bin/sh
# Compiles every kernel for CUDA. It needs nvcc but no GPU, and runs nothing.
# Usage: cuda.sh FOLDER
set -eu
here=$(cd "$(dirname "$0")" && pwd)
PATH=$PATH:/usr/local/cuda/bin
command -v nvcc >/dev/null || { echo "There is no nvcc, so the kernels are not compiled for CUDA."; exit 0; }
"$here/source.sh" "$1"
cd "$1"
kokkos=$PWD/source/packages/kokkos
mkdir -p kernels-cuda
cd kernels-cuda

# Only Kokkos's configuration header is needed. Its wrapper names an architecture that nvcc has dropped.
sed 's/^default_arch=.*/default_arch="sm_80"/' "$kokkos/bin/nvcc_wrapper" >nvcc_wrapper
chmod +x nvcc_wrapper
[ -f KokkosCore_config.h ] ||
  cmake -S "$kokkos" -B . -G Ninja -Wno-dev --log-level=ERROR -DCMAKE_CXX_COMPILER="$PWD/nvcc_wrapper" \
    -DCMAKE_CXX_STANDARD=17 -DCMAKE_CXX_EXTENSIONS=OFF -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON \
    -DKokkos_ARCH_AMPERE80=ON

printf '#include "%s"\n' "$here"/../../src/kernels/*.cpp >kernels.cu
nvcc -std=c++17 -arch=sm_80 --extended-lambda -Werror cross-execution-space-call -DKOKKOS_CUDA_HALF_HPP_ \
  -Xptxas -O0 -I"$here/../../src" -isystem . -isystem "$kokkos/core/src" -c kernels.cu
echo "The kernels compile for CUDA."
