"""The jobs of jobs.py as loops over a solver. Each returns columns that are compared with MUMPS's."""

import math
from typing import Any, Optional, Protocol

import numpy
from scipy.sparse import csr_matrix as Matrix

MU0, LIGHT_SPEED = 4e-7 * math.pi, 299_792_458
STEPS, TIME_STEP = 100, 4e-4
NEWTON_TOLERANCE, MAX_NEWTON_STEPS = 1e-6, 40
FREQUENCIES = numpy.linspace(8.5e9, 11.5e9, 24)
SURVEY_FREQUENCY = 0.5
MODES = 10

System = dict[str, Any]


class Solver(Protocol):
    def set_up(self, A: Matrix, wave_mass: Optional[Matrix] = None) -> None:
        """The matrices of a job share one pattern."""

    def solve(self, b: Any, guess: Any = None) -> Any:
        """For a vector, or for several columns."""

    def modes(self, K: Matrix, M: Matrix, count: int) -> Any:
        """The lowest eigenvalues above zero, in rising order."""


def with_values(pattern: Matrix, values: Any) -> Matrix:
    """SciPy's own sums would drop stored zeros, and so change the pattern."""
    return Matrix((values, pattern.indices, pattern.indptr), pattern.shape)


def coil_currents(time: float) -> Any:
    """A sine of 50 Hz, and a trapezoid of 130 Hz."""
    triangle = 2 / math.pi * math.asin(math.sin(2 * math.pi * 130 * time))
    return numpy.array([math.sin(2 * math.pi * 50 * time), numpy.clip(2 * triangle, -1, 1)])


def transient(system: System, solver: Solver) -> Any:
    """Backward Euler from rest. Returns the curl of H at every tenth step, which no gradient changes."""
    K, M = system["K"], system["M"] / TIME_STEP
    solver.set_up(with_values(K, K.data + M.data))
    potential, currents = numpy.zeros(K.shape[0]), []
    for step in range(1, STEPS + 1):
        potential = solver.solve(M @ potential + system["loads"] @ coil_currents(step * TIME_STEP), potential)
        if step % 10 == 0:
            currents.append(K @ potential)
    return numpy.array(currents).T


class Magnet:
    """The nonlinear equations of a magnet. B is constant in each cell, so NumPy assembles the iron's part."""

    def __init__(self, system: System) -> None:
        self._air, self._load, self._volumes = system["K_air"], system["load"], system["iron_volumes"]
        self._integrals = system["iron_curls"]
        self._curls = self._integrals.data.reshape(-1, 3, 6) / self._volumes[:, None, None]
        edges = self._integrals.indices.reshape(-1, 3, 6)[:, 0].astype("i8")
        entries, size = self._air.tocoo(), len(self._load)
        self._places = numpy.searchsorted(entries.row.astype("i8") * size + entries.col,
                                          edges[:, :, None] * size + edges[:, None, :]).ravel()

    def flux_density(self, potential: Any) -> Any:
        return (self._integrals @ potential).reshape(-1, 3) / self._volumes[:, None]

    @staticmethod
    def _reluctivity(B: Any) -> tuple[Any, Any]:
        """The curve of example/dolfinx_newton.py, and its derivative by |B|^2."""
        square, least, knee = (B * B).sum(axis=1), 1 / 2000, 1e4
        share = square ** 4 / (square ** 4 + knee)
        slope = 4 * knee * square ** 3 / (square ** 4 + knee) ** 2
        return (least + (1 - least) * share) / MU0, (1 - least) * slope / MU0

    def residual(self, potential: Any) -> Any:
        B = self.flux_density(potential)
        H = self._reluctivity(B)[0][:, None] * B
        return self._load - self._air @ potential - self._integrals.T @ H.ravel()

    def jacobian(self, potential: Any) -> Matrix:
        B = self.flux_density(potential)
        reluctivity, slope = (self._volumes * part for part in self._reluctivity(B))
        along = numpy.einsum("cj,cje->ce", B, self._curls)
        blocks = (reluctivity[:, None, None] * (self._curls.transpose(0, 2, 1) @ self._curls)
                  + 2 * slope[:, None, None] * (along[:, :, None] * along[:, None, :]))
        iron = numpy.bincount(self._places, blocks.ravel(), self._air.nnz)
        return with_values(self._air, self._air.data + iron)


def newton(system: System, solver: Solver) -> Any:
    """Returns B in the iron. The unknown of each solve is the step, whose guess is zero."""
    magnet, potential = Magnet(system), numpy.zeros_like(system["load"])
    residual = magnet.residual(potential)
    for _ in range(MAX_NEWTON_STEPS):
        solver.set_up(magnet.jacobian(potential))
        step = solver.solve(residual)
        # Halves the step while it goes far beyond the least energy along its line.
        slope, length = residual @ step, 1.0
        while (residual := magnet.residual(potential + length * step)) @ step < -abs(slope) / 2:
            length /= 2
        potential += length * step
        if numpy.linalg.norm(residual) < NEWTON_TOLERANCE * numpy.linalg.norm(system["load"]):
            return magnet.flux_density(potential).reshape(-1, 1)
    raise RuntimeError(f"Newton's method has not converged in {MAX_NEWTON_STEPS} steps.")


def sweep(system: System, solver: Solver) -> Any:
    """Each port absorbs the lowest mode, and sends it in turn. Returns the S-matrix of each frequency."""
    K, M, loads, fields, scattering = system["K"], system["M"], system["loads"], None, []
    for wave_number in 2 * math.pi * FREQUENCIES / LIGHT_SPEED:
        propagation = math.sqrt(wave_number ** 2 - system["cutoff"] ** 2)
        W = wave_number ** 2 * M
        solver.set_up(with_values(K, K.data - W.data + 1j * propagation * system["ports"].data), W)
        fields = solver.solve(2j * propagation * loads, fields)
        scattering.append((loads.T @ fields - numpy.eye(2)).ravel())
    return numpy.array(scattering).T


def survey(system: System, solver: Solver, sources: slice = slice(None)) -> Any:
    """Returns the electric field on the seabed, for each source."""
    K, factor = system["K"], 2j * math.pi * SURVEY_FREQUENCY
    solver.set_up(with_values(K, K.data + factor * system["M"].data))
    return solver.solve(-factor * system["loads"][:, sources])[system["receivers"]]


def one_source(system: System, solver: Solver) -> Any:
    return survey(system, solver, slice(8, 9))


def modes(system: System, solver: Solver) -> Any:
    """Returns one row, so that each eigenvalue is compared by itself."""
    return numpy.array([solver.modes(system["K"], system["M"], MODES)])
