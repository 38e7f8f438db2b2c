#!/usr/bin/python3
"""Solves small random systems with the module kform, and compares each with a direct solve.

A seed fails if its solve
  is called converged, but is over 100 times further off than the direct solve and over 1e-3 off;
  or is refused, crashes, hangs, or gives a NaN.
A solver that never converged would pass that. So the method auto must also converge on 19 in 20 easy cases,
where the direct solve's residual is 100 times below the tolerance and its error is below 1e-6. The named
methods, also where auto hands over to them, must converge on four in five.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Iterator

sys.dont_write_bytecode = True
from solving import MARK  # noqa: E402

# What a worker reports before a solve, with the fields of the verdict.
Result = dict[str, Any]

# For Open MPI on more ranks than cores. The systems are too small for the threads of BLAS.
ENVIRONMENT = {"OMPI_MCA_rmaps_base_oversubscribe": "1", "PRTE_MCA_mapby": ":oversubscribe",
               "OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_hwloc_base_binding_policy": "none",
               "OPENBLAS_NUM_THREADS": "1"}


def seeds_in(text: str) -> range:
    first, _, end = text.partition(":")
    return range(int(first), int(end) if end else int(first) + 1)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("seeds", nargs="*", type=seeds_in, default=[range(2000)], metavar="SEED|FIRST:END",
                        help="by default 0:2000; a single seed gets a line even if it passes")
    parser.add_argument("--all-lines", action="store_true", help="print a line for every seed")
    parser.add_argument("--jobs", type=int, default=1, help="how many systems to solve at once")
    parser.add_argument("--ranks", type=int, default=1, help="more than one take mpi4py and the C interface")
    parser.add_argument("--mpiexec", default="mpiexec", help="the launcher for those")
    parser.add_argument("--seconds", type=int, default=120, help="after so long a solve counts as hung")
    arguments = parser.parse_args()
    if not all(arguments.seeds) or min(arguments.jobs, arguments.ranks, arguments.seconds) < 1:
        parser.error("A range of seeds is empty, or a count is below 1.")
    return arguments


def results_of(seeds: list[int], arguments: argparse.Namespace) -> Iterator[Result]:
    """The solves run in another process, and after a crash or a hang a new one goes on."""
    launcher = [arguments.mpiexec, "-n", str(arguments.ranks)] if arguments.ranks > 1 else []
    done = 0
    while done < len(seeds):
        command = [*launcher, sys.executable, "-B", str(Path(__file__).with_name("solving.py")),
                   *map(str, [arguments.ranks, arguments.seconds, *seeds[done:]])]
        result: Result = {}
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
                              errors="replace", env={**ENVIRONMENT, **os.environ}) as worker:
            for line in worker.stdout or ():
                if line.startswith(MARK):
                    result.update(json.loads(line[len(MARK):]))
                elif line.strip():
                    print(line, end="")
                if "ending" in result:
                    yield result
                    result, done = {}, done + 1
        if result:
            fault = "hung" if worker.returncode in (-signal.SIGALRM, 128 + signal.SIGALRM) else "crashed"
            yield {**result, "ending": "none", "fault": fault, "details": f"status {worker.returncode}"}
            done += 1
        elif worker.returncode != 0 or done < len(seeds):
            sys.exit(f"A worker has ended with status {worker.returncode} outside of a solve, "
                     f"after {done} of its {len(seeds)} seeds.")


def print_table(results: list[Result]) -> None:
    counts = Counter((method, result["fault"].upper() or result["ending"])
                     for result in results for method in (result["method"], "all"))
    endings = sorted({ending for _, ending in counts}, key=lambda name: (name.isupper(), name))
    print(f"\n{'':20}", *(f"{ending:>10}" for ending in endings))
    for method in [*sorted({result["method"] for result in results}), "all"]:
        print(f"{method:20}", *(f"{counts[method, ending]:{max(10, len(ending))}}" for ending in endings))


def main() -> int:
    arguments = parse_arguments()
    seeds = sorted({seed for some in arguments.seeds for seed in some})
    singles = {some[0] for some in arguments.seeds if len(some) == 1}

    def run(job: int) -> list[Result]:
        results = []
        for result in results_of(seeds[job::arguments.jobs], arguments):
            results.append(result)
            if result["fault"] or arguments.all_lines or result["seed"] in singles:
                sys.stdout.write(f"{result['seed']}: {result['fault'].upper() or 'ok'}, {result['ending']}: "
                                 f"{result['details']} | {result['case']}\n")
                sys.stdout.flush()
        return results

    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = [result for some in pool.map(run, range(arguments.jobs)) for result in some]
    print_table(results)
    failed = sorted(result["seed"] for result in results if result["fault"] not in ("", "gave up"))
    print(f"\nFailed seeds: {' '.join(map(str, failed)) or 'none'}")
    is_weak = False
    for name, least in (("auto", 0.95), ("the named methods", 0.8)):
        converged = [result["ending"] == "converged" for result in results
                     if result["easy"] and (result["method"] == "auto") == (name == "auto")]
        print(f"Of {len(converged)} easy cases for {name}, {sum(converged)} converge.")
        # A share of a few cases says nothing.
        is_weak = is_weak or (len(converged) >= 10 and sum(converged) < least * len(converged))
    return int(bool(failed) or is_weak)


if __name__ == "__main__":
    sys.exit(main())
