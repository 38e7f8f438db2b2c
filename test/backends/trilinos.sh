#!/bin/sh
# Builds Debian's source of Trilinos with OpenMP, and installs it in FOLDER/openmp. It resumes where it was stopped.
# Only what KForm's cycle and the Krylov solvers call is optimised, so this build cannot time MueLu's own methods.
# Usage: trilinos.sh FOLDER JOBS
set -eu
here=$(cd "$(dirname "$0")" && pwd)
"$here/source.sh" "$1"
cd "$1"

[ -f openmp-build/build.ninja ] ||
  cmake -S source -B openmp-build -G Ninja -Wno-dev -DCMAKE_INSTALL_PREFIX="$PWD/openmp" \
    -DCMAKE_PROJECT_Trilinos_INCLUDE="$here/Precompile.cmake" -DCMAKE_BUILD_TYPE=NONE -DCMAKE_CXX_STANDARD=17 \
    -DCMAKE_CXX_FLAGS="-DNDEBUG -w" -DCMAKE_C_FLAGS=-w -DBUILD_SHARED_LIBS=ON -DTPL_ENABLE_MPI=ON \
    -DTrilinos_ENABLE_Fortran=OFF -DTrilinos_ASSERT_MISSING_PACKAGES=OFF -DTrilinos_ENABLE_ALL_OPTIONAL_PACKAGES=OFF \
    -DTrilinos_ENABLE_EXPLICIT_INSTANTIATION=ON -DTrilinos_ENABLE_OpenMP=ON -DTpetra_INST_OPENMP=ON \
    -DTpetra_INST_SERIAL=OFF -DKokkosKernels_INST_EXECSPACE_SERIAL=OFF -DTrilinos_ENABLE_MueLu=ON \
    -DTrilinos_ENABLE_Tpetra=ON -DTrilinos_ENABLE_Xpetra=ON -DTrilinos_ENABLE_Belos=ON -DTrilinos_ENABLE_Ifpack2=ON \
    -DTrilinos_ENABLE_Amesos2=ON -DTrilinos_ENABLE_Zoltan2Core=ON -DTrilinos_ENABLE_Zoltan2=ON \
    -DKokkos_CXX_FLAGS=-O2 -DKokkosKernels_CXX_FLAGS=-O2 -DTeuchos_CXX_FLAGS=-O1 -DTpetra_CXX_FLAGS=-O1 \
    -DIfpack2_CXX_FLAGS=-O1
cmake --build openmp-build --parallel "$2"
cmake --install openmp-build >/dev/null
