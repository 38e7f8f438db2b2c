#!/bin/sh
# Runs the tests, and writes what each of their solves took into iterations.txt. Usage: iterations.sh [CTEST OPTION...]
# With options, only the lines of the tests that run are replaced. PRESET=threads measures those for two threads,
# and a run within the root of `make modern` those for it.
set -eu
table=$(dirname "$0")/iterations.txt
KFORM_LOG_ITERATIONS=$(mktemp)
export KFORM_LOG_ITERATIONS
trap 'rm -f "$KFORM_LOG_ITERATIONS"' EXIT

status=0
ctest --preset "${PRESET:-default}" "$@" || status=$?
old=$(if [ $# -eq 0 ]; then grep -E '\.(threads|modern) ' "$table" || true; else cat "$table"; fi)
echo "$old" | awk -F: '
  NR == FNR { counts[$1] = counts[$1] $2; split($1, key, " "); ran[key[1] key[2]]; next }
  { split($1, key, " ") }
  NF > 0 && !((key[1] key[2]) in ran)
  END { for (name in counts) print name ":" counts[name] }' "$KFORM_LOG_ITERATIONS" - | LC_ALL=C sort >"$table"
exit $status
