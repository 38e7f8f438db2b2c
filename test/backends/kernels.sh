#!/bin/sh
# Builds the kernels' tests on the Kokkos of Debian's Trilinos source alone, as build-kernels/BACKEND/kernel_tests.
# Those for OpenMP run on three threads. Those for CUDA run where there is a GPU, and need nothing but its driver.
# Usage: kernels.sh FOLDER openmp|cuda JOBS
set -eu
here=$(cd "$(dirname "$0")" && pwd)
"$here/source.sh" "$1"
cache=$(cd "$1" && pwd)
backend=$2
jobs=$3
build=$here/../../build-kernels/$backend

case $backend in
  openmp) set -- -DKokkos_ENABLE_OPENMP=ON -DCMAKE_CXX_FLAGS=-O1 ;;
  cuda)
    "$here/nvcc.sh" "$cache"
    # Kokkos's wrapper would give this flag to the host's compiler.
    export NVCC_APPEND_FLAGS="-Werror cross-execution-space-call"
    set -- -DCMAKE_CXX_COMPILER="$cache/cuda-compiler" -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON \
      -DKokkos_ARCH_AMPERE80=ON -DCUDAToolkit_ROOT="$cache/nvcc" \
      -DCUDA_cudart_LIBRARY="$cache/nvcc/targets/x86_64-linux/lib/libcudart_static.a" \
      -DCMAKE_EXE_LINKER_FLAGS="-cudart static -static-libstdc++ -static-libgcc" ;;
  *) echo "Usage: $0 FOLDER openmp|cuda JOBS" >&2; exit 2 ;;
esac
cmake -S "$here" -B "$build" -G Ninja -Wno-dev --log-level=ERROR -DKOKKOS_SOURCE="$cache/source/packages/kokkos" "$@"
cmake --build "$build" --parallel "$jobs"

if [ "$backend" = cuda ]; then
  # A GPU reserves the largest stack for each thread that it can hold, which is 270 MB for each kB on an H100.
  "$cache/nvcc/bin/cuobjdump" --dump-resource-usage "$build/kernel_tests" | c++filt | awk -v most=2048 '
    /^ *Function/ { name = $0 }
    match($0, /STACK:[0-9]+/) {
      stack = substr($0, RSTART + 6, RLENGTH - 6) + 0
      if (stack > largest) largest = stack
      if (stack > most) print "A stack of " stack " bytes is over " most ":" name
      ++kernels
    }
    END { print kernels + 0 " kernels, with stacks of at most " largest + 0 " bytes."; exit !(kernels > 0 && largest <= most) }'
  [ -e /dev/nvidiactl ] || { echo "There is no GPU, so the kernels' tests are linked for CUDA but not run."; exit 0; }
fi
export OMP_NUM_THREADS=3 OMP_PROC_BIND=false OMP_WAIT_POLICY=passive
"$build/kernel_tests" --gtest_brief=1
[ "$backend" = cuda ] || "$build/kernel_tests" --kernels=device --gtest_brief=1
