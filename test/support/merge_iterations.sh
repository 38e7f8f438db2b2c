#!/bin/sh
# Replaces the lines of a table of iterations by those of a log, which has a line "KEY: COUNT" for each solve.
# It fails and changes nothing if a test now takes more iterations, unless the pattern RISES matches that test's key.
# Usage: [RISES=PATTERN] merge_iterations.sh TABLE LOG KEPT, where the pattern KEPT matches the old lines that stay
# if their test has not run.
set -eu
merged=$(KEPT=$3 awk -F: '
  function testOf(key, words) { split(key, words, " "); return words[1] " " words[2] }
  function largest(counts, list, i, most) {
    for (i = split(counts, list, " "); i > 0; --i) if (list[i] + 0 > most) most = list[i] + 0
    return most
  }
  # Solves are told apart by their order. Where their number has changed, only the longest can be compared.
  function hasRisen(old, new, before, after, solves, i) {
    solves = split(old, before, " ")
    if (split(new, after, " ") != solves) return largest(new) > largest(old)
    for (i = 1; i <= solves; ++i) if (after[i] + 0 > before[i] + 0) return 1
    return 0
  }
  FILENAME == ARGV[1] { measured[$1] = measured[$1] $2; ran[testOf($1)]; next }
  !(testOf($1) in ran) && $0 ~ ENVIRON["KEPT"]
  $1 in measured && hasRisen($2, measured[$1]) && !(ENVIRON["RISES"] != "" && $1 ~ ENVIRON["RISES"]) {
    print $1 " has risen from" $2 " to" measured[$1] | "cat >&2"
    ++rises
  }
  END { for (key in measured) print key ":" measured[key]; exit rises > 0 }' "$2" "$1") || {
  echo "The table is unchanged. Mend these, or name them in RISES, as in: make iterations RISES='Solver.Starts|Methods'" >&2
  exit 1
}
echo "$merged" | LC_ALL=C sort >"$1"
