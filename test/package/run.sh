#!/bin/sh
# Builds example/maxwell.cpp outside the checkout, and solves with it on two ranks.
# Usage: run.sh BUILD-FOLDER moved|debian|fetched
#   moved    installs the build, and moves the prefix
#   debian   makes the Debian package, asks apt whether it could install it, and unpacks it
#   fetched  gives the last commit to FetchContent
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir application
cp "$root/test/package/CMakeLists.txt" "$root/example/maxwell.cpp" application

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
  *) echo "Usage: $0 BUILD-FOLDER moved|debian|fetched" >&2; exit 2 ;;
esac

cmake -S application -B built -G Ninja "$source" -DTrilinos_DIR="$(sed -n 's/^Trilinos_DIR:[A-Z]*=//p' "$build/CMakeCache.txt")"
cmake --build built
if [ "$2" = fetched ]; then
  # Nothing but what the application links has been built.
  [ "$(find built/_deps/kform-build -name '*.a' -o -name kform | sed 's,.*/,,')" = libkform.a ]
else
  [ -s "$prefix/share/man/man1/kform.1" ]
  for header in "$prefix"/include/kform/*.hpp; do
    sed -n 's/^#include "\(.*\)"/\1/p' "$header" | while read -r included; do [ -f "$prefix/include/kform/$included" ]; done
  done
fi
"$kform" assemble --mesh tet:8 --output system
mpiexec -n 2 built/application system "$root/example/maxwell.xml"
