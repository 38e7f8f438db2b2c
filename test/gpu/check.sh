#!/bin/sh
# Runs KForm's GPU check, and leaves a log of each part and summary.txt in FOLDER. It needs NVIDIA's driver and a shell.
# A part that fails or runs out of time costs no other.
# Usage: check.sh FOLDER [tests] [ranks] [sanitizer] [speed]
#   REFINEMENTS=2  how often the meshes of the speed part are refined
#   SUITES=        which suites run, as a filter of GoogleTest
#   PATIENCE=1     a factor on every time limit
set -u
top=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?Name a folder for the results.}" && results=$(cd "$1" && pwd) || exit 2
shift
[ $# -gt 0 ] || set -- tests ranks sanitizer speed
for wanted in "$@"; do
  case $wanted in
    tests | ranks | sanitizer | speed) ;;
    *) echo "There is no part $wanted. Name tests, ranks, sanitizer or speed." >&2; exit 2 ;;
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

# Usage: suites RANKS SECONDS FILTER. Each suite has a process of its own, and none starts after that time. They run in
# turn, since processes that share a GPU wait for each other's time slices at every synchronisation.
suites() {
  deadline=$(($(date +%s) + $2 * ${PATIENCE:-1}))
  part "list.np$1" 20 "$start" kform_gpu_tests --gtest_list_tests --gtest_filter="$3" || return
  ranks=$1
  # Open MPI points its ranks at the archive's C library, with which the system's shell may not start. So they get no script.
  set -- kform_gpu_tests
  [ "$ranks" = 1 ] || set -- orterun -n "$ranks" "$top/lib/ld-linux-x86-64.so.2" \
    --library-path "$top/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" "$top/bin/kform_gpu_tests"
  for suite in $(sed -n 's/^\([A-Za-z0-9]*\)[.]$/\1/p' "$results/list.np$ranks.log"); do
    if [ "$(date +%s)" -ge "$deadline" ]; then say "$suite.np$ranks: NOT STARTED" && status=1 && continue; fi
    part "$suite.np$ranks" 60 "$start" "$@" --kernels=device --gtest_filter="$suite.*"
  done
}

tests() {
  part kernels 20 "$start" kform_kernel_tests --kernels=device
  suites 1 480 "${SUITES:--External*}"
}

ranks() { suites 3 240 "${SUITES:-Distributed*:Transfer.*:Smoothers.*:Subdomains.*:CycleProduct.*:Presets.*:ComplexSystems.*}"; }

sanitizer() {
  tool=$(PATH=$PATH:/usr/local/cuda/bin command -v compute-sanitizer) || { say "sanitizer: not installed"; return; }
  set -- --target-processes all --error-exitcode 1 "$start"
  part sanitizer-kernels 20 "$tool" "$@" kform_kernel_tests --kernels=device
  part sanitizer-solver 30 "$tool" "$@" kform_gpu_tests --kernels=device --gtest_filter='Solver.StartsFromTheGuess'
}

# Usage: assemble SHAPE MESH SYSTEM. That takes a core for a minute or two, so it runs beside the tests.
assemble() { part "$1" 250 "$start" kform_gpu_speed assemble "$scratch/$1.case" "$2" "$3" "${REFINEMENTS:-2}"; }

# Usage: race SHAPE SECONDS-OF-A-SOLVER SOLVER...
race() {
  shape=$1
  allowed=$2
  shift 2
  [ -e "$scratch/$shape.case" ] || { status=1 && return; }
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
  wait  # For the assemblies, before anything is timed.
  race conductor 36 auto RefMaxwell:2 RefMaxwell:3 csa ksa
  race holes 52 auto RefMaxwell:2 RefMaxwell:3
  race faces 36 auto
  race plate 36 auto
}

say "KForm $(cat "$top/commit") on $(nvidia-smi --query-gpu=name,driver_version --format=csv,noheader 2>/dev/null || echo no GPU)"
case " $* " in *" speed "*)
  assemble conductor "conductor:22" curl-curl &
  assemble holes "holes:18" curl-curl &
  assemble faces "conductor:18" grad-div &
  assemble plate "plate:20" curl-curl &
esac
for wanted in tests ranks sanitizer speed; do
  case " $* " in *" $wanted "*) $wanted ;; esac
done
exit $status
