"""Algebraic multigrid for curl-curl, grad-div and Hodge Laplacian systems.

    M = kform.preconditioner(A, gradient=G, coordinates=X)
    x, outcome = kform.solve(A, b, gradient=G, coordinates=X)

Bad input raises `Error`, a ValueError, with the cause and the remedy. `Solver` lists all inputs.
"""

from ._core import version as __version__
from ._errors import Error
from ._reports import Diagnosis, Outcome, Summary
from ._solver import Preconditioner, Solver, diagnose, preconditioner, solve
from ._topology import HodgeParts, SimplicialComplex

__all__ = ["Diagnosis", "Error", "HodgeParts", "Outcome", "Preconditioner", "SimplicialComplex", "Solver",
           "Summary", "__version__", "diagnose", "preconditioner", "solve"]
