#!/bin/sh
# Runs the GPU check on small meshes, in a root that holds only BusyBox and the archive, and has no network and no GPU.
# An archive for OpenMP must pass there. One for CUDA must stop in every part for the want of a device.
# Usage: rehearse.sh ARCHIVE openmp|cuda
set -eu
root=$(dirname "$(realpath "$1")")/bare-root
rm -rf "$root"
mkdir -p "$root/bin" "$root/dev" "$root/proc" "$root/tmp"
cp /bin/busybox "$root/bin"
for tool in $(/bin/busybox --list); do [ "$tool" = busybox ] || ln -s busybox "$root/bin/$tool"; done
/bin/busybox tar -C "$root" -xJf "$1"

status=0
# shellcheck disable=SC2016 # The inner shell expands them.
unshare --map-root-user --mount --net sh -ec '
  /bin/busybox ip link set lo up
  for device in null zero urandom; do touch "$0/dev/$device" && mount --bind /dev/$device "$0/dev/$device"; done
  mount --rbind /proc "$0/proc"
  exec env -i PATH=/bin HOME=/tmp REFINEMENTS=0 PATIENCE=20 OMP_NUM_THREADS=2 OMP_PROC_BIND=false OMP_WAIT_POLICY=passive \
    /bin/busybox chroot "$0" /kform-gpu-check/check.sh /results' "$root" || status=$?
[ "$2" = cuda ] || exit $status

others=$(grep -L -E 'cudaError(InsufficientDriver|NoDevice)' "$root"/results/*.log) || true
if [ -n "$others" ] || [ ! -s "$root/results/kernels.log" ]; then
  echo "These parts have not stopped for the want of a device: ${others:-none has started}" >&2
  exit 1
fi
echo "Every part has started, and has stopped for the want of a device."
