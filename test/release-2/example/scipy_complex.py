#!/usr/bin/python3
"""Eddy currents in a copper plate below a current loop, by finite integration with SciPy alone.

The air does not conduct, so the complex matrix is singular.
"""

import argparse
import sys
from typing import Any

import kform
import numpy
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse.linalg import gmres

MU0, COPPER, SIDE = 4e-7 * numpy.pi, 5.8e7, 0.2


def grid(cells: int) -> tuple[scipy.sparse.csr_matrix, scipy.sparse.csr_matrix, NDArray[Any]]:
    """The gradient, the curl and the nodes of a cube around the origin."""
    difference = scipy.sparse.diags([-1.0, 1.0], [0, 1], (cells, cells + 1))

    def along(axis: int, spanned: int = -1) -> scipy.sparse.spmatrix:
        x, y, z = (difference if a == axis else scipy.sparse.identity(cells + (a != spanned))
                   for a in range(3))
        return scipy.sparse.kron(x, scipy.sparse.kron(y, z, "csr"), "csr")

    gradient = scipy.sparse.vstack([along(axis) for axis in range(3)], "csr")
    curl = scipy.sparse.bmat([[None, -along(2, 1), along(1, 2)],
                              [along(2, 0), None, -along(0, 2)],
                              [-along(1, 0), along(0, 1), None]], "csr")
    ticks = numpy.linspace(-SIDE / 2, SIDE / 2, cells + 1)
    return gradient, curl, numpy.stack(numpy.meshgrid(ticks, ticks, ticks, indexing="ij"), -1).reshape(-1, 3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cells", type=int, default=20, help="along a side")
    parser.add_argument("--frequency", type=float, default=50, help="in Hz")
    parser.add_argument("--max-iterations", type=int, default=100)
    options = parser.parse_args()

    G, C, X = grid(options.cells)
    h, omega = SIDE / options.cells, 2 * numpy.pi * options.frequency
    edges = abs(G) @ X / 2
    faces = abs(C) @ edges / 4
    conductance = COPPER * h * (abs(edges - [0, 0, -0.02]) < [0.061, 0.061, 0.011]).all(axis=1)
    A = C.T @ C / (MU0 * h) + 1j * omega * scipy.sparse.diags(conductance)
    # 100 A flow around these faces.
    b = C.T @ (100.0 * (abs(faces - [0, 0, 0.02]) < [0.04, 0.04, h / 4]).all(axis=1))

    x, outcome = kform.solve(A, b, gradient=G, coordinates=X, max_iterations=options.max_iterations)
    print(outcome)

    # The same with SciPy's own Krylov method.
    M = kform.preconditioner(A, gradient=G, coordinates=X)
    y, failure = gmres(A, b, M=M, atol=0, restart=options.max_iterations, maxiter=2)

    losses = [omega ** 2 / 2 * conductance @ abs(potential) ** 2 for potential in (x, y)]
    print(f"The plate takes up {1000 * losses[0]:.4f} mW, or by SciPy's GMRES {1000 * losses[1]:.4f} mW.")
    return 0 if outcome.converged and not failure and abs(losses[1] / losses[0] - 1) < 1e-3 else 1


if __name__ == "__main__":
    sys.exit(main())
