#!/bin/bash
# Prints how long kform takes to refuse bad input under a 4 GB cap on memory, on 1 rank and on 3, as Markdown.
# It fails unless each input ends with status 2 and one message. Usage: refusals.sh KFORM
set -eu
kform=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$kform" assemble --mesh conductor:16 --mass air=0 --output . >/dev/null
"$kform" assemble --mesh tet:4 --output other >/dev/null
# Applies an awk action to the entries of a Matrix Market file, and another to its line of sizes.
edit() { awk "/^%/ { sub(/ symmetric/, \" $4\"); print; next } !n++ { $3; print; next } { $2; print }" "$1"; }
edit A.mtx 'if (n == 1000) $3 = "nan"' '' symmetric >nan.mtx
edit A.mtx 'if ($1 == $2 && $1 % 2) $3 = -$3' '' symmetric >negative.mtx
edit A.mtx 'if ($1 > $2) $3 *= 2' '' general >skew.mtx
edit D0.mtx 't = $1; $1 = $2; $2 = t' 't = $1; $1 = $2; $2 = t' general >transposed.mtx
edit D0.mtx '$1 = ($1 + 4321) % rows + 1' 'rows = $1' general >foreign.mtx
edit b.mtx '$1 = 1 + n % 3' '' general >ones.mtx
head -c 100000 A.mtx >cut.mtx
head -c 100000 /dev/urandom >noise
banner='%%MatrixMarket matrix coordinate real general'
printf '%s\n' "$banner" '2000000000 2000000000 2000000000' '1 1 1' >entries.mtx
printf '%s\n' "$banner" '2000000000 2000000000 1' '1 1 1' >rows.mtx
printf '%s\n' '$MeshFormat' '2.2 0 8' '$EndMeshFormat' '$Nodes' 2000000000 '1 0 0 0' '$EndNodes' >nodes.msh
printf '%s\n' OFF '2000000000 2000000000 0' '0 0 0' >nodes.off
printf '\0\022\173\120\167\065\224\0\167\065\224\0\167\065\224\0' >rows.petsc
{ echo "$banner"; head -c 2000000000 /dev/zero | tr '\0' '\n'; } | gzip >bomb.gz
seq 50000 | awk '{ print rand(), rand() }' >points.txt
{ echo easting northing battery; awk '{ print $0, NR % 100 }' points.txt; } >battery.csv
printf '%s\n' '# vtk DataFile Version 4.2' >mesh.vtk
printf '%s\n' '$MeshFormat' '2.2 0 8' '$EndMeshFormat' '$Nodes' 3 '1 0 0 0' '2 1 0 0' '3 0 1 0' '$EndNodes' \
  '$Elements' 1 '1 2 4 0 1 1 2 1 2 3' '$EndElements' >part_2.msh
echo '<ParameterList><Parameter name="smoother: type" type="string" value="DENSE"/></ParameterList>' >dense.xml

refuse() {
  printf '| %s |' "$1"
  shift
  for ranks in 1 3; do
    start=$EPOCHREALTIME status=0
    # After a failure, mpiexec would wait two seconds for processes that have ended.
    (ulimit -v 4000000; mpiexec --oversubscribe --mca odls_base_sigkill_timeout 0 -n $ranks "$kform" "$@") </dev/null >out 2>err || status=$?
    if [ $status != 2 ] || [ "$(grep -c '^kform: ' err)" != 1 ]; then
      echo " status $status"
      cat err
      exit 1
    fi
    awk "BEGIN { printf \" %.1f |\", $EPOCHREALTIME - $start }"
  done
  echo
  grep '^kform: ' err >&2
}
edges=(--gradient D0.mtx --coordinates coords.mtx)
echo '| Input | Seconds on 1 rank | On 3 |'
echo '|---|---|---|'
refuse 'A NaN' solve --matrix nan.mtx "${edges[@]}"
refuse 'A negative diagonal' solve --solver cg --matrix negative.mtx "${edges[@]}"
refuse 'A matrix that is not symmetric' solve --solver cg --matrix skew.mtx "${edges[@]}"
refuse 'A transposed gradient' solve --matrix A.mtx --gradient transposed.mtx --coordinates coords.mtx
refuse "Another matrix's gradient" solve --matrix A.mtx --gradient foreign.mtx --coordinates coords.mtx
refuse 'Too few coordinates' solve --matrix A.mtx --gradient D0.mtx --coordinates other/coords.mtx
refuse 'A right side outside the range' solve --matrix A.mtx "${edges[@]}" --rhs ones.mtx
refuse 'A file that is cut short' solve --matrix cut.mtx
refuse 'Random bytes' solve --matrix noise
refuse 'Matrix Market that promises 2e9 entries' solve --matrix entries.mtx
refuse 'Matrix Market with 2e9 empty rows' solve --matrix rows.mtx
refuse 'PETSc that promises 2e9 rows' solve --matrix rows.petsc
refuse 'Gmsh that promises 2e9 nodes' solve --mesh nodes.msh
refuse 'OFF that promises 2e9 nodes' homology --mesh nodes.off
refuse 'gzip that expands to 2 GB' solve --matrix bomb.gz
refuse 'A grid of 1e12 cells' solve --mesh hex:10000
refuse 'A grid that fits only without its matrix' solve --mesh hex:220
refuse 'A dense smoother on a large level' solve --mesh quad:190 --system div-grad --xml dense.xml
refuse 'A mesh in the format of VTK' homology --mesh mesh.vtk
refuse 'One part of a Gmsh mesh' homology --mesh part_2.msh
refuse 'A table that could mean two things' coverage --points battery.csv --radius 2
refuse 'A radius that links all sensors' coverage --points points.txt --radius 2
