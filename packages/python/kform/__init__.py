"""Algebraic multigrid for curl-curl, grad-div and Hodge Laplacian systems.

    M = kform.preconditioner(A, gradient=G, coordinates=X)
    x, outcome = kform.solve(A, b, gradient=G, coordinates=X)
    values, vectors, outcome = kform.modes(K, M, 10, gradient=G, coordinates=X)

Bad input raises `Error`, a ValueError, with the cause and the remedy. `Solver` lists all inputs.
"""

from ._core import version as __version__
from ._errors import Error
from ._modes import divergence_free_projection, modes
from ._reports import Diagnosis, ModesOutcome, Outcome, Summary
from ._solver import Preconditioner, Solver, diagnose, preconditioner, solve
from ._topology import HodgeParts, SimplicialComplex

__all__ = ["Diagnosis", "Error", "HodgeParts", "ModesOutcome", "Outcome", "Preconditioner",
           "SimplicialComplex", "Solver", "Summary", "__version__", "diagnose", "divergence_free_projection",
           "modes", "preconditioner", "solve"]
