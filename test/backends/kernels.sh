#!/bin/sh
# Runs the kernels' tests on three OpenMP threads, with the Kokkos of Debian's Trilinos source.
# Usage: openmp.sh FOLDER JOBS
set -eu
here=$(cd "$(dirname "$0")" && pwd)
"$here/source.sh" "$1"
cd "$1"
cmake -S "$here" -B kernels-openmp -G Ninja -Wno-dev --log-level=ERROR -DKOKKOS_SOURCE="$PWD/source/packages/kokkos"
cmake --build kernels-openmp --parallel "$2"
export OMP_NUM_THREADS=3 OMP_PROC_BIND=false OMP_WAIT_POLICY=passive
kernels-openmp/kernel_tests --gtest_brief=1
kernels-openmp/kernel_tests --kernels=device --gtest_brief=1
