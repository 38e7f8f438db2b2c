"""One measurement for waves.py, in a process of its own. It prints one JSON object."""

import argparse
import ctypes
import json
import time
from pathlib import Path
from typing import Any, Callable

import kform
import numpy
from mpi4py import MPI  # noqa: F401  MPI starts here, and so on neither contender's clock.
from mumps_peer import ORDERINGS, Mumps, may_have
from wave_files import load
from worker import megabytes

TOLERANCE = 1e-6
MAX_ITERATIONS = 3000

Result = dict[str, Any]
Contender = Callable[[], tuple[Any, Result]]


def by_kform(system: dict[str, Any]) -> Contender:
    inputs = {name: item for name, item in system.items() if name != "b"}

    def run() -> tuple[Any, Result]:
        solver = kform.Solver(**inputs, tolerance=TOLERANCE, max_iterations=MAX_ITERATIONS)
        x, outcome = solver.solve(system["b"])
        return x, dict(iterations=outcome.iterations, converged=outcome.converged)
    return run


def by_mumps(system: dict[str, Any], library: Path, ordering: str, only_analyses: bool) -> Contender:
    """The triangle and METIS's graph count as inputs: they cost MUMPS neither time nor memory."""
    mumps = Mumps(library, system["A"], ordering)

    def run() -> tuple[Any, Result]:
        result = mumps.analyse()
        if only_analyses:
            return None, result
        mumps.factorise()
        return mumps.solve(system["b"]), result
    return run


def measured(contender: Contender) -> tuple[Any, Result]:
    ctypes.CDLL(None).malloc_trim(0)  # What the loading has freed would hide the contender's memory.
    Path("/proc/self/clear_refs").write_text("5")
    before, start = megabytes("VmRSS"), time.perf_counter()
    x, result = contender()
    return x, dict(result, seconds=time.perf_counter() - start, megabytes=megabytes("VmHWM") - before)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", type=Path)
    parser.add_argument("contender", choices=["KForm", *ORDERINGS], help="KForm, or an ordering for MUMPS")
    parser.add_argument("library", type=Path, help="that of KForm_MumpsContender.cpp")
    parser.add_argument("field", type=Path, nargs="?", help="for the solution, or MUMPS only analyses")
    options = parser.parse_args()
    if not may_have(options.contender):
        print(json.dumps(dict(has_ordering=False)))
        return
    system = load(options.system)
    x, result = measured(by_kform(system) if options.contender == "KForm" else
                         by_mumps(system, options.library, options.contender, options.field is None))
    A, b = system["A"], system["b"]
    if options.field is not None:
        numpy.save(options.field, x)
        result.update(residual=float(numpy.linalg.norm(b - A @ x) / numpy.linalg.norm(b)))
    print(json.dumps(dict(result, rows=len(b), free_rows=int(((A != 0).getnnz(axis=1) > 1).sum()))))


if __name__ == "__main__":
    main()
