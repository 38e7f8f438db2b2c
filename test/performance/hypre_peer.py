"""hypre's AMS and AME as peers in jobs.py, on one rank. hypre must have indices of 32 bits."""

import ctypes
import ctypes.util
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy
import scipy.sparse
from mpi4py import MPI

PARCSR = 5555
# As in KForm_HypreContender.cpp: HMIS, l1 symmetric Gauss-Seidel, and extended+i interpolation.
COARSENING, RELAXATION, INTERPOLATION, ENTRIES_IN_ROW = 10, 8, 6, 4


@dataclass
class AmsSettings:
    cycle: int = 14
    strength: float = 0.5
    aggressive: int = 1
    # The set-up stays while no diagonal entry has changed by more than this factor.
    keep: float = 1.0
    # For a complex system: cocg, or gmres.
    krylov: str = "cocg"

    def petsc_options(self) -> str:
        inner = f"{COARSENING},{self.aggressive},{RELAXATION},{INTERPOLATION},{ENTRIES_IN_ROW}"
        options = dict(print_level=0, tol=0, cycle_type=self.cycle, amg_alpha_options=inner,
                       amg_beta_options=inner, amg_alpha_theta=self.strength, amg_beta_theta=self.strength)
        return " ".join(f"-pc_hypre_ams_{name} {value}" for name, value in options.items())


@cache
def library() -> ctypes.CDLL:
    hypre = ctypes.CDLL(ctypes.util.find_library("HYPRE"))
    # From hypre 2.29 on, HYPRE_Init is a macro for the other.
    (getattr(hypre, "HYPRE_Initialize", None) or hypre.HYPRE_Init)()
    return hypre


def call(name: str, *arguments: Any) -> None:
    """hypre's error flag is not read: it stays set once an inner solver has reached its limit of steps."""
    def converted(argument: Any) -> Any:
        if isinstance(argument, numpy.ndarray):
            return argument.ctypes
        return ctypes.c_double(argument) if isinstance(argument, float) else argument
    getattr(library(), f"HYPRE_{name}")(*map(converted, arguments))


def made(name: str, *arguments: Any) -> ctypes.c_void_p:
    """The handle that a function writes into its last argument."""
    handle = ctypes.c_void_p()
    call(name, *arguments, ctypes.byref(handle))
    return handle


def communicator() -> ctypes.c_void_p:
    return ctypes.c_void_p(MPI._handleof(MPI.COMM_SELF))


class Matrix:
    def __init__(self, A: scipy.sparse.csr_matrix) -> None:
        (rows, columns), lengths = A.shape, numpy.diff(A.indptr).astype("i4")
        self._owner = made("IJMatrixCreate", communicator(), 0, rows - 1, 0, columns - 1)
        call("IJMatrixSetObjectType", self._owner, PARCSR)
        call("IJMatrixSetRowSizes", self._owner, lengths)
        call("IJMatrixInitialize", self._owner)
        call("IJMatrixSetValues", self._owner, rows, lengths, numpy.arange(rows, dtype="i4"),
             A.indices.astype("i4"), numpy.ascontiguousarray(A.data, float))
        call("IJMatrixAssemble", self._owner)
        self.handle = made("IJMatrixGetObject", self._owner)

    def close(self) -> None:
        call("IJMatrixDestroy", self._owner)


class Vector:
    def __init__(self, values: Any) -> None:
        self._size = len(values)
        self._owner = made("IJVectorCreate", communicator(), 0, self._size - 1)
        call("IJVectorSetObjectType", self._owner, PARCSR)
        call("IJVectorInitialize", self._owner)
        self.set(values)
        call("IJVectorAssemble", self._owner)
        self.handle = made("IJVectorGetObject", self._owner)

    def set(self, values: Any) -> None:
        call("IJVectorSetValues", self._owner, self._size, None, numpy.ascontiguousarray(values, float))

    def get(self) -> Any:
        values = numpy.empty(self._size)
        call("IJVectorGetValues", self._owner, self._size, None, values)
        return values


class Ams:
    def __init__(self, gradient: scipy.sparse.csr_matrix, coordinates: Any, settings: AmsSettings) -> None:
        self._gradient, self._axes = Matrix(gradient), [Vector(axis) for axis in coordinates.T]
        self._given, self._result = (Vector(numpy.zeros(gradient.shape[0])) for _ in range(2))
        self._settings, self._handle = settings, ctypes.c_void_p()

    def set_up(self, A: Matrix, has_mass: bool) -> None:
        """Takes A over, and frees the last set-up with its matrix."""
        if self._handle:
            call("AMSDestroy", self._handle)
            self._matrix.close()
        self._matrix: Matrix = A
        self._handle = ams = made("AMSCreate")
        call("AMSSetDiscreteGradient", ams, self._gradient.handle)
        call("AMSSetCoordinateVectors", ams, *(axis.handle for axis in self._axes))
        if not has_mass:
            call("AMSSetBetaPoissonMatrix", ams, None)
        call("AMSSetCycleType", ams, self._settings.cycle)
        for space in "Alpha", "Beta":
            call(f"AMSSet{space}AMGOptions", ams, COARSENING, self._settings.aggressive, RELAXATION,
                 self._settings.strength, INTERPOLATION, ENTRIES_IN_ROW)
            call(f"AMSSet{space}AMGCoarseRelaxType", ams, RELAXATION)
        call("AMSSetMaxIter", ams, 1)
        call("AMSSetTol", ams, 0.0)
        call("AMSSetPrintLevel", ams, 0)
        call("AMSSetup", ams, A.handle, self._given.handle, self._result.handle)

    def cycle(self, r: Any) -> Any:
        if r.dtype.kind == "c":
            return self.cycle(r.real) + 1j * self.cycle(r.imag)
        self._given.set(r)
        call("ParVectorSetConstantValues", self._result.handle, 0.0)
        call("AMSSolve", self._handle, self._matrix.handle, self._given.handle, self._result.handle)
        return self._result.get()

    def eigenvalues(self, M: Matrix, count: int, tolerance: float, max_iterations: int) -> Any:
        """By AME, whose tolerance is on ||A x - lambda M x|| / lambda, where x^T M x = 1."""
        ame = made("AMECreate")
        call("AMESetAMSSolver", ame, self._handle)
        call("AMESetMassMatrix", ame, M.handle)
        call("AMESetBlockSize", ame, count)
        call("AMESetMaxIter", ame, max_iterations)
        call("AMESetTol", ame, 0.0)
        call("AMESetRTol", ame, tolerance)
        call("AMESetPrintLevel", ame, 0)
        call("AMESetup", ame)
        call("AMESolve", ame)
        values = ctypes.cast(made("AMEGetEigenvalues", ame), ctypes.POINTER(ctypes.c_double))
        return numpy.sort(values[:count])
