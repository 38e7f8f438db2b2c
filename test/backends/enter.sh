#!/bin/sh
# Runs a command in the root that unstable.sh has left in FOLDER. There this work tree is /kform and the current folder,
# and the folder that KFORM_EXTERNAL_DATA names is /data. If FOLDER's own name is NAME, build-NAME stands in for build.
# Since the paths are the same for every work tree, all share the objects in the root's ccache.
# Usage: enter.sh FOLDER COMMAND [ARGUMENT...]
set -eu
# Mounts in a namespace of their own end with the command, so deleting FOLDER can never reach the work tree.
if [ "$1" != --unshared ]; then
  exec unshare --mount "$0" --unshared "$@"
fi
root=$2/root
tree=$(cd "$(dirname "$0")/../.." && pwd)
build=$tree/build-$(basename "$2")
shift 2

mkdir -p "$root/kform" "$root/data" "$tree/build" "$build"
mount --bind "$tree" "$root/kform"
mount --bind "$build" "$root/kform/build"
[ -z "${KFORM_EXTERNAL_DATA:-}" ] || mount --bind -o ro "$KFORM_EXTERNAL_DATA" "$root/data"
for folder in dev proc sys; do
  mount --rbind /$folder "$root/$folder"
done
cp /etc/hosts "$root/etc/hosts"

exec chroot "$root" env -i -C /kform HOME=/root LANG=C.UTF-8 KFORM_IS_MODERN=1 PATH=/usr/sbin:/usr/bin \
  CMAKE_C_COMPILER_LAUNCHER=ccache CMAKE_CXX_COMPILER_LAUNCHER=ccache \
  CMAKE_ARGS="-DKFORM_WARNINGS_AS_ERRORS=ON -DKFORM_EXTERNAL_DATA=${KFORM_EXTERNAL_DATA:+/data}" \
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "$@"
