"""One measurement for waves.py, in a process of its own. It prints one JSON object."""

import argparse
import ctypes
import ctypes.util
import json
import sys
import time
from pathlib import Path
from typing import Any, Callable, Optional

import kform
import numpy
import scipy.sparse
from mpi4py import MPI  # noqa: F401  MPI starts here, and so on neither contender's clock.
from wave_files import load
from worker import megabytes

TOLERANCE = 1e-6
MAX_ITERATIONS = 3000
# MUMPS's ICNTL(7). Debian's MUMPS lacks METIS, so it is given METIS's ordering as the user's own.
ORDERINGS = dict(AMD=0, METIS=1, AMF=2, Scotch=3, PORD=4, QAMD=6)

Result = dict[str, Any]
Contender = Callable[[], tuple[Any, Result]]


def address(array: Optional[Any]) -> Optional[ctypes.c_void_p]:
    return None if array is None else array.ctypes.data_as(ctypes.c_void_p)


def by_kform(system: dict[str, Any]) -> Contender:
    inputs = {name: item for name, item in system.items() if name != "b"}

    def run() -> tuple[Any, Result]:
        solver = kform.Solver(**inputs, tolerance=TOLERANCE, max_iterations=MAX_ITERATIONS)
        x, outcome = solver.solve(system["b"])
        return x, dict(iterations=outcome.iterations, converged=outcome.converged)
    return run


def nested_dissection(A: scipy.sparse.csr_matrix) -> Callable[[], Any]:
    """Prepares METIS's graph. The function that is returned gives each row's place, counted from 1."""
    metis = ctypes.CDLL(ctypes.util.find_library("metis"))
    upper = scipy.sparse.triu(A != 0, 1)
    graph = (upper + upper.T).tocsr()
    offsets, neighbours = graph.indptr.astype("i4"), graph.indices.astype("i4")

    def run() -> Any:
        order, places = numpy.empty((2, A.shape[0]), "i4")
        status = metis.METIS_NodeND(ctypes.byref(ctypes.c_int(A.shape[0])), address(offsets),
                                    address(neighbours), None, None, address(order), address(places))
        if status != 1:
            sys.exit(f"METIS has failed with the status {status}.")
        return places + 1
    return run


def by_mumps(system: dict[str, Any], library: Path, ordering: str, only_analyses: bool) -> Contender:
    """The triangle and METIS's graph count as inputs: they cost MUMPS neither time nor memory."""
    mumps = ctypes.CDLL(str(library))
    upper = scipy.sparse.triu(system["A"], format="coo")
    upper.eliminate_zeros()
    rows, columns = (upper.row + 1).astype("i4"), (upper.col + 1).astype("i4")
    places = nested_dissection(system["A"]) if ordering == "METIS" else lambda: None

    def run() -> tuple[Any, Result]:
        x = None if only_analyses else system["b"].copy()
        used, operations = ctypes.c_int(ORDERINGS[ordering]), ctypes.c_double()
        status = mumps.solveByMumps(upper.shape[0], ctypes.c_int64(upper.nnz), address(rows),
                                    address(columns), address(upper.data), ctypes.byref(used),
                                    address(places()), ctypes.byref(operations), address(x))
        if status < 0:
            sys.exit(f"MUMPS has failed with INFOG(1) = {status}. Its manual gives the cause.")
        return x, dict(operations=operations.value, has_ordering=used.value == ORDERINGS[ordering],
                       blas=blas_of(mumps))
    return run


def blas_of(library: ctypes.CDLL) -> str:
    """OpenBLAS names its kernels, which are slow ones on a processor that it does not know."""
    if not hasattr(library, "openblas_get_config"):
        return "a BLAS other than OpenBLAS"
    library.openblas_get_config.restype = ctypes.c_char_p
    return str(library.openblas_get_config().decode())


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
    if options.contender == "METIS" and ctypes.util.find_library("metis") is None:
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
