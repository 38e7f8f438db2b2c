"""Krylov methods around AMS, which hypre offers only for real systems.

Each improves x in place until the residual's 2-norm is at most `goal`, and returns its iterations.
"""

from typing import Any, Callable

import numpy
from numpy.linalg import norm

Cycle = Callable[[Any], Any]


def cocg(A: Any, b: Any, x: Any, cycle: Cycle, goal: float, limit: int) -> int:
    """For a complex symmetric matrix (van der Vorst and Melissen, 1990). On a real one it is CG."""
    r, direction, last_product = b - A @ x, numpy.zeros_like(x), 1.0
    for iteration in range(limit):
        if norm(r) <= goal:
            return iteration
        z = cycle(r)
        product = r @ z
        direction *= product / last_product
        direction += z
        image = A @ direction
        length, last_product = product / (direction @ image), product
        x += length * direction
        r -= length * image
    return limit


def gmres(A: Any, b: Any, x: Any, cycle: Cycle, goal: float, limit: int) -> int:
    """With the cycle on the right, and no restart. Only the vectors that are reached take memory."""
    r = b - A @ x
    if (first := norm(r)) <= goal:
        return 0
    basis, hessenberg = numpy.empty((limit + 1, len(b)), x.dtype), numpy.zeros((limit + 1, limit), x.dtype)
    # The least residual is `first` over the norm of the y with y^T H = 0 and y[0] = 1.
    basis[0], left_null = r / first, numpy.ones(limit + 1, x.dtype)
    for size in range(1, limit + 1):
        w, column = A @ cycle(basis[size - 1]), hessenberg[:, size - 1]
        column[:size] = (basis[:size] @ w.conj()).conj()
        w -= column[:size] @ basis[:size]
        column[size] = norm(w)
        basis[size] = w / column[size]
        left_null[size] = -(left_null[:size] @ column[:size]) / column[size]
        if first <= goal * norm(left_null[:size + 1]):
            break
    weights = numpy.linalg.lstsq(hessenberg[:size + 1, :size], first * numpy.eye(size + 1)[0], None)[0]
    x += cycle(weights @ basis[:size])
    return size
