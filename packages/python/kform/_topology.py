"""Betti numbers and the Hodge decomposition of a simplicial complex."""

import operator
from dataclasses import dataclass
from typing import Any, Optional, Sequence

import numpy
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Matrix, as_pieces, from_pieces, rows_of, sparse_result, vectors_of
from ._errors import Error, WrongTypeError, blaming
from ._inputs import Parameters, handle_with

# A simplex of n vertices has 2^n faces.
_MOST_VERTICES = 11


@dataclass(frozen=True)
class HodgeParts:
    """form = exact + coexact + harmonic, with exact = D alpha and M coexact = D^T M beta.

    `alpha` is None for 0-forms, and `beta` for the top degree. Unless `converged`, do not trust the parts.
    """

    exact: NDArray[Any]
    coexact: NDArray[Any]
    harmonic: NDArray[Any]
    alpha: Optional[NDArray[Any]]
    beta: Optional[NDArray[Any]]
    converged: bool


def _vertex_table(simplices: ArrayLike) -> NDArray[numpy.int64]:
    table = numpy.asarray(simplices)
    if table.ndim != 2 or not 1 <= table.shape[1] <= _MOST_VERTICES:
        raise Error(f"The simplices have the shape {table.shape}. "
                    f"Give a row of 1 to {_MOST_VERTICES} vertices for each.", "size", "simplices")
    if table.dtype.kind not in "iu":
        raise WrongTypeError(f"The simplices have vertices of the type {table.dtype}. Give integers.",
                             "usage", "simplices")
    return numpy.ascontiguousarray(table, numpy.int64)


class SimplicialComplex:
    """Some simplices with all their faces.

    Give an array with a row of vertices for each simplex, or one such array for each dimension.

    Attributes
    ----------
    simplices
        For each dimension k, the k-simplices in the order of a k-form's values. Each is oriented by its
        ascending vertices.
    derivatives
        D0, D1, ... as SciPy's csr_matrix, or as csr_array once SciPy has dropped that class.
    """

    def __init__(self, *simplices: ArrayLike) -> None:
        tables = [_vertex_table(table) for table in simplices]
        if not any(len(table) for table in tables):
            raise Error("There are no simplices. Give an array with a row of vertices for each.",
                        "missing", "simplices")
        self._closure = _core.Closure(tables)
        self.simplices = self._closure.simplices()
        counts = [len(table) for table in self.simplices]
        self.derivatives = [sparse_result(arrays, (counts[k + 1], counts[k]))
                            for k, arrays in enumerate(self._closure.derivatives())]

    def betti_numbers(self) -> list[int]:
        """The components, tunnels, voids and so on. They are counted exactly, with real coefficients."""
        return self._closure.betti_numbers()

    def hodge_decomposition(self, degree: int, form: ArrayLike, *, inner_products: Sequence[Matrix] = (),
                            parameters: Parameters = None) -> HodgeParts:
        """Splits a form, or several columns, into parts that are orthogonal to each other.

        `inner_products` has the mass matrices M0, M1, ... of all degrees, which are identities by default.
        """
        if not 0 <= operator.index(degree) < len(self.simplices):
            raise Error(f"The degree is {degree}. Give one from 0 to {len(self.simplices) - 1}.",
                        "parameter", "degree")
        forms = vectors_of(form, "form", len(self.simplices[degree]))
        handle = handle_with(parameters, derivatives=self.derivatives)
        with blaming("inner_products"):
            for k, matrix in enumerate(inner_products):
                handle.set_matrix(f"M{k}", rows_of(matrix, f"M{k}"))
        results = [handle.decompose(degree, piece) for piece in as_pieces(forms, False)]

        def part(name: str) -> NDArray[Any]:
            pieces = numpy.array([result[name] for result in results])[:, :, None]
            return from_pieces(pieces, numpy.empty((pieces.shape[1], *forms.shape[1:]), forms.dtype))

        return HodgeParts(part("exact"), part("coexact"), part("harmonic"),
                          part("alpha") if degree > 0 else None,
                          part("beta") if degree < len(self.derivatives) else None,
                          all(result["converged"] for result in results))
