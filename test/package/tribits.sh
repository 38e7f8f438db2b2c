#!/bin/sh
# Configures Debian's source of Trilinos with KForm as an extra repository, and compiles KForm's own sources there.
# Usage: tribits.sh FOLDER
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
"$root/test/backends/source.sh" "$1"
cd "$1"
trap 'rm -rf source/KForm' EXIT
mkdir -p source/KForm
(cd "$root" && cp -R CMakeLists.txt PackagesList.cmake TPLsList.cmake cmake src packages "$OLDPWD/source/KForm")

cmake -S source -B tribits -G Ninja -Wno-dev -DCMAKE_BUILD_TYPE=NONE -DCMAKE_CXX_STANDARD=17 -DTPL_ENABLE_MPI=ON \
  -DTrilinos_ENABLE_Fortran=OFF -DTrilinos_ASSERT_MISSING_PACKAGES=OFF -DTrilinos_ENABLE_ALL_OPTIONAL_PACKAGES=OFF \
  -DTrilinos_ENABLE_EXPLICIT_INSTANTIATION=ON -DTrilinos_ENABLE_Amesos2=ON \
  -DTrilinos_EXTRA_REPOSITORIES=KForm -DTrilinos_ENABLE_KForm=ON >tribits.log || { tail -n 40 tribits.log; exit 1; }
objects=$(ninja -C tribits -t targets all | sed -n 's/^\(KForm.*\.o\):.*/\1/p')
[ -n "$objects" ]
# shellcheck disable=SC2086 # The list is meant to be split.
ninja -C tribits $objects
echo "KForm configures and compiles within Trilinos."
