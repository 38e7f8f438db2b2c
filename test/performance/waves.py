#!/usr/bin/python3
"""Measures KForm on an antenna, on one core, and prints Markdown tables. wave_systems.py describes it.

race    Against MUMPS's LDL^T, on a dipole in a cube of air inside a PML.
curve   The iterations by the size, on the upper half of that domain: a monopole over a ground plane.
cavity  The same beside MUMPS, on the dipole in a closed box with small losses.

Each measurement has a fresh process. The seconds are those of set-up and solve, to a residual of 1e-6 for
KForm. The memory is the peak above the loaded inputs. The error is in the 2-norm, against MUMPS's field.
OpenBLAS may not choose its fastest kernels: with AVX-512, try OPENBLAS_CORETYPE=SkylakeX in the environment.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Sequence

import numpy

HERE = Path(__file__).resolve().parent
ORDERINGS = ["METIS", "Scotch", "PORD", "AMF", "AMD", "QAMD"]
# An ordering runs if MUMPS predicts at most this multiple of the fewest operations for it.
NEAR_BEST = 1.3

Result = dict[str, Any]


@dataclass
class Study:
    domain: str
    wavelengths: Sequence[float]
    cells: dict[int, float]  # To a wavelength, for each degree.
    rounds: int


STUDIES = dict(race=Study("open", [4], {1: 8, 2: 4.75}, 3),
               curve=Study("half", [2, 3, 4, 6, 8], {1: 8, 2: 4}, 1),
               cavity=Study("cavity", [1, 1.5, 2, 2.5, 3], {1: 8, 2: 4}, 1))


def print_row(cells: Iterable[Any]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*names: str) -> None:
    print()
    print_row(names)
    print("|" + "---|" * len(names))


def output_of(build: Path, script: str, *arguments: Any) -> str:
    """Runs a script of this folder on one thread, with the build's Python module."""
    paths = [str(build / "python"), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = dict(os.environ, PYTHONPATH=os.pathsep.join(paths), OPENBLAS_NUM_THREADS="1",
                       OMP_NUM_THREADS="1")
    done = subprocess.run([sys.executable, "-B", str(HERE / script), *map(str, arguments)],
                          env=environment, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        sys.exit(f"{script} {' '.join(map(str, arguments))} has ended with the status {done.returncode}.")
    return done.stdout


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch, self.study = options, scratch, STUDIES[options.study]
        self.cells = self.study.cells[options.degree] if options.cells is None else options.cells
        self.domain = options.domain or self.study.domain
        self.sizes = options.wavelengths or self.study.wavelengths
        self.rounds = options.rounds or self.study.rounds

    def system(self, wavelengths: float) -> Path:
        description = [self.domain, str(self.options.degree), f"{wavelengths:g}", f"{self.cells:g}"]
        path = (self.options.cache or self.scratch) / ("-".join(description) + ".npz")
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            output_of(self.options.build, "wave_systems.py", *description, path)
        return path

    def worker(self, system: Path, contender: str, *field: Path) -> Result:
        library = self.options.build / "lib" / "libkform_bench_mumps.so"
        output = output_of(self.options.build, "wave_worker.py", system, contender, library, *field)
        return dict(json.loads(output))

    def operations(self, system: Path) -> dict[str, float]:
        """What MUMPS predicts with each of the orderings that it has."""
        analyses = {name: self.worker(system, name) for name in self.options.orderings}
        counts = {name: result["operations"] for name, result in analyses.items() if result["has_ordering"]}
        if not counts:
            sys.exit(f"This MUMPS has none of the orderings {', '.join(analyses)}. Leave --orderings out.")
        return counts

    def medians(self, system: Path, orderings: list[str]) -> dict[str, Result]:
        """KForm and MUMPS with these orderings take turns."""
        runs: dict[str, list[Result]] = {name: [] for name in ["KForm", *orderings]}
        fields = {name: self.scratch / f"{name}.npy" for name in runs}
        for _ in range(self.rounds):
            for name, results in runs.items():
                results.append(self.worker(system, name, fields[name]))
        medians = {}
        for name, results in runs.items():
            seconds = [result["seconds"] for result in results]
            medians[name] = dict(results[-1], seconds=statistics.median(seconds),
                                 range=f"{min(seconds):.1f} to {max(seconds):.1f}",
                                 megabytes=statistics.median(result["megabytes"] for result in results))
        if orderings:
            actual, expected = numpy.load(fields["KForm"]), numpy.load(fields[orderings[0]])
            medians["KForm"]["error"] = numpy.linalg.norm(actual - expected) / numpy.linalg.norm(expected)
        return medians


def near_best(operations: dict[str, float]) -> list[str]:
    return [name for name, count in operations.items() if count <= NEAR_BEST * min(operations.values())]


def iterations_of(result: Result) -> str:
    return f"{result['iterations']}{'' if result['converged'] else ', not converged'}"


def race(bench: Bench) -> None:
    for wavelengths in bench.sizes:
        system = bench.system(wavelengths)
        operations = bench.operations(system)
        print_heading("Ordering", "Predicted operations")
        for name, count in operations.items():
            print_row([name, f"{count:.2e}"])
        direct = bench.medians(system, near_best(operations))
        own = direct.pop("KForm")
        print(f"\n{wavelengths:g} wavelengths across: {own['rows']:,} rows, {own['free_rows']:,} of them "
              f"free. MUMPS runs on {next(iter(direct.values()))['blas']}.")
        print_heading("Solver", "Seconds", "Their range", "MB", "Residual", "Iterations", "Error")
        lines = [("KForm", own, [iterations_of(own), f"{own['error']:.0e}"])]
        lines += [(f"MUMPS, {name}", result, ["", ""]) for name, result in direct.items()]
        for name, result, rest in lines:
            print_row([name, f"{result['seconds']:.1f}", result["range"], f"{result['megabytes']:,.0f}",
                       f"{result['residual']:.0e}", *rest])
        time, memory = (own[key] / min(result[key] for result in direct.values())
                        for key in ("seconds", "megabytes"))
        print(f"\nKForm takes {time:.2f} of MUMPS's least time, and {memory:.2f} of its least memory.")


def own_cells(wavelengths: float, own: Result) -> list[str]:
    return [f"{wavelengths:g}", f"{own['rows']:,}", iterations_of(own), f"{own['seconds']:.1f}",
            f"{own['megabytes']:,.0f}"]


def curve(bench: Bench) -> None:
    print_heading("Wavelengths", "Rows", "Iterations", "Seconds", "MB", "Iterations per wavelength")
    for wavelengths in bench.sizes:
        own = bench.medians(bench.system(wavelengths), [])["KForm"]
        print_row([*own_cells(wavelengths, own), f"{own['iterations'] / wavelengths:.1f}"])


def cavity(bench: Bench) -> None:
    print_heading("Wavelengths", "Rows", "Iterations", "Seconds", "MB", "Error", "MUMPS's seconds",
                  "MUMPS's MB", "Its ordering")
    for wavelengths in bench.sizes:
        system = bench.system(wavelengths)
        direct = bench.medians(system, near_best(bench.operations(system)))
        own = direct.pop("KForm")
        name, best = min(direct.items(), key=lambda item: item[1]["seconds"])
        print_row([*own_cells(wavelengths, own), f"{own['error']:.0e}", f"{best['seconds']:.1f}",
                   f"{best['megabytes']:,.0f}", name])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("study", choices=list(STUDIES))
    parser.add_argument("--domain", choices=["open", "half", "flat", "cavity"], help="of wave_systems.py")
    parser.add_argument("--degree", type=int, choices=[1, 2], default=2, help="1 is the lowest")
    parser.add_argument("--wavelengths", type=float, nargs="+", help="across the air, without the PML")
    parser.add_argument("--cells", type=float, help="to a wavelength, away from the metal")
    parser.add_argument("--rounds", type=int, help="3 for the race, and otherwise 1")
    parser.add_argument("--orderings", nargs="+", choices=ORDERINGS, default=ORDERINGS, help="MUMPS's choice")
    parser.add_argument("--cache", type=Path, help="keeps the systems; empty it if wave_systems.py changes")
    parser.add_argument("--assemble-only", action="store_true", help="fills the cache, and measures nothing")
    parser.add_argument("--build", type=Path, default=HERE.parents[1] / "build",
                        help="has the targets kform_python and kform_bench_mumps")
    options = parser.parse_args()
    if options.assemble_only and options.cache is None:
        parser.error("--assemble-only keeps nothing without --cache. Give both.")
    if options.rounds is not None and options.rounds < 1:
        parser.error("--rounds must be at least 1.")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        if options.assemble_only:
            for wavelengths in bench.sizes:
                print(bench.system(wavelengths), flush=True)
            return
        print(f"Domain: {bench.domain}. Degree: {options.degree}. Cells to a wavelength: {bench.cells:g}. "
              f"Rounds: {bench.rounds}.")
        dict(race=race, curve=curve, cavity=cavity)[options.study](bench)


if __name__ == "__main__":
    main()
