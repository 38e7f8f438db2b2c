#!/bin/sh
# Builds Debian's source of Trilinos for a backend, and installs it in FOLDER/BACKEND. It resumes where it was stopped.
# Usage: trilinos.sh FOLDER openmp|cuda JOBS
set -eu
here=$(cd "$(dirname "$0")" && pwd)
"$here/source.sh" "$1"
cd "$1"
backend=$2
jobs=$3

case $backend in
  # Only what KForm's cycle and the Krylov solvers call is optimised, so this build cannot time MueLu's own methods.
  openmp)
    set -- -DCMAKE_CXX_FLAGS="-DNDEBUG -w" -DKokkos_CXX_FLAGS=-O2 -DKokkosKernels_CXX_FLAGS=-O2 -DTeuchos_CXX_FLAGS=-O1 \
      -DTpetra_CXX_FLAGS=-O1 -DTrilinos_ENABLE_OpenMP=ON -DTpetra_INST_OPENMP=ON ;;
  # Without unified memory, so that a read of device memory on the host is a crash and not a delay.
  cuda)
    "$here/nvcc.sh" .
    set -- -DCMAKE_CXX_COMPILER="$PWD/cuda-compiler" -DCMAKE_C_COMPILER=mpicc -DMPI_USE_COMPILER_WRAPPERS=OFF \
      -DCMAKE_CXX_FLAGS="-O2 -DNDEBUG -w -DOMPI_SKIP_MPICXX $(mpicc --showme:compile)" \
      -DTrilinos_EXTRA_LINK_FLAGS="$(mpicc --showme:link)" \
      -DTPL_ENABLE_CUDA=ON -DCUDA_TOOLKIT_ROOT_DIR="$PWD/nvcc/targets/x86_64-linux" -DCUDAToolkit_ROOT="$PWD/nvcc" \
      -DCUDA_NVCC_EXECUTABLE="$PWD/nvcc/bin/nvcc" \
      -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON -DKokkos_ENABLE_CUDA_UVM=OFF -DKokkos_ARCH_AMPERE80=ON \
      -DTpetra_INST_CUDA=ON -DTpetra_ENABLE_CUDA_UVM=OFF -DTpetra_ASSUME_CUDA_AWARE_MPI=OFF \
      -DKokkosKernels_INST_MEMSPACE_CUDAUVMSPACE=OFF -DTPL_ENABLE_CUBLAS=OFF -DTPL_ENABLE_CUSPARSE=OFF \
      -DTPL_ENABLE_CUSOLVER=OFF -DKokkosKernels_ENABLE_TPL_CUBLAS=OFF -DKokkosKernels_ENABLE_TPL_CUSPARSE=OFF ;;
  *) echo "Usage: $0 FOLDER openmp|cuda JOBS" >&2; exit 2 ;;
esac

[ -f "$backend-build/build.ninja" ] ||
  cmake -S source -B "$backend-build" -G Ninja -Wno-dev -DCMAKE_INSTALL_PREFIX="$PWD/$backend" \
    -DCMAKE_PROJECT_Trilinos_INCLUDE="$here/Unity.cmake" -DCMAKE_BUILD_TYPE=NONE -DCMAKE_CXX_STANDARD=17 \
    -DCMAKE_C_FLAGS="-O1 -w" -DBUILD_SHARED_LIBS=ON -DTPL_ENABLE_MPI=ON -DTrilinos_ENABLE_Fortran=OFF \
    -DTrilinos_ASSERT_MISSING_PACKAGES=OFF -DTrilinos_ENABLE_ALL_OPTIONAL_PACKAGES=OFF \
    -DTrilinos_ENABLE_EXPLICIT_INSTANTIATION=ON -DTpetra_INST_SERIAL=OFF -DKokkosKernels_INST_EXECSPACE_SERIAL=OFF \
    -DKokkosKernels_INST_OFFSET_INT=OFF -DTrilinos_ENABLE_MueLu=ON -DTrilinos_ENABLE_Tpetra=ON \
    -DTrilinos_ENABLE_Xpetra=ON -DTrilinos_ENABLE_Belos=ON -DTrilinos_ENABLE_Ifpack2=ON -DTrilinos_ENABLE_Amesos2=ON \
    -DTrilinos_ENABLE_Zoltan2Core=ON -DTrilinos_ENABLE_Zoltan2=ON -DMueLu_ENABLE_Kokkos_Refactor=ON \
    -DXpetra_ENABLE_Kokkos_Refactor=ON -DTrilinos_ENABLE_Anasazi=ON "$@"
cmake --build "$backend-build" --parallel "$jobs"
cmake --install "$backend-build" >/dev/null

# Debian's PETSc loads parts of Debian's Trilinos, and a process with two copies of Kokkos crashes when it ends. With this
# folder in LD_LIBRARY_PATH it finds these libraries under Debian's names.
mkdir -p "$backend/lib/debian"
for library in "$backend"/lib/lib*.so.*; do
  ln -sf "../${library##*/}" "$backend/lib/debian/libtrilinos_${library##*/lib}"
done
