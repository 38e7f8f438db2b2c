#!/bin/sh
# Runs the tests, and writes what each of their solves took into iterations.txt. Usage: iterations.sh [CTEST OPTION...]
# With options, only the lines of the tests that run are replaced. PRESET=threads measures those for two threads,
# and a run within the root of `make modern` those for it. A rise is an error unless RISES names it; see merge_iterations.sh.
set -eu
here=$(dirname "$0")
KFORM_LOG_ITERATIONS=$(mktemp)
export KFORM_LOG_ITERATIONS
trap 'rm -f "$KFORM_LOG_ITERATIONS"' EXIT

status=0
ctest --preset "${PRESET:-default}" "$@" || status=$?
kept=$(if [ $# -eq 0 ]; then echo '[.](threads|modern) '; else echo .; fi)
"$here/merge_iterations.sh" "$here/iterations.txt" "$KFORM_LOG_ITERATIONS" "$kept" || {
  trap - EXIT
  echo "To accept this run: RISES=PATTERN $here/merge_iterations.sh $here/iterations.txt $KFORM_LOG_ITERATIONS '$kept'" >&2
  exit 1
}
exit $status
