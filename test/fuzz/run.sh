#!/bin/sh
# Builds the fuzzer with clang and its sanitizers, and runs parsers on their seeds, one after another.
# Usage: run.sh SECONDS [PARSER...]. The parsers are the folders under seeds/.
set -eu
cd "$(dirname "$0")/../.."
seconds=$1
shift
out=build/fuzz
mkdir -p $out

[ -x $out/fuzz ] && [ -z "$(find packages/io packages/mesh test/fuzz/*.cpp -newer $out/fuzz)" ] ||
  clang++ -std=c++17 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Isrc -Ipackages -DKFORM_HAS_NETCDF \
    test/fuzz/*.cpp src/base/KForm_Message.cpp src/base/KForm_Text.cpp packages/io/*.cpp packages/mesh/KForm_*Format*.cpp \
    packages/mesh/KForm_GmshPartitions.cpp packages/mesh/KForm_Mesh.cpp packages/mesh/KForm_MeshBuilder.cpp \
    packages/mesh/KForm_Shapes.cpp -lz -o $out/fuzz

for parser in ${*:-$(ls test/fuzz/seeds)}; do
  mkdir -p "$out/$parser"
  KFORM_PARSER=$parser $out/fuzz -max_total_time="$seconds" -max_len=4096 -timeout=10 -artifact_prefix="$out/$parser-" \
    "$out/$parser" "test/fuzz/seeds/$parser" >"$out/$parser.log" 2>&1 || { tail -n 40 "$out/$parser.log"; exit 1; }
  echo "$parser: $(tail -n 1 "$out/$parser.log")"
done
