#!/bin/sh
# Packs the GPU check with all that it needs but NVIDIA's driver, as BUILD/kform-gpu-check.tar.xz. Usage: pack.sh BUILD
set -eu
here=$(cd "$(dirname "$0")" && pwd)
build=$(cd "$1" && pwd)
top=$build/kform-gpu-check
rm -rf "$top"
mkdir -p "$top/bin" "$top/lib/openmpi" "$top/lib/pmix" "$top/share" "$top/meshes"
cd "$top"

cp "$here/check.sh" "$here/start.sh" "$here/../support/iterations.txt" .
git -C "$here" describe --always --dirty >commit
# shellcheck disable=SC2046 # The list is meant to be split.
(cd meshes && "$build/bin/kform_store_meshes" $(cd "$here/.." &&
  grep -rhoE '"(antenna|board|conductor|holes|magnet|plate|square|waveguide):[0-9]+"' aggregation c cochain devices driver gpu \
    hypre input linalg methods muelu precision smoothing solvers support systems topology | tr -d '"' | sort -u))

libraries() { ldd "$@" | awk '/=> \// && $1 !~ /^libcuda\.so/ { print $3 } /^\t\/.*ld-linux/ { print $1 }' | sort -u; }

set -- "$build/bin/kform_kernel_tests" "$build/bin/kform_gpu_tests" "$build/bin/kform_gpu_speed" "$(command -v orterun)"
if ldd "$@" | grep 'not found' | grep -v 'libcuda\.so' >&2; then exit 1; fi
cp -L "$@" bin
# shellcheck disable=SC2046
cp -L $(libraries "$@") lib
# The driver's libraries ask for these parts of the C library, which must be of the same version.
system=$(dirname "$(libraries "$1" | grep /libc.so)")
cp -L "$system/libdl.so.2" "$system/libpthread.so.0" "$system/librt.so.1" lib

# Open MPI and PMIx load their components at run time. Those for networks need further libraries, and stay behind.
openmpi=$(ompi_info --path pkglibdir --parsable | cut -d: -f3)
pmix=$(dirname "$(realpath "$(libraries "$openmpi"/mca_pmix_ext*.so | grep /libpmix)")")/pmix
# shellcheck disable=SC2046
cp -L $(libraries "$openmpi"/mca_pmix_ext*.so "$openmpi/mca_btl_vader.so" "$openmpi/mca_coll_sm.so") lib
components() {
  for component in "$1"/*.so; do
    libraries "$component" | while read -r library; do [ -e "lib/${library##*/}" ] || exit; done && cp -L "$component" "$2"
  done || true
}
components "$openmpi" lib/openmpi
components "$pmix" lib/pmix
cp "$(ompi_info --path pkgdatadir --parsable | cut -d: -f3)"/help-*.txt share

strip --strip-unneeded bin/* lib/*.so*
# BusyBox unpacks no larger dictionary.
tar -C "$build" -c kform-gpu-check | xz --lzma2=preset=6,dict=64MiB >"$top.tar.xz"
bytes=$(stat -c %s "$top.tar.xz")
echo "$top.tar.xz has $((bytes / 1000000)) MB."
[ "$bytes" -lt 60000000 ] || { echo "That is over 60 MB. Look for the largest files in $top." >&2; exit 1; }
