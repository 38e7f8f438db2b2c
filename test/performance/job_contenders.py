"""The solvers of jobs.py, each with a clock. A peer's copy of a matrix into its own format is not timed."""

import ctypes
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Optional

import hypre_peer
import job_krylov
import kform
import numpy
from job_loops import Matrix, System, with_values
from mumps_peer import Mumps
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.sparse.linalg import LinearOperator, eigsh

MAX_ITERATIONS, MAX_AME_STEPS = 2000, 200


@dataclass
class Task:
    system: System
    tolerance: float
    has_mass: bool
    build: Path
    settings: dict[str, str]


class Contender:
    """`iterations` has an entry for each call of `solve`: the most that one of its columns took."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.seconds = dict(setup=0.0, solve=0.0)
        self.iterations: list[int] = []
        self.setups, self.converged, self.remark = 0, True, ""

    @contextmanager
    def timing(self, phase: str) -> Iterator[None]:
        start = time.process_time()
        yield
        self.seconds[phase] += time.process_time() - start
        self.setups += phase == "setup"


class ByKForm(Contender):
    _solver: Any = None

    def _inputs(self) -> dict[str, Any]:
        return {name: self.task.system[name] for name in ("gradient", "coordinates")}

    def _record(self, outcome: Any) -> None:
        self.iterations.append(outcome.iterations)
        self.converged &= outcome.converged

    def set_up(self, A: Matrix, wave_mass: Optional[Matrix] = None) -> None:
        with self.timing("setup"):
            if self._solver is not None:
                self._solver.recompute(A, wave_mass=wave_mass)
                return
            self._solver = kform.Solver(
                A, **self._inputs(), wave_mass=wave_mass, tolerance=self.task.tolerance,
                parameters={"solver: relative to": "right side", **self.task.settings})

    def solve(self, b: Any, guess: Any = None) -> Any:
        with self.timing("solve"):
            x, outcome = self._solver.solve(b, guess)
        self._record(outcome)
        return x

    def modes(self, K: Matrix, M: Matrix, count: int) -> Any:
        with self.timing("solve"):
            values, _, outcome = kform.modes(K, M, count, **self._inputs(), tolerance=self.task.tolerance,
                                             parameters=self.task.settings)
        self._record(outcome)
        return values


class AmsRules:
    """AMS's settings, and when they ask for a new set-up."""

    def __init__(self, given: dict[str, str]) -> None:
        defaults = vars(hypre_peer.AmsSettings())
        if unknown := given.keys() - defaults.keys():
            raise SystemExit(f"AMS has no setting {', '.join(unknown)}. It has {', '.join(defaults)}.")
        self.settings = hypre_peer.AmsSettings(**{name: type(defaults[name])(given[name]) for name in given})
        self._diagonal: Any = None

    def needs_setup(self, A: Matrix) -> bool:
        diagonal = A.diagonal()
        if self._diagonal is not None:
            ratios = diagonal / self._diagonal
            if max(ratios.max(), 1 / ratios.min()) < self.settings.keep:
                return False
        self._diagonal = diagonal
        return True


class ByHypre(Contender):
    """For a complex K - W + iB, AMS is set up on K + W + B and applied to both parts."""

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._rules = AmsRules(task.settings)
        self._ams = hypre_peer.Ams(task.system["gradient"], task.system["coordinates"], self._rules.settings)

    def set_up(self, A: Matrix, wave_mass: Optional[Matrix] = None) -> None:
        self._A = A
        shift = 0 if wave_mass is None else 2 * wave_mass.data
        definite = with_values(A, A.data.real + A.data.imag + shift)
        if self._rules.needs_setup(definite):
            copy = hypre_peer.Matrix(definite)
            with self.timing("setup"):
                self._ams.set_up(copy, self.task.has_mass)

    def solve(self, b: Any, guess: Any = None) -> Any:
        method = getattr(job_krylov, self._rules.settings.krylov)
        right_sides = numpy.atleast_2d(b.T).copy()
        solutions = numpy.zeros_like(right_sides) if guess is None else numpy.atleast_2d(guess.T).copy()
        with self.timing("solve"):
            counts = [method(self._A, column, x, self._ams.cycle,
                             self.task.tolerance * numpy.linalg.norm(column), MAX_ITERATIONS)
                      for column, x in zip(right_sides, solutions)]
        self.iterations.append(max(counts))
        self.converged &= max(counts) < MAX_ITERATIONS
        return solutions.T.reshape(b.shape)

    def modes(self, K: Matrix, M: Matrix, count: int) -> Any:
        stiffness, mass = hypre_peer.Matrix(K), hypre_peer.Matrix(M)
        with self.timing("setup"):
            # AME projects the gradients out, so AMS need not correct them.
            self._ams.set_up(stiffness, has_mass=False)
        # For x^T M x = 1 this is about ||M x||, which makes the tolerance independent of the cells' size.
        scale = float(numpy.sqrt(M.diagonal().mean()))
        with self.timing("solve"):
            return self._ams.eigenvalues(mass, count, self.task.tolerance * scale, MAX_AME_STEPS)


class ByPetsc(Contender):
    """PETSc's CG on a real system, with the PC type kform or hypre."""

    def __init__(self, task: Task, pc_type: str) -> None:
        super().__init__(task)
        from petsc4py import PETSc  # PETSc starts here, which the other solvers need not wait for.
        self._petsc, self._A = PETSc, None
        self._rules = AmsRules(task.settings if pc_type == "hypre" else {})
        options = PETSc.Options()
        if pc_type == "hypre":
            options.insertString(self._rules.settings.petsc_options())
        else:
            plugin = ctypes.CDLL(str(task.build / "lib" / "libkform_petsc.so"))
            plugin.PetscDLLibraryRegister_kform_petsc()
            for name, value in task.settings.items():
                options["pc_kform_" + "_".join(name.replace(":", " ").split())] = value
        self._ksp = PETSc.KSP().create(PETSc.COMM_SELF)
        self._ksp.setType("cg")
        self._ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
        self._ksp.setTolerances(task.tolerance, 0, max_it=MAX_ITERATIONS)
        pc = self._ksp.getPC()
        pc.setType(pc_type)
        pc.setHYPREType("ams")
        pc.setHYPREDiscreteGradient(self._matrix(task.system["gradient"]))
        pc.setCoordinates(task.system["coordinates"])
        if not task.has_mass:
            pc.setHYPRESetBetaPoissonMatrix(None)
        self._ksp.setFromOptions()

    def _matrix(self, A: Matrix) -> Any:
        return self._petsc.Mat().createAIJ(A.shape, csr=(A.indptr, A.indices, A.data), comm=self._ksp.comm)

    def set_up(self, A: Matrix, wave_mass: Optional[Matrix] = None) -> None:
        if A.dtype.kind == "c":
            raise SystemExit("The solvers under PETSc take only the real jobs, transient and newton.")
        if self._A is None:
            self._A = self._matrix(A)
            self._ksp.setOperators(self._A)
        else:
            self._A.setValuesCSR(A.indptr, A.indices, A.data)
            self._A.assemble()
        is_needed = self._rules.needs_setup(A)
        self._ksp.getPC().setReusePreconditioner(not is_needed)
        if is_needed:
            with self.timing("setup"):
                self._ksp.getPC().setUp()

    def solve(self, b: Any, guess: Any = None) -> Any:
        x = numpy.zeros_like(b) if guess is None else guess.copy()
        vectors = [self._petsc.Vec().createWithArray(values, comm=self._ksp.comm) for values in (b, x)]
        self._ksp.setInitialGuessNonzero(guess is not None)
        with self.timing("solve"):
            self._ksp.solve(*vectors)
        self.iterations.append(self._ksp.getIterationNumber())
        self.converged &= self._ksp.getConvergedReason() > 0
        return x

    def modes(self, K: Matrix, M: Matrix, count: int) -> Any:
        raise SystemExit("The solvers under PETSc find no modes. Choose KForm, AMS or MUMPS.")


def gauged_edges(A: Matrix, gradient: Matrix) -> Any:
    """The free edges outside a spanning tree. On them a matrix without mass is definite.

    The tree takes constrained edges first, so it needs the boundary to be connected.
    """
    size, nodes = gradient.shape
    is_free = A.getnnz(axis=1) > 1
    weights = 1 + numpy.arange(size) + size * is_free
    tree = minimum_spanning_tree(Matrix((weights, tuple(gradient.indices.reshape(-1, 2).T)), (nodes, nodes)))
    is_free[(tree.data.astype(int) - 1) % size] = False
    return numpy.flatnonzero(is_free)


class ByMumps(Contender):
    """Keeps its analysis. The constrained rows are left out, and without a mass a spanning tree as well."""

    _mumps: Any = None

    def prepare(self, A: Matrix, is_definite: bool) -> Mumps:
        self._kept = (numpy.flatnonzero(A.getnnz(axis=1) > 1) if self.task.has_mass else
                      gauged_edges(A, self.task.system["gradient"]))
        return Mumps(self.task.build / "lib" / "libkform_bench_mumps.so", A[self._kept][:, self._kept],
                     self.task.settings["ordering"], is_definite, keeps_zeros=True)

    def _factorise(self, A: Matrix, is_definite: bool) -> None:
        if is_first := self._mumps is None:
            self._mumps = self.prepare(A, is_definite)
        else:
            self._mumps.take_values(A[self._kept][:, self._kept])
        with self.timing("setup"):
            if is_first:
                self.remark = f"MUMPS runs on {self._mumps.analyse()['blas']}."
            self._mumps.factorise()

    def set_up(self, A: Matrix, wave_mass: Optional[Matrix] = None) -> None:
        self._factorise(A, A.dtype.kind != "c")

    def solve(self, b: Any, guess: Any = None) -> Any:
        x, right_sides = numpy.zeros_like(b), b[self._kept]
        with self.timing("solve"):
            solutions = self._mumps.solve(right_sides)
        x[self._kept] = solutions
        return x

    def modes(self, K: Matrix, M: Matrix, count: int) -> Any:
        """ARPACK's Lanczos on (K - shift M)^-1 M, whose largest eigenvalues lie just above the shift."""
        shift = float(self.task.system["below_lowest"])
        self._factorise(with_values(K, K.data - shift * M.data), is_definite=False)
        K, M = (A[self._kept][:, self._kept] for A in (K, M))
        start = numpy.random.default_rng(0).standard_normal(K.shape[0])
        with self.timing("solve"):
            values = eigsh(K, count, M, shift, "LA", start, tol=1e-6, return_eigenvectors=False,
                           OPinv=LinearOperator(K.shape, self._mumps.solve, dtype=float))
        return numpy.sort(values)
