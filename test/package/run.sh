#!/bin/sh
# Builds example/maxwell.cpp outside the checkout, and solves with it on two ranks. An installed KForm also has to serve
# C and each adapter that the build has.
# Usage: run.sh BUILD-FOLDER moved|debian|fetched|pip
#   moved    installs the build, and moves the prefix
#   debian   makes the Debian package, asks apt whether it could install it, and unpacks it
#   fetched  gives the last commit to FetchContent
#   pip      only builds and tests the Python package, with pip
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir application
cp "$root/test/package/CMakeLists.txt" "$root/example/maxwell.cpp" application

cached() { sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt"; }
trilinos=$(cached Trilinos_DIR)
python=$(cached Python3_EXECUTABLE)
prefix=$work/usr
kform=$prefix/bin/kform
source=-DCMAKE_PREFIX_PATH=$prefix
case $2 in
  moved)
    cmake --install "$build" --prefix "$work/first"
    mv first usr
    ;;
  debian)
    cpack --config "$build/CPackConfig.cmake" -B "$work"
    apt-get --simulate install ./kform_*.deb
    dpkg-deb --extract kform_*.deb .
    ;;
  fetched)
    git init --quiet --bare kform.git
    git -C "$root" push --quiet "$work/kform.git" HEAD:refs/heads/main
    source=-DKFORM_GIT=file://$work/kform.git
    kform=$build/bin/kform
    ;;
  pip)
    git clone --quiet "$root" source
    CMAKE_ARGS=-DTrilinos_DIR=$trilinos "$python" -m pip install --no-build-isolation --no-index --no-deps --target site ./source
    rm -rf source
    PYTHONPATH=$work/site "$python" -B "$root/example/scipy_complex.py"
    exit
    ;;
  *) echo "Usage: $0 BUILD-FOLDER moved|debian|fetched|pip" >&2; exit 2 ;;
esac

cmake -S application -B built -G Ninja "$source" -DTrilinos_DIR="$trilinos"
cmake --build built
if [ "$2" = fetched ]; then
  # Nothing but what the application links has been built.
  [ "$(find built/_deps/kform-build -name '*.a' -o -name kform | sed 's,.*/,,')" = libkform.a ]
else
  [ -s "$prefix/share/man/man1/kform.1" ]
  "$root/test/package/released_paths.sh" "$prefix" "$build"
  for header in "$prefix"/include/kform/*.hpp; do
    sed -n 's/^#include "\(.*\)"/\1/p' "$header" | while read -r included; do [ -f "$prefix/include/kform/$included" ]; done
  done
fi
"$kform" assemble --mesh tet:8 --output system
mpiexec -n 2 built/application system "$root/example/maxwell.xml"
[ "$2" != fetched ] || exit 0

mkdir in-c
cp "$root/test/package/c/CMakeLists.txt" "$root/example/c_square.c" "$root/example/hypre_cg.c" in-c
cmake -S in-c -B built-in-c -G Ninja "$source" -DTrilinos_DIR="$trilinos"
cmake --build built-in-c
mpiexec -n 2 built-in-c/c_square
[ -d "$build/python" ] || exit 0
PYTHONPATH=$prefix/$(cached KFORM_INSTALL_PYTHONDIR) "$python" -B "$root/test/package/adapters.py" "$prefix" "$build"
