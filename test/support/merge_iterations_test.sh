#!/bin/sh
# Tests merge_iterations.sh.
set -eux
merge=$(cd "$(dirname "$0")" && pwd)/merge_iterations.sh
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"
unset RISES

# Usage: gives TABLE KEPT LOG-LINE..., with the table's lines joined by semicolons.
gives() {
  expected=$1
  kept=$2
  shift 2
  printf '%s\n' 'A.a ranks=1: 9 20' 'B.b ranks=1: 5' >table
  printf '%s\n' "$@" >log
  if "$merge" table log "$kept"; then verdict=; else verdict='refused '; fi
  [ "$verdict$(paste -sd ';' table)" = "$expected" ]
}
refused='refused A.a ranks=1: 9 20;B.b ranks=1: 5'

gives 'A.a ranks=1: 9 19;B.b ranks=1: 5;C.c ranks=1: 70' . 'A.a ranks=1: 9' 'C.c ranks=1: 70' 'A.a ranks=1: 19'
gives 'A.a ranks=1: 20' threads 'A.a ranks=1: 20'
gives "$refused" . 'A.a ranks=1: 10' 'A.a ranks=1: 12'
gives "$refused" . 'A.a ranks=1: 21'
export RISES='A\.a'
gives 'A.a ranks=1: 21;B.b ranks=1: 5' . 'A.a ranks=1: 21'
gives "$refused" . 'A.a ranks=1: 21' 'B.b ranks=1: 6'
