"""Eigenproblems, K x = lambda M x."""

from typing import Any, Optional

import numpy
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import LinearOperator

from . import _core
from ._arrays import Matrix, as_pieces, compressed, from_pieces, rows_of, vectors_of
from ._errors import Error, naming_derivatives
from ._inputs import handle_with, is_gradient_complex
from ._process import turn
from ._reports import ModesOutcome

_KEYWORDS = {"modes: count": "count", "modes: target": "target", "modes: tolerance": "tolerance",
             "modes: max iterations": "max_iterations"}


class _Pencil:
    """K and M as the C interface takes them. Both are complex if either is, or if the gradient is."""

    def __init__(self, K: Matrix, M: Matrix, gradient: Optional[Matrix], derivatives: Any) -> None:
        K, M = compressed(K, "K"), compressed(M, "M")
        self.rows = K.shape[0]
        self.is_complex = "c" in (K.dtype.kind, M.dtype.kind) or is_gradient_complex(gradient, derivatives)
        self.K, self.M = rows_of(K, "K", self.is_complex), rows_of(M, "M", self.is_complex)


def _with_keywords(message: str) -> str:
    for name, keyword in _KEYWORDS.items():
        message = message.replace(f'"{name}"', f"`{keyword}`")
    return message


def modes(K: Matrix, M: Matrix, count: Optional[int] = None, gradient: Optional[Matrix] = None,
          coordinates: Optional[ArrayLike] = None, *, target: Optional[float] = None,
          tolerance: Optional[float] = None, max_iterations: Optional[int] = None,
          **inputs: Any) -> tuple[NDArray[numpy.float64], NDArray[Any], ModesOutcome]:
    """The lowest modes of K x = lambda M x, or those nearest to a target.

    Parameters
    ----------
    K, M
        The stiffness and the mass matrix, real symmetric or complex Hermitian. Their boundary rows may stay.
    count
        How many modes to return: 10 by default.
    gradient, coordinates, inputs
        As for `Solver`, without `preconditioner_matrix` and `wave_mass`.
    target
        An eigenvalue, such as w^2. All the modes below it are found too, which takes its time.
    tolerance, max_iterations
        The tolerance is on |K x - lambda M x| / |lambda M x|: 1e-5 and 1000 by default.

    Returns
    -------
    values, vectors, outcome
        The eigenvalues in rising order, and a column for each. The columns are orthonormal under M. No
        gradient, constrained row or static field is among them. Without convergence, they are the best that
        were reached, and the outcome says why.
    """
    pencil = _Pencil(K, M, gradient, inputs.get("derivatives"))
    handle = handle_with(gradient=gradient, coordinates=coordinates, **inputs)
    try:
        for name, setting in zip(_KEYWORDS, (count, target, tolerance, max_iterations)):
            if setting is not None:
                handle.set_parameter(name, str(setting))
        with turn, naming_derivatives(inputs.get("derivatives") is not None):
            found = handle.find_modes(pencil.K, pencil.M)
    except Error as error:
        error.args = (_with_keywords(str(error)),)
        error.input = _KEYWORDS.get(error.input, error.input)
        raise
    values, vectors = found.pop("values"), found.pop("vectors")
    found["message"] = _with_keywords(found["message"])
    columns = vectors.view(complex if pencil.is_complex else float).reshape(len(values), pencil.rows).T
    return values, columns, ModesOutcome(**found)


class _Projection(LinearOperator):
    def __init__(self, handle: _core.Handle, rows: int, is_complex: bool) -> None:
        super().__init__(numpy.dtype(complex if is_complex else float), (rows, rows))
        self._handle = handle
        self._is_complex = is_complex

    def _matvec(self, x: ArrayLike) -> NDArray[Any]:
        vectors = vectors_of(x, "x", self.shape[0])
        vectors = vectors.astype(complex, copy=False) if self._is_complex else vectors
        given = as_pieces(vectors, self._is_complex)
        pieces = numpy.empty_like(given)
        with turn:
            for pair in zip(given, pieces):
                self._handle.project(*pair)
        return from_pieces(pieces, vectors)


def divergence_free_projection(K: Matrix, M: Matrix, gradient: Optional[Matrix] = None,
                               coordinates: Optional[ArrayLike] = None, *, tolerance: float = 1e-12,
                               **inputs: Any) -> LinearOperator:
    """The operator x -> x - D (D^H M D)^+ D^H M x, for an eigensolver of your own.

    D holds the gradients in the null space of the stiffness matrix K, or on faces the curls. A vector costs
    one solve for their potentials, to the tolerance. A high order needs its gradient, and complex matrices
    need a complex one. Otherwise the inputs are those of `modes`.
    """
    pencil = _Pencil(K, M, gradient, inputs.get("derivatives"))
    handle = handle_with(gradient=gradient, coordinates=coordinates, **inputs)
    with turn, naming_derivatives(inputs.get("derivatives") is not None):
        handle.set_up_projection(pencil.K, pencil.M, float(tolerance))
    return _Projection(handle, pencil.rows, pencil.is_complex)
