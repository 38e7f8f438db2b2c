#!/bin/sh
# Prints each method's iterations, complexities and seconds on the same systems, as Markdown.
# Usage: methods.sh KFORM
set -eu
kform=$1
system=$(mktemp -d)
trap 'rm -rf "$system"' EXIT

# A name, a mesh and a system.
rows() {
  size=$("$kform" assemble --mesh "$2" --system "$3" --output "$system" | sed -n 's/^A has \([0-9,]*\) rows.*/\1/p')
  name="$1, $size rows"
  for method in auto csa ksa adaptive-ksa reitzinger-schoeberl determinant flow; do
    "$kform" solve --json --method $method --matrix "$system/A.mtx" --gradient "$system/D0.mtx" \
      --curl "$system/D1.mtx" --coordinates "$system/coords.mtx" 2>/dev/null |
      awk -F '[":, ]+' -v head="| $name | \`$method\` |" '/^  "/ { v[$2] = $3 }
        END { if (v["converged"] != "")
                printf "%s %s%d | %.2f | %.2f | %.2f | %.2f |\n", head, v["converged"] == "true" ? "" : "not converged: ", v["iterations"],
                       v["operator_complexity"], v["total_complexity"], v["setup_seconds"], v["solve_seconds"] }'
    name=""
  done
}

echo "| System | Method | Iterations | Operator complexity | With the potentials | Set-up, s | Solve, s |"
echo "|---|---|---|---|---|---|---|"
rows "curl-curl, tetrahedra" conductor:25 curl-curl
rows "curl-curl, hexahedra" hex:24 curl-curl
rows "grad-div, tetrahedra" conductor:18 grad-div
