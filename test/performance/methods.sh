#!/bin/sh
# Prints each method's iterations, operator complexity and seconds on the same systems, as Markdown.
# Usage: methods.sh KFORM
set -eu
kform=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

head="| Method |"
assemble() {
  rows=$("$kform" assemble --mesh "$3" --system "$4" --output "$work/$1" | sed -n 's/^A has \([0-9,]*\) rows.*/\1/p')
  head="$head $2, $rows rows |"
}
assemble 1 "curl-curl, tetrahedra" conductor:36 curl-curl
assemble 2 "curl-curl, hexahedra" hex:24 curl-curl
assemble 3 "grad-div, tetrahedra" conductor:18 grad-div
echo "$head"
echo "|---|---|---|---|"

for method in auto csa ksa adaptive-ksa reitzinger-schoeberl determinant flow; do
  printf '| `%s` |' $method
  for system in "$work/1" "$work/2" "$work/3"; do
    "$kform" solve --json --method $method --matrix "$system/A.mtx" --gradient "$system/D0.mtx" \
      --curl "$system/D1.mtx" --coordinates "$system/coords.mtx" 2>/dev/null |
      awk -F '[":, ]+' '/^  "/ { v[$2] = $3 }
        END { if (v["converged"] == "") printf " does not apply |"
              else printf " %s%d; %.2f; %.1f + %.1f |", v["converged"] == "true" ? "" : "not converged: ", v["iterations"],
                          v["operator_complexity"], v["setup_seconds"], v["solve_seconds"] }'
  done
  echo
done
