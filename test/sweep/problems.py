"""Draws a boundary value problem on a mesh: the materials, the boundary and the source."""

from dataclasses import dataclass
from typing import Any

import numpy
from dice import Dice
from elements import Array, Elements, Space
from meshes import Mesh


def precise(values: Any) -> Any:
    """An array or a sparse matrix in long double."""
    return values.astype(numpy.result_type(values.dtype, numpy.longdouble))


def rounded(values: Array) -> Array:
    return values.astype(complex if numpy.iscomplexobj(values) else float)


class Operator:
    """D^T S D + M in long double. It keeps the factors apart, so that its null space is exact."""

    def __init__(self, elements: Elements, degree: int, stiffness: Array, mass: Array) -> None:
        self.elements, self.degree, self.stiffness, self.mass = elements, degree, stiffness, mass
        self.space, self.above = elements.spaces[degree:degree + 2]
        self.D = precise(elements.derivative(degree))
        self.S, self.M = self.above.mass(precise(stiffness)), self.space.mass(precise(mass))
        self.has_mass = self.M.diagonal() != 0

    def __call__(self, x: Array) -> Array:
        return self.D.T @ (self.S @ (self.D @ x)) + self.M @ x

    def assembled(self) -> Any:
        """As a finite element code has it: summed up cell by cell, in double precision."""
        return self.elements.matrix(self.degree, self.stiffness, self.mass)


@dataclass
class Problem:
    """operator(x) = source in the rows that are not fixed, and x = values in the others."""

    operator: Operator
    source: Array
    is_fixed: Array
    values: Array


def contrasts(dice: Dice, name: str, regions: Array) -> Array:
    """For each cell: 1 in the background, up to 1e10 in the first part, and between these in the others."""
    contrast = dice.power(name, *((1, 6) if dice.random.random() < 0.4 else (6, 10)))
    return (contrast ** numpy.r_[0, 1, dice.random.choice([0, 0.5, 1, 1], regions.max())])[regions]


def draw_materials(dice: Dice, regions: Array) -> tuple[Array, Array]:
    """The stiffness and the mass of each cell. The mass may be zero, imaginary or complex."""
    has_parts = regions.min() < regions.max()
    stiffness, mass = numpy.ones((2, len(regions)))
    kind = dice.pick("stiffness", {"even": 3, "stiff-parts": has_parts, "soft-parts": 1.5 * has_parts})
    if kind != "even":
        stiffness = contrasts(dice, "stiffness-contrast", regions) ** (1 if kind == "stiff-parts" else -1)
    kind = dice.pick("mass", {"even": 2, "none": 1, "heavy-parts": 4 * has_parts, "light-parts": has_parts,
                              "parts-only": 2 * has_parts, "not-in-parts": has_parts})
    if kind == "none":
        return stiffness, 0 * mass
    if kind in ("heavy-parts", "light-parts"):
        mass = contrasts(dice, "mass-contrast", regions) ** (1 if kind == "heavy-parts" else -1)
    elif kind != "even":
        mass = contrasts(dice, "mass-contrast", regions) if regions.max() > 1 else mass
        mass = mass * ((regions > 0) == (kind == "parts-only"))
    mass *= dice.power("most-mass", -8 if kind == "even" else -3, 7) / mass.max()
    phase = dice.pick("phase", {"": 15, "1j": 3, "-1j": 1, "0.6+0.8j": 1})
    return stiffness, mass * complex(phase) if phase else mass


def draw_boundary(dice: Dice, elements: Elements, degree: int) -> Array:
    """Whether each unknown lies on the essential boundary."""
    dimension = len(elements.derivatives)
    kind = dice.pick("boundary", {"none": 4, "all": 3, "outer": 1, "inner": 1, "side": 1, "two-sides": 1})
    centres, nodes = elements.spaces[dimension - 1].centres, elements.spaces[0].centres
    places = (centres - nodes.min(0)) / numpy.ptp(nodes, axis=0)
    is_low, is_high, axis = places < 0.05, places > 0.95, dice.whole(0, dimension - 1)
    is_outer = (is_low | is_high).any(1)
    is_fixed = (elements.derivative(dimension - 1).getnnz(0) == 1) & {
        "none": False, "all": True, "outer": is_outer, "inner": ~is_outer, "side": is_low[:, axis],
        "two-sides": (is_low | is_high)[:, axis]}[kind]
    for below in range(dimension - 2, degree - 1, -1):
        is_fixed = abs(elements.derivative(below)).T @ is_fixed > 0
    return is_fixed


class Fields:
    """Makes forms whose values are about 1."""

    def __init__(self, dice: Dice, is_complex: bool) -> None:
        self.random, self.is_complex = dice.random, is_complex

    def noise(self, *shape: int) -> Array:
        real, imaginary = self.random.standard_normal((2, *shape))
        return real + 1j * imaginary if self.is_complex else real

    def smooth(self, space: Space) -> Array:
        dimension, components = space.centres.shape[1], space.extents.shape[1]
        phases = space.centres @ self.random.uniform(-4, 4, (dimension, components))
        waves = numpy.cos(phases + self.random.uniform(0, 2 * numpy.pi, components))
        return (space.extents * waves) @ self.noise(components)

    def spot(self, space: Space) -> Array:
        """1 in the cells near a random one, and 0 in the others."""
        centres = space.centres[space.unknowns].mean(1)
        distances = abs(centres - self.random.choice(centres)).max(1)
        return 1.0 * (distances <= numpy.quantile(distances, self.random.uniform(0.01, 0.3)))


def draw_source(dice: Dice, A: Operator, fields: Fields, has_values: bool) -> Array:
    """A right side within the range: the sum of D^T times a form, and of anything where there is mass."""
    has_mass = A.has_mass.any()
    kind = dice.pick("source", {"coil": 4, "magnet": 1, "applied-field": 2 * has_mass, "current": has_mass,
                                "random": 1, "random-solution": 1, "smooth-solution": 1,
                                "none": 6 * has_values})
    if kind in ("coil", "magnet"):
        weights = fields.spot(A.above) * (A.stiffness if kind == "magnet" else A.stiffness.min())
        return A.D.T @ (A.above.mass(weights) @ fields.smooth(A.above))
    if kind == "applied-field":
        return A.M @ fields.smooth(A.space)
    if kind == "current":
        weights = fields.spot(A.space) * (A.mass != 0) * A.stiffness.min()
        return precise(A.space.mass(weights) @ fields.smooth(A.space))
    if kind == "random":
        noise = A.D.T @ fields.noise(A.above.size) + A.has_mass * fields.noise(A.space.size)
        return A.stiffness.min() * noise
    if kind == "none":
        return A(numpy.zeros(A.space.size))
    return A(fields.noise(A.space.size) if kind == "random-solution" else fields.smooth(A.space))


def draw_problem(dice: Dice, mesh: Mesh, degree: int) -> Problem:
    stiffness, mass = draw_materials(dice, mesh.regions)
    reach = dice.random.choice([0, 0, 12, 60])
    scale, amplitude = (dice.power(name, -reach, reach) if reach else 1 for name in ("scale", "amplitude"))
    A = Operator(mesh.elements, degree, scale * stiffness, scale * mass)
    fields = Fields(dice, numpy.iscomplexobj(mass))
    is_fixed = draw_boundary(dice, mesh.elements, degree)
    kind = dice.pick("values", {None: 5, "smooth": 3, "random": 1}) if is_fixed.any() else None
    values = fields.smooth(A.space) * is_fixed * (kind is not None)
    if kind == "random":
        values *= fields.noise(A.space.size)
    source = draw_source(dice, A, fields, kind is not None)
    return Problem(A, amplitude * source, is_fixed, amplitude * values)
