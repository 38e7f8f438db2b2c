"""One solver on one job for jobs.py, in a process of its own. It prints one JSON object."""

import argparse
import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import job_loops
import numpy
from job_contenders import ByHypre, ByKForm, ByMumps, ByPetsc, Task
from mpi4py import MPI  # noqa: F401  MPI starts here, and so on no solver's clock.
from mumps_peer import may_have
from wave_files import load

CONTENDERS: dict[str, Any] = {"KForm": ByKForm, "PETSc-KForm": partial(ByPetsc, pc_type="kform"),
                              "AMS": ByHypre, "PETSc-AMS": partial(ByPetsc, pc_type="hypre"),
                              "MUMPS": ByMumps}


def predicted_operations(task: Task, orderings: list[str]) -> dict[str, float]:
    """For each of the orderings that MUMPS has. They depend only on the pattern."""
    pattern, counts = task.system["K" if task.has_mass else "K_air"], {}
    for ordering in filter(may_have, orderings):
        mumps = ByMumps(replace(task, settings=dict(ordering=ordering))).prepare(pattern, is_definite=False)
        if (analysis := mumps.analyse())["has_ordering"]:
            counts[ordering] = analysis["operations"]
        mumps.close()
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("loop", help="a function of job_loops.py")
    parser.add_argument("system", type=Path)
    parser.add_argument("build", type=Path)
    parser.add_argument("--orderings", nargs="+", help="only analyses, with each of these")
    parser.add_argument("--solver", choices=list(CONTENDERS))
    parser.add_argument("--settings", type=json.loads, default={}, help="a JSON object")
    parser.add_argument("--tolerance", type=float)
    parser.add_argument("--output", type=Path, help="for the columns that the loop returns")
    options = parser.parse_args()
    system = load(options.system)
    task = Task(system, options.tolerance, "M" in system, options.build, options.settings)
    if options.orderings:
        print(json.dumps(predicted_operations(task, options.orderings)))
        return
    solver = CONTENDERS[options.solver](task)
    numpy.save(options.output, getattr(job_loops, options.loop)(system, solver))
    print(json.dumps(dict(solver.seconds, setups=solver.setups, iterations=solver.iterations,
                          converged=solver.converged, remark=solver.remark,
                          rows=system["gradient"].shape[0])))


if __name__ == "__main__":
    main()
