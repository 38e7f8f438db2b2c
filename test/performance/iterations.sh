#!/bin/sh
# Prints auto's iterations to 1e-8 on 1 to 4 ranks, from about 10,000 to 1,000,000 unknowns, as Markdown.
# Usage: iterations.sh KFORM
set -eu
kform=$1

cell() {
  counts=""
  for ranks in 1 2 3 4; do
    report=$(mpirun --oversubscribe --mca mpi_yield_when_idle 1 -n $ranks "$kform" solve --json "$@")
    counts="$counts $(echo "$report" | sed -n 's/^  "iterations": \(.*\),/\1/p') |"
  done
  printf ' %s |%s\n' "$(echo "$report" | sed -n 's/^  "rows": \(.*\),/\1/p')" "$counts"
}

# A name, the three meshes, and the system's options. The large tetrahedral meshes are refined ones.
row() {
  name=$1 small=$2 medium=$3 large=$4
  shift 4
  for mesh in "$small" "$medium" "$large"; do
    printf '| %s |' "$name"
    name=""
    # shellcheck disable=SC2086 # A mesh may come with --refine.
    cell --mesh $mesh "$@"
  done
}

echo "| System | Rows | 1 rank | 2 ranks | 3 ranks | 4 ranks |"
echo "|---|---|---|---|---|---|"
edges="conductor:14 --refine 2"
row "curl-curl, tetrahedra" conductor:12 conductor:25 "$edges"
row "with no mass in the air" conductor:12 conductor:25 "$edges" --mass air=0
row "with no mass" conductor:12 conductor:25 "$edges" --mass 0
row "with jumps of 1e3 and 1e6" conductor:12 conductor:25 "$edges" --stiffness conductor=1e3 --mass conductor=1e6
row "curl-curl, hexahedra" hex:15 hex:32 hex:69
row "grad-div, tetrahedra" conductor:10 conductor:22 "conductor:12 --refine 2" --system grad-div
row "div-grad, tetrahedra" conductor:22 "conductor:25 --refine 1" "conductor:27 --refine 2" --system div-grad
