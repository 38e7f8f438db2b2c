#!/usr/bin/python3
"""Measures whole jobs on one core, and prints Markdown tables. job_systems.py describes the devices.

transient  100 implicit time steps of eddy currents, with two coils.
newton     Newton's method on a B-H curve. Only the linear solvers are timed.
sweep      24 frequencies of a waveguide filter, with two ports.
survey     16 complex sources in one call, and one source alone.
modes      The ten lowest modes of a cavity. AMS stands for hypre's AME, and MUMPS for shift-and-invert.

Each measurement has a fresh process, and is appended to results.jsonl in the cache. A table has the medians
of each solver's latest command, so the peers need not run again when KForm changes. MUMPS gives the
reference, and runs unasked if the cache has none. The status is 1 if a solver misses it or does not converge.
OpenBLAS may not choose its fastest kernels: with AVX-512, try OPENBLAS_CORETYPE=SkylakeX in the environment.
"""

import argparse
import json
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy

sys.dont_write_bytecode = True
from bench_results import record  # noqa: E402
from job_tables import Result, for_record, print_job  # noqa: E402
from waves import HERE, ORDERINGS, near_best, output_of  # noqa: E402

SOLVERS = ["KForm", "PETSc-KForm", "AMS", "PETSc-AMS", "MUMPS"]
LEAST_ROUNDS_ON_RECORD = 3  # A round takes 20 minutes.


@dataclass
class Job:
    loops: list[str]  # Of job_loops.py.
    tolerance: float
    max_error: float
    solvers: list[str]  # The peers have their best settings.

    def chosen(self, given: str) -> list[str]:
        """A name alone stands for the job's own solvers of that name, also those under PETSc."""
        return [solver for solver in self.solvers if parts_of(solver)[0].endswith(given)] or [given]


JOBS = dict(
    transient=Job(["transient"], 1e-8, 1e-6, ["KForm", "PETSc-AMS", "MUMPS"]),
    newton=Job(["newton"], 1e-6, 1e-5, ["KForm", "PETSc-KForm", "PETSc-AMS", "PETSc-AMS:keep=10", "MUMPS"]),
    sweep=Job(["sweep"], 1e-6, 1e-4, ["KForm", "AMS:keep=10,krylov=gmres,aggressive=0", "MUMPS"]),
    survey=Job(["survey", "one_source"], 1e-8, 1e-5, ["KForm", "AMS", "MUMPS"]),
    modes=Job(["modes"], 1e-3, 1e-6, ["KForm", "AMS", "MUMPS"]))


def parts_of(solver: str) -> tuple[str, dict[str, str]]:
    """Splits NAME:SETTING=VALUE,SETTING=VALUE."""
    name, _, rest = solver.partition(":")
    pairs = [item.partition("=") for item in rest.split(",") if item]
    return name, {setting.strip(): value.strip() for setting, _, value in pairs}


def checked_solver(solver: str) -> str:
    name, settings = parts_of(solver)
    if name not in SOLVERS or not all(settings.values()):
        raise argparse.ArgumentTypeError(f"'{solver}' is no solver. Give one of {', '.join(SOLVERS)}, "
                                         "with any settings as in AMS:cycle=13,strength=0.25.")
    if name == "MUMPS" and settings and settings.get("ordering") not in ORDERINGS:
        raise argparse.ArgumentTypeError(f"MUMPS's only setting is the ordering: {', '.join(ORDERINGS)}.")
    return solver


class Bench:
    """One job at one size."""

    def __init__(self, name: str, options: argparse.Namespace, scratch: Path) -> None:
        self.name, self.job, self.options, self.scratch = name, JOBS[name], options, scratch
        self.cache, self.command = options.cache or scratch, time.time()
        self.results_file = self.cache / "results.jsonl"

    def cached(self, name: str, ending: str) -> Path:
        return Path(self.cache / f"{name}-{self.options.rows}{ending}")

    def system(self) -> Path:
        path = self.cached(self.name, ".npz")
        if not path.exists():
            self.cache.mkdir(parents=True, exist_ok=True)
            output_of(self.options.build, "job_systems.py", self.name, self.options.rows, path)
        return path

    def worker(self, loop: str, *arguments: Any) -> Any:
        build = self.options.build
        return json.loads(output_of(build, "job_worker.py", loop, self.system(), build, *arguments))

    def with_orderings(self) -> list[str]:
        """MUMPS with each ordering whose predicted operations are near the fewest."""
        orderings = self.options.orderings
        if len(orderings) > 1:
            orderings = near_best(self.worker(self.name, "--orderings", *orderings))
        return [f"MUMPS:ordering={ordering}" for ordering in orderings]

    def solvers(self) -> list[str]:
        """MUMPS comes first, since the others need its reference."""
        given, solvers = self.job.solvers, []
        if self.options.who:
            given = [solver for name in self.options.who for solver in self.job.chosen(name)]
        if "MUMPS" in given:
            solvers = self.with_orderings()
        solvers += [solver for solver in given if solver.startswith("MUMPS:")]
        if not solvers and not all(self.cached(loop, ".reference.npy").exists() for loop in self.job.loops):
            solvers = self.with_orderings()[:1]
        for solver in given:
            if solver.partition(":")[0].endswith("KForm") and self.options.set:
                solver += ("," if ":" in solver else ":") + ",".join(self.options.set)
            if not solver.startswith("MUMPS"):
                solvers.append(solver)
        return solvers

    def measure(self, loop: str, solver: str) -> None:
        name, settings = parts_of(solver)
        output, reference = self.scratch / "output.npy", self.cached(loop, ".reference.npy")
        tolerance = settings.pop("tolerance", self.job.tolerance)
        result = self.worker(loop, "--solver", name, "--settings", json.dumps(settings),
                             "--tolerance", tolerance, "--output", output)
        actual = numpy.load(output)
        if not reference.exists():
            numpy.save(reference, actual)
        expected = numpy.load(reference)
        errors = numpy.linalg.norm(actual - expected, axis=0) / numpy.linalg.norm(expected, axis=0)
        result.update(loop=loop, size=self.options.rows, solver=solver, command=self.command,
                      error=float(errors.max()))
        with self.results_file.open("a") as file:
            print(json.dumps(result), file=file)
        print(f"{loop}, {solver}: {result['setup'] + result['solve']:.1f} s", file=sys.stderr)

    def run(self) -> None:
        solvers = self.solvers() if self.options.rounds > 0 else []
        for _ in range(self.options.rounds):
            for solver in solvers:
                for loop in self.job.loops:
                    self.measure(loop, solver)

    def results(self) -> list[Result]:
        lines = self.results_file.read_text().splitlines() if self.results_file.exists() else []
        return [result for result in map(json.loads, lines)
                if result["loop"] in self.job.loops and result["size"] == self.options.rows]

    def failures(self) -> list[str]:
        return [f"{result['solver']} has failed in {result['loop']}: " +
                (f"its error is {result['error']:.1e}, and the limit is {self.job.max_error:.0e}."
                 if result["converged"] else "it has not converged.")
                for result in self.results() if result["command"] == self.command
                and not (result["converged"] and result["error"] <= self.job.max_error)]


def parsed_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help="all five, if none is given")
    parser.add_argument("--rows", type=int, default=250_000, help="at least; 250,000 by default")
    parser.add_argument("--rounds", type=int, default=1, help="0 only prints the tables from the cache")
    parser.add_argument("--who", nargs="+", type=checked_solver, metavar="SOLVER",
                        help=f"of {', '.join(SOLVERS)}. A name alone has the job's settings.\n"
                             "Others go as in AMS:cycle=13,tolerance=1e-9; see hypre_peer.py")
    parser.add_argument("--set", action="append", metavar="NAME=VALUE",
                        help='a parameter for KForm, such as "solver: stop on=residual"')
    parser.add_argument("--orderings", nargs="+", choices=ORDERINGS, default=ORDERINGS, help="MUMPS's choice")
    parser.add_argument("--cache", type=Path,
                        help="keeps systems, references and results; empty it if a job changes")
    parser.add_argument("--record", action="store_true", help="keeps the results, for page.py")
    parser.add_argument("--assemble-only", action="store_true", help="fills the cache, and measures nothing")
    parser.add_argument("--build", type=Path, default=HERE.parents[1] / "build",
                        help="has the targets kform_python, kform_petsc and kform_bench_mumps")
    options = parser.parse_args()
    if unknown := [name for name in options.jobs if name not in JOBS]:
        parser.error(f"There is no job {unknown[0]}. Choose from {', '.join(JOBS)}.")
    if options.rows < 1 or options.rounds < 0:
        parser.error("--rows must be at least 1, and --rounds at least 0.")
    if not all("=" in setting for setting in options.set or []):
        parser.error("--set takes NAME=VALUE.")
    if options.cache is None and (options.assemble_only or options.rounds == 0):
        parser.error("--assemble-only and --rounds 0 do nothing without --cache. Give it too.")
    if options.record and (options.jobs or options.who or options.set or options.assemble_only
                           or options.rows != parser.get_default("rows")):
        parser.error("--record takes all the jobs with their own solvers. Leave the other choices out.")
    return options


def main() -> int:
    options, failures, entries = parsed_options(), [], []
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.jobs or JOBS:
            bench = Bench(name, options, Path(scratch))
            if options.assemble_only:
                print(bench.system(), flush=True)
                continue
            bench.run()
            print_job(name, bench.results())
            failures += bench.failures()
            entries += [for_record(loop, bench.results()) for loop in bench.job.loops if options.record]
    if any(len(entrant["runs"]) < LEAST_ROUNDS_ON_RECORD for job in entries for entrant in job["entrants"]):
        failures.append(f"--record takes at least {LEAST_ROUNDS_ON_RECORD} rounds of each solver.")
    if options.record and not failures:
        record("jobs", entries)
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
