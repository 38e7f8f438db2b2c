"""Solves, preconditions and diagnoses a system."""

from typing import Any, Optional, Sequence, Union

import numpy
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import LinearOperator

from ._arrays import Matrix, as_pieces, compressed, from_pieces, rows_of, vectors_of
from ._errors import Error, WrongTypeError, naming_derivatives, with_derivatives, with_keywords
from ._inputs import Parameters, XmlFile, handle_with, is_gradient_complex
from ._process import turn
from ._reports import Diagnosis, Outcome, Summary


class Solver:
    """A system that is set up once, for many solves. It keeps copies of its inputs.

    Parameters
    ----------
    A
        The matrix, real or complex. It may be singular, and its boundary rows may stay as they are.
    gradient, curl
        The discrete derivatives D0, edges by nodes, and D1, faces by edges. Only a system on faces needs D1.
        A complex gradient holds Bloch phases.
    derivatives
        In place of those two, the whole complex: [D0, D1, D2], where D2 is the divergence, cells by faces.
    coordinates
        A row for each node. They make the solver faster.
    nullspace
        In place of the coordinates, a column for each constant form: AMS's edge constant vectors.
    interpolation
        At a high order, with the gradient and, for faces, the curl of that order: the edge elements' unknowns
        by x, y and z of each node in turn, or a list with a matrix for each axis.
    face_interpolation
        The same onto face elements, as ADS takes it. It is needed only with hanging nodes or an eliminated
        boundary.
    embedding, orders, high_order_gradient
        The other ways to describe a high order, with the gradient of the lowest.
    wave_mass
        For waves, W = w^2 M where A is K - W + iB. It may be complex if A is.
    preconditioner_matrix
        In place of that, K + W. If it is real, it gets the imaginary part of A.
    tolerance, max_iterations
        The tolerance is on the true residual's 2-norm, relative to the initial one: 1e-8 and 1000 by default.
    parameters, xml
        KForm's parameters by name, as in {"method": "csa"}, and a file of them, which those override.
    """

    def __init__(self, A: Matrix, gradient: Optional[Matrix] = None, coordinates: Optional[ArrayLike] = None,
                 *, curl: Optional[Matrix] = None, derivatives: Optional[Sequence[Matrix]] = None,
                 nullspace: Optional[ArrayLike] = None,
                 interpolation: Union[Matrix, Sequence[Matrix], None] = None,
                 face_interpolation: Union[Matrix, Sequence[Matrix], None] = None,
                 embedding: Optional[Matrix] = None, orders: Optional[ArrayLike] = None,
                 high_order_gradient: Optional[Matrix] = None, preconditioner_matrix: Optional[Matrix] = None,
                 wave_mass: Optional[Matrix] = None,
                 tolerance: Optional[float] = None, max_iterations: Optional[int] = None,
                 parameters: Parameters = None, xml: XmlFile = None) -> None:
        self._handle = handle_with(parameters, xml, tolerance, max_iterations, derivatives, gradient=gradient,
                                   curl=curl, coordinates=coordinates, nullspace=nullspace,
                                   interpolation=interpolation, face_interpolation=face_interpolation,
                                   embedding=embedding, orders=orders,
                                   high_order_gradient=high_order_gradient)
        A = compressed(A, "A")
        self._rows = A.shape[0]
        self._is_complex = A.dtype.kind == "c" or is_gradient_complex(gradient, derivatives)
        self._has_derivatives = derivatives is not None
        self._wave_mass: Any = None
        self.recompute(A, preconditioner_matrix, wave_mass=wave_mass)

    @property
    def summary(self) -> Summary:
        """What the last set-up chose and built."""
        with turn:
            return Summary(**self._handle.summary())

    def recompute(self, A: Matrix, preconditioner_matrix: Optional[Matrix] = None, *,
                  wave_mass: Optional[Matrix] = None) -> None:
        """Sets up for new values, faster if the pattern is the same. After an error the old ones hold.

        A wave mass holds until another one, or a preconditioner_matrix, is given.
        """
        A = compressed(A, "A")
        if A.dtype.kind == "c" and not self._is_complex:
            raise WrongTypeError("The new matrix is complex and the first was real. "
                                 "Make a new solver for it.", "usage", "A")
        if A.shape[0] != self._rows:
            raise Error(f"The new matrix has {A.shape[0]} rows and the first had {self._rows}. "
                        "Make a new solver for it.", "size", "A")
        stand_in = None
        if preconditioner_matrix is not None:
            P = compressed(preconditioner_matrix, "preconditioner_matrix")
            if P.shape != A.shape:
                raise Error(f"preconditioner_matrix has the shape {P.shape}. Give it A's, {A.shape}.",
                            "size", "preconditioner_matrix")
            if self._is_complex and P.dtype.kind != "c":
                P = _with_imaginary_part(P, A)
            stand_in = rows_of(P, "preconditioner_matrix", self._is_complex)
        rows = rows_of(A, "A", self._is_complex)
        mass = self._wave_mass if stand_in is None else None
        if wave_mass is not None:
            given = compressed(wave_mass, "wave_mass")
            if given.dtype.kind == "c" and not self._is_complex:
                raise WrongTypeError("wave_mass is complex and A is real. Give both as complex matrices.",
                                     "usage", "wave_mass")
            mass = given
        with turn, naming_derivatives(self._has_derivatives):
            self._handle.set_wave_mass(
                None if mass is None else rows_of(mass, "wave_mass", mass.dtype.kind == "c"))
            self._handle.recompute(rows, stand_in)
            self._wave_mass = mass

    def solve(self, b: ArrayLike, x0: Optional[ArrayLike] = None) -> tuple[NDArray[Any], Outcome]:
        """Solves A x = b for one vector or several columns, from the guess x0.

        Without convergence, x is the best that was reached and the outcome says why. A right side outside
        the range of a singular matrix raises `Error`.
        """
        right_sides = self._vectors(b, "b")
        guesses = numpy.zeros_like(right_sides) if x0 is None else self._vectors(x0, "x0")
        if guesses.shape != right_sides.shape:
            raise Error(f"x0 has the shape {guesses.shape}. Give it that of b, {right_sides.shape}.",
                        "size", "x0")
        guesses = guesses.astype(numpy.result_type(guesses, right_sides))
        right_sides = right_sides.astype(guesses.dtype, copy=False)
        try:
            return self._solve_pieces(right_sides, guesses.copy())
        except Error as error:
            if error.code != "range" or self._is_complex or guesses.dtype.kind != "c":
                raise
        # One part may be only the rounding of the other, and so outside the range by itself.
        phases = _balancing_phases(right_sides)
        solutions, outcome = self._solve_pieces(phases * right_sides, phases * guesses)
        return solutions / phases, outcome

    def _solve_pieces(self, right_sides: NDArray[Any], guesses: NDArray[Any]) -> tuple[NDArray[Any], Outcome]:
        given = as_pieces(right_sides, self._is_complex)
        pieces = as_pieces(guesses, self._is_complex)
        with turn:
            outcome = Outcome(**self._handle.solve(given, pieces))
        return from_pieces(pieces, guesses), outcome

    def _vectors(self, values: ArrayLike, name: str) -> NDArray[Any]:
        vectors = vectors_of(values, name, self._rows)
        return vectors.astype(complex, copy=False) if self._is_complex else vectors

    def _precondition(self, b: ArrayLike, is_transposed: bool = False) -> NDArray[Any]:
        vectors = self._vectors(b, "x")
        given = as_pieces(vectors, self._is_complex)
        pieces = numpy.empty_like(given)
        with turn:
            self._handle.apply(given, pieces, is_transposed)
        return from_pieces(pieces, vectors)


def _balancing_phases(vectors: NDArray[Any]) -> Any:
    """For each column, the factor of modulus 1 that gives its real and its imaginary part the same norm."""
    largest = abs(vectors).max(axis=0, initial=numpy.finfo(float).tiny)
    return numpy.exp(0.5j * (numpy.pi / 2 - numpy.angle(((vectors / largest) ** 2).sum(axis=0))))


def _with_imaginary_part(P: Any, A: Any) -> Matrix:
    """SciPy's own sum would drop the stored zeros, from which KForm reads the mesh at a high order."""
    real, imaginary = P.tocoo(), A.tocoo()
    places = numpy.r_[real.row, imaginary.row], numpy.r_[real.col, imaginary.col]
    return type(real)((numpy.r_[real.data, 1j * imaginary.data.imag], places), P.shape)


class Preconditioner(LinearOperator):
    """One multigrid cycle. It is fit for CG unless A is complex, unsymmetric or indefinite."""

    def __init__(self, solver: Solver) -> None:
        super().__init__(numpy.dtype(complex if solver._is_complex else float), (solver._rows, solver._rows))
        self._solver = solver

    @property
    def summary(self) -> Summary:
        """What the last set-up chose and built."""
        return self._solver.summary

    def recompute(self, A: Matrix, preconditioner_matrix: Optional[Matrix] = None, *,
                  wave_mass: Optional[Matrix] = None) -> None:
        """As `Solver.recompute`."""
        self._solver.recompute(A, preconditioner_matrix, wave_mass=wave_mass)

    def _matvec(self, x: ArrayLike) -> NDArray[Any]:
        return self._solver._precondition(x)

    def _rmatvec(self, x: ArrayLike) -> NDArray[Any]:
        return self._solver._precondition(numpy.conj(x), is_transposed=True).conj()

    _matmat, _rmatmat = _matvec, _rmatvec


def preconditioner(A: Matrix, gradient: Optional[Matrix] = None, coordinates: Optional[ArrayLike] = None,
                   **inputs: Any) -> Preconditioner:
    """A LinearOperator for the argument M of SciPy's Krylov methods. The inputs are those of `Solver`."""
    return Preconditioner(Solver(A, gradient, coordinates, **inputs))


def solve(A: Matrix, b: ArrayLike, gradient: Optional[Matrix] = None, coordinates: Optional[ArrayLike] = None,
          *, x0: Optional[ArrayLike] = None, **inputs: Any) -> tuple[NDArray[Any], Outcome]:
    """Sets up a `Solver` with these inputs, and returns the solution and the outcome of `Solver.solve`."""
    A = compressed(A, "A")
    right_sides = vectors_of(b, "b", A.shape[0])
    return Solver(A, gradient, coordinates, **inputs).solve(right_sides, x0)


def diagnose(A: Matrix, b: Optional[ArrayLike] = None, gradient: Optional[Matrix] = None,
             coordinates: Optional[ArrayLike] = None, **inputs: Any) -> Diagnosis:
    """Reports what is wrong with a system instead of raising it.

    The inputs are those of `Solver`, without `preconditioner_matrix` and `wave_mass`.
    """
    A = compressed(A, "A")
    is_complex = A.dtype.kind == "c" or is_gradient_complex(gradient, inputs.get("derivatives"))
    pieces: Any = [None]
    if b is not None:
        vectors = vectors_of(b, "b", A.shape[0])
        if vectors.dtype.kind == "c" and not is_complex:
            vectors = vectors * _balancing_phases(vectors)
        pieces = as_pieces(vectors.astype(complex) if is_complex else vectors, is_complex)
    handle = handle_with(gradient=gradient, coordinates=coordinates, **inputs)
    rows = rows_of(A, "A", is_complex)
    findings = max((handle.diagnose(rows, piece) for piece in pieces),
                   key=lambda found: (len(found["problems"]), found["right_side_in_kernel"] or 0))
    findings["problems"] = [with_keywords(*pair) for pair in zip(findings["problems"], findings.pop("terms"))]
    if inputs.get("derivatives") is not None:
        findings["problems"] = [with_derivatives(problem) for problem in findings["problems"]]
    return Diagnosis(**findings)
