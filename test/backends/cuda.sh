#!/bin/sh
# Compiles every kernel for CUDA. It needs nvcc but no GPU, and runs nothing. With "all" it compiles the rest of src too,
# against the headers of Debian's Trilinos with their configuration turned to CUDA.
# Usage: cuda.sh FOLDER [all]
set -eu
here=$(cd "$(dirname "$0")" && pwd)
src=$(cd "$here/../../src" && pwd)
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

# Compiles the sources on standard input as one unit. Usage: compile NAME FLAG...
compile() {
  unit=$1
  shift
  sort | sed 's/.*/#include "&"/' >"$unit.cu"
  nvcc -std=c++17 -arch=sm_80 --extended-lambda -Werror cross-execution-space-call -DKOKKOS_CUDA_HALF_HPP_ \
    -Xptxas -O0 -I"$src" "$@" -c "$unit.cu"
}

if [ "${2:-}" != all ]; then
  find "$src" -name '*Kernels.cpp' | compile kernels -DKFORM_WITHOUT_TPETRA -isystem . -isystem "$kokkos/core/src"
  echo "The kernels compile for CUDA."
  exit
fi

rm -rf trilinos
cp -rs /usr/include/trilinos trilinos
cp --remove-destination KokkosCore_*onfig*.h* trilinos
sed -i -E 's,^/\* #undef (\w*CUDA\w*) \*/,#define \1,; /UVM|AWARE/d; /^#define \w*DEFAULTNODE_SERIAL/d' \
  trilinos/TpetraCore_config.h trilinos/KokkosClassic_DefaultNode_config.h trilinos/KokkosKernels_config.h \
  trilinos/MueLu_config.hpp
# shellcheck disable=SC2046
set -- -isystem trilinos $(mpicxx --showme:compile | tr ' ' '\n' | sed -n 's/^-I/-isystem /p') -DOMPI_SKIP_MPICXX
find "$src" -name '*Kernels.cpp' | compile kernels "$@"
find "$src" -name '*.cpp' ! -name '*Kernels.cpp' ! -name '*Factories.cpp' ! -path '*/muelu/*' | compile algorithms "$@"
find "$src" -name '*Factories.cpp' -o -path '*/muelu/*.cpp' ! -name '*Kernels.cpp' | compile factories "$@"
echo "All of src compiles for CUDA."
