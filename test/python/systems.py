"""Small systems for the tests of the Python module and of PETSc's PC."""

from typing import Any

import numpy
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse import csr_matrix


class Grid:
    """Finite differences on the unit cube, without an essential boundary."""

    def __init__(self, cells: int) -> None:
        difference = scipy.sparse.diags([-1.0, 1.0], [0, 1], (cells, cells + 1))

        def along(axis: int, *spanned: int) -> csr_matrix:
            x, y, z = (difference if a == axis else scipy.sparse.identity(cells + (a not in spanned))
                       for a in range(3))
            return scipy.sparse.kron(x, scipy.sparse.kron(y, z, "csr"), "csr")

        self.G = scipy.sparse.vstack([along(axis) for axis in range(3)], "csr")
        self.C = scipy.sparse.bmat([[None, -along(2, 1), along(1, 2)], [along(2, 0), None, -along(0, 2)],
                                    [-along(1, 0), along(0, 1), None]], "csr")
        self.D = scipy.sparse.hstack([along(0, 1, 2), along(1, 0, 2), along(2, 0, 1)], "csr")
        ticks = numpy.linspace(0, 1, cells + 1)
        self.X = numpy.stack(numpy.meshgrid(ticks, ticks, ticks, indexing="ij"), -1).reshape(-1, 3)
        self.cells = cells

    def curl_curl(self, mass: complex = 1) -> csr_matrix:
        return (self.cells ** 2 * self.C.T @ self.C + mass * scipy.sparse.identity(self.C.shape[1])).tocsr()

    def grad_div(self) -> csr_matrix:
        return (self.cells ** 2 * self.D.T @ self.D + scipy.sparse.identity(self.D.shape[1])).tocsr()

    def interpolations(self, degree: int = 1) -> list[csr_matrix]:
        """Onto the edges or the faces, for each axis."""
        nodes = abs(self.G) / 2 if degree == 1 else abs(self.C) @ abs(self.G) / 8
        axis_of_row = numpy.arange(nodes.shape[0]) // (nodes.shape[0] // 3)
        return [(scipy.sparse.diags((axis_of_row == axis) / self.cells ** degree) @ nodes).tocsr()
                for axis in range(3)]


def interleaved(components: list[csr_matrix]) -> csr_matrix:
    return sum(scipy.sparse.kron(part, numpy.eye(3)[[axis]], "csr") for axis, part in enumerate(components))


def random_vectors(*shape: int) -> NDArray[Any]:
    return numpy.random.default_rng(1).standard_normal(shape)


def relative_error(actual: NDArray[Any], expected: NDArray[Any]) -> float:
    assert actual.shape == expected.shape
    return float(numpy.linalg.norm(actual - expected) / numpy.linalg.norm(expected))
