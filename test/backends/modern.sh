#!/bin/sh
# Builds and tests KForm in a root of Debian unstable, and its kernels on Debian's own Kokkos.
# Usage: modern.sh FOLDER SUITE JOBS, with the first two as for unstable.sh.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
folder=$1
jobs=$3
inside() { "$here/enter.sh" "$folder" "$@"; }

"$here/unstable.sh" "$folder" "$2"
inside dpkg-query --show trilinos-all-dev libpetsc-real-dev libhypre-dev openmpi-bin python3-numpy python3-scipy g++

inside make test JOBS="$jobs"

inside cmake -S test/backends -B build/kokkos -G Ninja -DCMAKE_PREFIX_PATH=/opt/kokkos/usr \
  -DCMAKE_CXX_FLAGS="-O1 -Wall -Wextra -Werror"
inside cmake --build build/kokkos --parallel "$jobs"
for path in host device; do
  inside env OMP_NUM_THREADS=3 OMP_PROC_BIND=false OMP_WAIT_POLICY=passive \
    build/kokkos/kernel_tests --kernels=$path --gtest_brief=1
done

inside make run JOBS="$jobs"
inside env PYTHONPATH=build/python python3 -B example/scipy_complex.py
