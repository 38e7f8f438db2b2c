"""Solves the seeds of its command line, on one rank or under a launcher, and reports to sweep.py.

Usage: solving.py RANKS SECONDS SEED...
"""

import json
import signal
import sys
from types import SimpleNamespace
from typing import Any

import numpy

import cases
from judge import Verdict, is_easy, verdict_on

# Marks the reports among whatever else is printed.
MARK = "sweep: "


def report(**facts: object) -> None:
    print(f"\n{MARK}{json.dumps(facts)}", flush=True)


def solve(case: Any, solver_type: Any, seed: int) -> tuple[Any, Any]:
    """For every third seed the solver remembers two right sides, whose span holds the case's or nearly so."""
    solver = solver_type(case.A if case.earlier is None else case.earlier, **case.inputs)
    if case.earlier is not None:
        solver.recompute(case.A)
    if seed % 3 == 0:
        loads = case.A @ numpy.random.default_rng(seed).standard_normal((len(case.b), 2))
        other, third = loads.T * (abs(case.b).max() / abs(loads).max())
        for b in case.b + other, case.b - other + (seed % 2) * 1e-5 * third:
            solver.solve(b, 0 * b)
    return solver.solve(case.b, case.guess)


def main(ranks: int, seconds: int, *seeds: int) -> None:
    # No handler could interrupt a hang within the library, so the alarm ends the process.
    signal.alarm(seconds)
    import kform
    if ranks > 1:
        from ranks import WORLD, Solver
    is_first = ranks == 1 or WORLD.rank == 0
    for seed in seeds:
        signal.alarm(seconds)
        system = None
        if is_first:
            case = cases.draw(seed)
            report(seed=seed, case=str(case), method=case.method, easy=is_easy(case))
            system = SimpleNamespace(A=case.A, earlier=case.earlier, inputs=case.inputs, b=case.b,
                                     guess=case.guess)
        try:
            result = (solve(system, kform.Solver, seed) if ranks == 1
                      else solve(WORLD.bcast(system), Solver, seed))
            verdict = verdict_on(case, *result) if is_first else None
        except kform.Error as error:
            verdict = Verdict("error", "refused", str(error))
        if is_first:
            report(**vars(verdict))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
