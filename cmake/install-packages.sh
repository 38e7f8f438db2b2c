#!/bin/sh
# Installs the Debian packages that are missing for "build", "adapters", "examples", "complex", "gpu", "docs" or "lint".
# With --list after that word, it only prints the packages' names.
set -eu

case "$1" in
  build)
    wanted="g++ dpkg-dev file cmake ninja-build $(grep -v '^#' "$(dirname "$0")/trilinos-packages.txt")
            libgmsh-dev libnetcdf-dev libnanoflann-dev libboost-dev libgudhi-dev libcli11-dev nlohmann-json3-dev
            libgtest-dev librapidcheck-dev libhypre-dev libmumps-dev libopenblas0-serial" ;;
  adapters) wanted="pkg-config libpetsc-real-dev pybind11-dev python3-dev python3-scipy python3-mpi4py locales" ;;
  examples) wanted="python3-dolfinx python3-gmsh python3-scipy python3-meshio libexodusii5" ;;
  # These come after "examples", or apt would take them in place of the real ones. Debian gives the real PETSc the
  # higher priority among the alternatives, so that stays the default, and with it the real DOLFINx.
  complex) wanted="libpetsc-complex-dev python3-dolfinx-complex" ;;
  gpu) wanted="busybox-static xz-utils" ;;
  docs) wanted="doxygen python3-matplotlib" ;;
  lint) wanted="git clang-format clang-tidy flake8 mypy" ;;
  *) echo "Usage: $0 build|adapters|examples|complex|gpu|docs|lint [--list]" >&2; exit 2 ;;
esac

if [ "${2:-}" = --list ]; then
  echo "$wanted"
  exit 0
fi

if ! command -v dpkg-query >/dev/null; then
  echo "This is not Debian, so nothing is installed. CMake will name what is missing."
  exit 0
fi

missing=""
for package in $wanted; do
  dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=""
[ "$(id -u)" -eq 0 ] || sudo=sudo
echo "KForm will now install these Debian packages with ${sudo:+sudo }apt-get:$missing"
if [ -n "$sudo" ] && ! command -v sudo >/dev/null; then
  echo "There is no sudo. Ask an administrator to install them." >&2
  exit 1
fi
if [ "$1" = complex ]; then
  # The root of `make modern` has no sources for apt, and the other tests need none of these.
  # shellcheck disable=SC2086 # The list is meant to be split.
  if ! { $sudo apt-get update -qq && apt-get install --simulate --no-install-recommends $missing >/dev/null; }; then
    echo "apt cannot install them, so the tests of complex PETSc are disabled."
    exit 0
  fi
else
  $sudo apt-get update -qq
fi
# shellcheck disable=SC2086 # The list is meant to be split.
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -q --no-install-recommends $missing
