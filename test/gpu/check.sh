#!/bin/sh
# Runs KForm's GPU check, and leaves a log of each part and summary.txt in FOLDER. It needs NVIDIA's driver and a shell.
# A part that fails or runs out of time costs no other. The limits end it within ten minutes.
# Usage: check.sh FOLDER [tests] [sanitizer] [speed]
#   REFINEMENTS=2  how often the meshes of the speed part are refined
#   PATIENCE=1     a factor on every time limit
set -u
top=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?Name a folder for the results.}" && results=$(cd "$1" && pwd) || exit 2
shift
[ $# -gt 0 ] || set -- tests sanitizer speed
for wanted in "$@"; do
  case $wanted in
    tests | sanitizer | speed) ;;
    *) echo "There is no part $wanted. Name tests, sanitizer or speed." >&2; exit 2 ;;
  esac
done
start=$top/start.sh
scratch=$(mktemp -d) || exit 2
trap 'rm -rf "$scratch"' EXIT
cd "$top/meshes" || exit 2
: >"$results/summary.txt"
status=0

# The archive's Open MPI, on this machine alone.
export OPAL_PREFIX="$top" OPAL_PKGDATADIR="$top/share" OMPI_MCA_mca_base_component_path="$top/lib/openmpi" \
  PMIX_MCA_mca_base_component_path="$top/lib/pmix" HWLOC_PLUGINS_PATH="$top/none" \
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_plm=isolated OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader \
  OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_btl_vader_backing_directory="$scratch" \
  OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none \
  OMPI_MCA_mpi_yield_when_idle=1
export OPENBLAS_NUM_THREADS=1 KFORM_ITERATIONS="$top/iterations.txt"

say() { echo "$*" | tee -a "$results/summary.txt"; }

# Usage: part NAME SECONDS COMMAND...
part() {
  name=$1
  limit=$(($2 * ${PATIENCE:-1}))
  shift 2
  began=$(date +%s)
  # A job that ends removes the common folder of Open MPI's sessions under a job that starts.
  OMPI_MCA_orte_tmpdir_base=$scratch/session-$name timeout -s KILL "$limit" "$@" >"$results/$name.log" 2>&1 </dev/null
  code=$?
  seconds=$(($(date +%s) - began))
  if [ $code -eq 0 ]; then say "$name: passed in $seconds s"; return; fi
  status=1
  if [ $seconds -ge $limit ]; then say "$name: OUT OF TIME after $seconds s"; else say "$name: FAILED with status $code"; fi
  return 1
}

tests() {
  part kernels 20 "$start" kform_kernel_tests --kernels=device
  part algorithms 30 "$start" kform_gpu_tests --kernels=device --gtest_filter='Smoothers.*:Subdomains.*:EdgeVectors.*:Distributed*'
  part methods 60 "$start" kform_gpu_tests --kernels=device --gtest_filter='Methods.*:DerivedMethods.*'
  part solvers 50 "$start" kform_gpu_tests --kernels=device \
    --gtest_filter='Convergence.*:HighOrder.*:ComplexSystems.*:Solver.*:IterationCosts.*'
  part two-ranks 40 "$start" orterun -n 2 "$start" kform_gpu_tests --kernels=device --gtest_filter='Methods.EachTakesMass*'
}

sanitizer() {
  tool=$(PATH=$PATH:/usr/local/cuda/bin command -v compute-sanitizer) || { say "sanitizer: not installed"; return; }
  set -- --target-processes all --error-exitcode 1 "$start"
  part sanitizer-kernels 20 "$tool" "$@" kform_kernel_tests --kernels=device
  part sanitizer-solver 30 "$tool" "$@" kform_gpu_tests --kernels=device --gtest_filter='Solver.StartsFromTheGuess'
}

# Usage: assemble MESH. That takes a core for a minute or two, so it runs beside the tests.
assemble() { part "${1%:*}" 250 "$start" kform_gpu_speed assemble "$scratch/${1%:*}.case" "$1" "${REFINEMENTS:-2}"; }

# Usage: race SHAPE SECONDS-OF-A-SOLVER SOLVER...
race() {
  shape=$1
  allowed=$2
  shift 2
  for solver in "$@"; do
    log=$shape-$(echo "$solver" | tr : -)
    part "$log" "$allowed" "$start" kform_gpu_speed solve "$scratch/$shape.case" "$solver"
    for figure in Median Iteration; do grep "^$figure:" "$results/$log.log" | tail -n 1; done >>"$scratch/$shape"
  done
  awk '
    { print "  " $0 }
    /^Median: auto/ { own = $(NF - 1) }
    /^Median: RefMaxwell/ && (!peer || $(NF - 1) < peer) { peer = $(NF - 1) }
    END { if (own && peer) print "  auto is " peer / own " times as fast as the faster RefMaxwell" }' "$scratch/$shape" |
    tee -a "$results/summary.txt"
}

speed() {
  # Both assemblies must have ended before anything is timed.
  wait "$conductor" || { conductor= && status=1; }
  wait "$holes" || { holes= && status=1; }
  [ -z "$conductor" ] || race conductor 36 auto RefMaxwell:2 RefMaxwell:3 csa ksa
  [ -z "$holes" ] || race holes 52 auto RefMaxwell:2 RefMaxwell:3
}

say "KForm $(cat "$top/commit") on $(nvidia-smi --query-gpu=name,driver_version --format=csv,noheader 2>/dev/null || echo no GPU)"
case " $* " in *" speed "*)
  assemble "conductor:22" &
  conductor=$!
  assemble "holes:18" &
  holes=$!
esac
for wanted in tests sanitizer speed; do
  case " $* " in *" $wanted "*) $wanted ;; esac
done
exit $status
