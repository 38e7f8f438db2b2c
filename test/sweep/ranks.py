"""What the sweep needs of kform.Solver, on all ranks of the job. The module itself works on one."""

import ctypes
from types import SimpleNamespace
from typing import Any

import numpy
from elements import Array
from kform import Error, _core
from kform._errors import MATRICES, TABLES
from mpi4py import MPI

WORLD = MPI.COMM_WORLD
BAD_INPUT, NOT_CONVERGED = 1, 2

# The module links the C interface, so its file leads to the library of the same build.
LIBRARY = ctypes.CDLL(_core.__file__)
LIBRARY.kform_message.restype = ctypes.c_char_p


class Csr(ctypes.Structure):
    _fields_ = [*((name, ctypes.c_int64) for name in ("rows", "columns", "entries")),
                *((name, ctypes.c_void_p) for name in ("offsets", "indices", "values")),
                *((name, ctypes.c_int) for name in ("offset_bits", "index_bits", "is_complex")),
                *((name, ctypes.c_void_p) for name in ("off_rank", "off_rank_columns"))]


class Outcome(ctypes.Structure):
    _fields_ = [("converged", ctypes.c_int), ("reason", ctypes.c_char_p), ("iterations", ctypes.c_int),
                ("residual", ctypes.c_double), ("history_size", ctypes.c_int), ("history", ctypes.c_void_p),
                ("notes", ctypes.c_char_p), ("message", ctypes.c_char_p)]


def call(name: str, *arguments: Any) -> None:
    status = getattr(LIBRARY, f"kform_{name}")(*arguments)
    if status == BAD_INPUT:
        raise Error(LIBRARY.kform_message().decode())
    if status not in (0, NOT_CONVERGED):
        # The other ranks may know nothing of this failure.
        print(LIBRARY.kform_message().decode(), flush=True)
        WORLD.Abort(1)


class Solver:
    """Each rank gives the whole system, and keeps a random share of it. Now and then a share is empty.

    The ranks must destroy a handle together, so a new solver takes the place of the last one.
    """

    _handle = ctypes.c_void_p()

    def __init__(self, A: Any, parameters: dict[str, Any], tolerance: float, **inputs: Any) -> None:
        shares = numpy.random.default_rng(A.nnz).choice([0, 2, 3, 4, 5, 6, 7, 8], WORLD.size)
        self._cuts = numpy.r_[0, numpy.cumsum(shares if shares.any() else shares + 1)]
        call("destroy", ctypes.byref(self._handle))
        call("create", ctypes.c_void_p(MPI._handleof(WORLD)), ctypes.byref(self._handle))
        for name, setting in {**parameters, "solver: tolerance": tolerance}.items():
            if setting is not None:
                call("set_parameter", self._handle, name.encode(), str(setting).encode())
        for keyword, given in inputs.items():
            if keyword in TABLES:
                own = numpy.ascontiguousarray(given[self._share(len(given))])
                call("set_table", self._handle, TABLES[keyword].encode(), ctypes.c_int64(len(own)),
                     own.shape[1], own.ctypes)
            elif keyword == "interpolation":
                axes = [self._rows_of(axis) for axis in given]
                call("set_interpolations", self._handle, len(axes), (Csr * len(axes))(*axes))
            else:
                call("set_matrix", self._handle, MATRICES[keyword].encode(),
                     ctypes.byref(self._rows_of(given)))
        self.recompute(A)

    def recompute(self, A: Any) -> None:
        call("recompute", self._handle, ctypes.byref(self._rows_of(A)), None)

    def solve(self, b: Array, guess: Array) -> tuple[Array, Any]:
        own, result = self._share(len(b)), ctypes.POINTER(Outcome)()
        x = guess[own].copy()
        call("solve", self._handle, ctypes.c_int64(len(x)), b[own].ctypes, x.ctypes, ctypes.byref(result))
        outcome = result.contents
        return numpy.concatenate(WORLD.allgather(x)), SimpleNamespace(
            converged=outcome.converged, reason=outcome.reason.decode(), iterations=outcome.iterations,
            residual=outcome.residual, message=outcome.message.decode())

    def _share(self, count: int) -> slice:
        return slice(*(count * self._cuts[WORLD.rank:WORLD.rank + 2] // self._cuts[-1]))

    def _rows_of(self, matrix: Any) -> Csr:
        own, columns = matrix[self._share(matrix.shape[0])], self._share(matrix.shape[1])
        arrays = own.indptr.astype(numpy.int64), own.indices.astype(numpy.int64), own.data
        rows = Csr(own.shape[0], columns.stop - columns.start, own.nnz,
                   *(array.ctypes.data for array in arrays), 64, 64, numpy.iscomplexobj(own.data))
        rows.arrays = arrays
        return rows
