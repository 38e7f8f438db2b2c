"""The direct solve of a problem, its exact solution, and how far another solution is from that."""

from typing import Any

import numpy
from elements import Array
from problems import Problem, precise, rounded
from scipy.sparse import diags
from scipy.sparse.linalg import splu

# A problem counts as solvable in double precision if a step of refinement leaves this share of any error.
SLOWEST_REFINEMENT = 1e-3
# A quantity below this share of the whole solution is measured against that share. A field that a conductor
# screens, or the curl of a gradient, may have no size of its own.
SMALLEST_PART = 1e-2


class Unsolvable(Exception):
    """The problem has no source, or is too ill-conditioned for a direct solve."""


def independent_columns(matrix: Any) -> Array:
    """Whether each column of whole numbers is independent of those before it, modulo a large prime."""
    prime = 2 ** 31 - 1
    columns = matrix.tocsc()
    rows, values, ends = columns.indices.tolist(), columns.data.astype(int).tolist(), columns.indptr.tolist()
    pivots: dict[int, dict[int, int]] = {}
    is_independent = []
    for begin, end in zip(ends, ends[1:]):
        column = dict(zip(rows[begin:end], values[begin:end]))
        while column and (last := max(column)) in pivots:
            factor = column[last] * pow(pivots[last][last], -1, prime)
            for row, value in pivots[last].items():
                column[row] = (column.get(row, 0) - factor * value) % prime
                if not column[row]:
                    del column[row]
        if column:
            pivots[last] = column
        is_independent.append(bool(column))
    return numpy.array(is_independent, bool)


def gauged_unknowns(problem: Problem) -> Array:
    """The most free unknowns on which the matrix is regular. For edges the others form a tree."""
    A = problem.operator
    is_kept = A.has_mass & ~problem.is_fixed
    # In the order of their places, the elimination fills in little.
    rows, columns = numpy.lexsort(A.above.centres.T), numpy.lexsort(A.space.centres.T)
    columns = columns[~(A.has_mass | problem.is_fixed)[columns]]
    is_kept[columns] = independent_columns(A.D[rows][:, columns])
    return numpy.flatnonzero(is_kept)


def norm(x: Array, gram: Any = None) -> Any:
    """In long double, whose squares do not overflow."""
    x = precise(x)
    return numpy.sqrt(abs(numpy.vdot(x, x if gram is None else gram @ x)))


class Direct:
    """Solves by SuperLU, with the pivots on the diagonal, as suits a definite matrix.

    Attributes
    ----------
    solution
        What the factors give, without refinement.
    exact
        The solution after refinement, with residuals from the problem's operator in long double.
    residual
        Of `solution` in the free rows, relative to that of the boundary values alone. It is the larger of
        two: with the rows as they are, and with each divided by its diagonal entry.
    """

    def __init__(self, problem: Problem, matrix: Any) -> None:
        self._problem, self._kept = problem, gauged_unknowns(problem)
        A, is_free = problem.operator, ~problem.is_fixed
        right_side = (rounded(problem.source) - matrix @ problem.values) * is_free
        if not right_side[self._kept].any():
            raise Unsolvable
        try:
            self._factors = splu(matrix[self._kept][:, self._kept].tocsc(), "MMD_AT_PLUS_A",
                                 diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError as error:
            raise Unsolvable from error
        if not self._refinement_rate() <= SLOWEST_REFINEMENT:
            raise Unsolvable
        self.is_singular = len(self._kept) < int(is_free.sum())
        self.solution = problem.values + self._solve(right_side)
        self.exact = precise(self.solution)
        for _ in range(6):
            self.exact += self._solve(problem.source - A(self.exact))
        left = (rounded(problem.source) - matrix @ self.solution) * is_free
        self.residual = float(max(norm(left / rows) / norm(right_side / rows)
                                  for rows in (1, abs(matrix.diagonal()))))
        self._prepare_norms()

    def _solve(self, right_side: Array) -> Array:
        x = numpy.zeros_like(self._problem.values)
        x[self._kept] = self._factors.solve(rounded(right_side[self._kept]))
        return x

    def _refinement_rate(self) -> float:
        """By the power method. Small corrections alone prove nothing, since a poor pivot gives them too."""
        error = numpy.zeros_like(self._problem.values)
        error[self._kept] = numpy.random.default_rng(0).standard_normal(len(self._kept))
        for _ in range(4):
            error = error / numpy.linalg.norm(error)
            error -= self._solve(self._problem.operator(error))
        return float(numpy.linalg.norm(error))

    def _prepare_norms(self) -> None:
        A, x = self._problem.operator, self.exact
        masses = abs(A.mass)
        is_determined = A.has_mass | self._problem.is_fixed | (not self.is_singular)
        has_field = (masses > 0) | (not self.is_singular)
        everywhere = numpy.ones(len(masses))
        whole = norm(x * is_determined, A.space.mass(everywhere))
        if not has_field.all():
            whole += norm(A.D @ x, A.above.mass(1.0 * ~has_field))
        # Each has a map, the Gram matrix of the map's values, and the size of the whole solution.
        same, least_mass = diags(numpy.ones(len(x))), masses[masses > 0].min(initial=numpy.inf)
        norms = {"unknowns": (same, diags(1.0 * is_determined), norm(x)),
                 "field": (same, A.space.mass(1.0 * has_field), whole),
                 "losses": (same, A.space.mass(masses / least_mass), whole),
                 "derivative": (A.D, A.above.mass(everywhere), whole)}
        self._norms = {name: (D, gram, max(norm(D @ x, gram), SMALLEST_PART * size))
                       for name, (D, gram, size) in norms.items()}

    def errors(self, x: Array) -> dict[str, float]:
        """The relative errors of all that the problem determines.

        `unknowns` is in the 2-norm, `field` and `derivative` are in L2, and `losses` has the mass as its
        weight. In a singular problem the first two leave out the cells without mass.
        """
        error = precise(x) - self.exact
        return {name: float(norm(D @ error, gram) / size) for name, (D, gram, size) in self._norms.items()}
