#!/bin/sh
# Leaves Debian's source of Trilinos in FOLDER/source, unless it is there. The system's apt lists stay as they are.
# Usage: source.sh FOLDER
set -eu
mkdir -p "$1"
cd "$1"
[ ! -d source ] || exit 0

rm -rf download
mkdir -p download/lists/partial download/sources
cd download
cat /etc/apt/sources.list /etc/apt/sources.list.d/debian*.list 2>/dev/null | sed -n 's/^deb /deb-src /p' >sources/a.list
cat /etc/apt/sources.list.d/debian*.sources 2>/dev/null | sed 's/^Types:.*/Types: deb-src/' >sources/b.sources
apt="apt-get -qq -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts=$PWD/sources -o Dir::State::lists=$PWD/lists
     -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache= -o APT::Sandbox::User=$(id -un)"
$apt update
$apt source trilinos
mv trilinos-*/ ../source
cd ..
rm -rf download
