"""How the module shares its process with threads, forks and MPI."""

import contextlib
import os
import sys
import threading

from . import _core

# A solver's call and the reading of its result are one step. The library runs one call at a time anyway, so
# all solvers share the lock. A fork waits for it, so that the child can use every solver.
turn = threading.RLock()


def _take_turn() -> None:
    """Python forks even if a signal's handler raises here, so the wait must go on."""
    while True:
        with contextlib.suppress(BaseException):
            turn.acquire()
            return


os.register_at_fork(before=_take_turn, after_in_parent=turn.release, after_in_child=turn.release)

_JOB_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


class _LateMpiRefuser:
    """An import hook. Each process of a job would take itself for the only rank, and none would notice."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name in ("mpi4py.MPI", "petsc4py.PETSc"):
            raise ImportError(f"KForm has started MPI for this process alone, so {name} would not see the "
                              "other ranks of the job. Import it before the first use of kform.", name=name)


def new_handle() -> _core.Handle:
    """MueLu needs MPI even within one process. Joining a job would wait for ranks that may never come."""
    # A script that has imported mpi4py wants the job, even if it has put off the start of MPI.
    is_alone = "mpi4py.MPI" not in sys.modules and _core.start_mpi_alone()
    if is_alone and any(os.environ.get(name, "1") != "1" for name in _JOB_SIZES):
        sys.meta_path.insert(0, _LateMpiRefuser)  # type: ignore[arg-type]
    return _core.Handle()
