"""Draws a case from a seed: a problem, the way in which a code hands it to KForm, and its direct solve.

    case = cases.draw(17)
    solver = kform.Solver(case.A, **case.inputs)
    x, outcome = solver.solve(case.b, case.guess)
    print(case, outcome, case.errors(x), case.direct_errors)
"""

from dataclasses import dataclass
from itertools import count
from typing import Any, Optional

import numpy
from dice import Dice
from direct import Direct, Unsolvable, norm
from elements import Array
from meshes import Mesh, draw_mesh
from problems import Problem, draw_problem, rounded

# Every fifth seed has a conducting ring in air that hardly conducts. The residual says least about that
# field, and free draws would seldom combine all that it takes.
RING_IN_AIR = {"degree": {1: 1}, "part1": {"ring": 3, "sieve": 1}, "mass": {"heavy-parts": 1},
               "mass-contrast": (7, 10), "most-mass": (0, 4)}


@dataclass
class Case:
    """`inputs` are the keywords of kform.Solver. With an `earlier` matrix, A comes by `recompute`.

    `rows` are the problem's unknowns that A has, and `problem` and `direct` count all of them.
    """

    A: Any
    b: Array
    guess: Array
    inputs: dict[str, Any]
    earlier: Any
    rows: Array
    problem: Problem
    direct: Direct
    description: str

    def errors(self, x: Array) -> dict[str, float]:
        whole = self.problem.values.copy()
        whole[self.rows] = x
        return self.direct.errors(whole)

    @property
    def direct_errors(self) -> dict[str, float]:
        return self.direct.errors(self.direct.solution)

    @property
    def direct_residual(self) -> float:
        """As `Direct.residual`, or relative to b as it is given if that is more."""
        left = (self.b - self.A @ self.direct.solution[self.rows])[~self.problem.is_fixed[self.rows]]
        return max(float(norm(left) / norm(self.b)), self.direct.residual)

    @property
    def method(self) -> str:
        """As given, or "auto hands over" where auto has no geometry to use and takes a named method."""
        degree, method = self.problem.operator.degree, self.inputs["parameters"]["method"]
        has_lanes = (degree == 0 or "coordinates" in self.inputs or "interpolation" in self.inputs
                     or degree == 1 and "nullspace" in self.inputs)
        return "auto hands over" if method == "auto" and not has_lanes else method

    def __str__(self) -> str:
        return self.description


class Constraints:
    """One of the ways to impose the essential boundary."""

    def __init__(self, dice: Dice, problem: Problem, matrix: Any, is_high_order: bool) -> None:
        self.problem = problem
        ways = {"eliminated": 2, "cleared": 3, "rows-only": 1, "penalty": 1}
        self.way = dice.pick("imposed", ways) if problem.is_fixed.any() else None
        self.rows = numpy.flatnonzero(~problem.is_fixed | (self.way != "eliminated"))
        entries = abs(matrix.diagonal())
        self.diagonal = 1e30 * entries.max() if self.way == "penalty" else 1
        if self.way in ("cleared", "rows-only") and dice.pick("diagonal", {"one": 1, "mean": 1}) == "mean":
            self.diagonal = entries.mean()
        # At a high order, KForm reads the mesh from the pattern.
        self.drops_zeros = dice.pick("zeros", {None: 2, "dropped": not is_high_order})

    def matrix(self, whole: Any) -> Any:
        A, is_fixed = whole.copy(), self.problem.is_fixed
        rows = numpy.repeat(numpy.arange(A.shape[0]), numpy.diff(A.indptr))
        if self.way != "penalty":
            A.data[is_fixed[rows] | is_fixed[A.indices] & (self.way == "cleared")] = 0
        A.data[is_fixed[rows] & (rows == A.indices)] = self.diagonal
        if self.drops_zeros:
            A.eliminate_zeros()
        return A[self.rows][:, self.rows]

    def right_side(self, whole: Any) -> Array:
        b, values = rounded(self.problem.source), self.problem.values
        if self.way in ("eliminated", "cleared"):
            b = b - whole @ values
        return numpy.where(self.problem.is_fixed, self.diagonal * values, b)[self.rows]


def draw_axes(dice: Dice, dimension: int) -> Array:
    """The mesh's axes in the user's coordinates, which may be turned and in any unit."""
    axes = numpy.eye(dimension)
    if dice.pick("axes", {None: 3, "turned": 1}):
        axes = numpy.linalg.qr(dice.random.standard_normal(axes.shape))[0]
    return axes * (dice.power("unit", -9, 6) if dice.random.random() < 0.3 else 1)


def draw_inputs(dice: Dice, mesh: Mesh, degree: int, rows: Array) -> dict[str, Any]:
    """The derivatives and the geometry, in one of the combinations that the manual allows."""
    high, low = mesh.elements, mesh.lowest_order
    axes = draw_axes(dice, len(low.derivatives))
    coordinates = (low.spaces[0].centres + dice.random.choice([0, -0.5, 20])) @ axes
    if degree == 0:
        geometry = dice.pick("geometry", {None: 1, "coordinates": high is low})
        return {"coordinates": coordinates[rows]} if geometry else {}
    is_whole = len(rows) == high.spaces[degree].size
    geometry = dice.pick("geometry", {"coordinates": 12, None: 2, "nullspace": high is low,
                                      "interpolation": (degree == 1) * (1 if high is low else 12)})
    if geometry == "interpolation":
        return {"gradient": high.derivative(0)[rows],
                "interpolation": [part[rows] for part in high.interpolations(axes)]}

    derivatives = [low.derivative(k) for k in range(degree)]
    inputs: dict[str, Any] = {}
    if high is low:
        derivatives[-1] = derivatives[-1][rows]
        if dice.pick("curl", {None: 4, "given": degree == 1 and is_whole}):
            derivatives.append(low.derivative(1))
    else:
        embedding = high.spaces[degree].map_from(low.spaces[degree], high.embeddings[degree])[rows]
        is_used = embedding.getnnz(0) > 0
        derivatives[-1], inputs["embedding"] = derivatives[-1][is_used], embedding[:, is_used]
        if degree == 1:
            inputs["high_order_gradient"] = high.derivative(0)[rows]
    if dice.pick("nodes", {None: 1, "free": not is_whole and degree == 1 and high is low}):
        is_free = derivatives[0].getnnz(0) == low.derivative(0).getnnz(0)
        if is_free.any():
            derivatives[0], coordinates = derivatives[0][:, is_free], coordinates[is_free]
    inputs.update(zip(("gradient", "curl"), derivatives))
    if geometry:
        inputs[geometry] = coordinates if geometry == "coordinates" else low.spaces[degree].extents[rows]
    return inputs


def draw_parameters(dice: Dice, mesh: Mesh, problem: Problem, inputs: dict[str, Any],
                    rows: int) -> dict[str, object]:
    A = problem.operator
    is_lowest, is_real = mesh.elements is mesh.lowest_order, numpy.isrealobj(A.mass)
    has_basis = A.degree == 0 or "coordinates" in inputs or "nullspace" in inputs
    method = "auto" if "interpolation" in inputs else dice.pick("method", {
        "auto": 14, "csa": 1, "reitzinger-schoeberl": 1, "ksa": has_basis, "adaptive-ksa": 0.5,
        "determinant": 2 * (mesh.is_simplicial and rows == A.space.size), "flow": 2 * (A.degree == 1)})
    sizes = [size for name in ("gradient", "curl") if name in inputs for size in inputs[name].shape]
    can_project = is_lowest and not mesh.has_many_holes and not A.has_mass.all()
    return {"method": method,
            "preset": dice.pick("preset", {None: 2, "fast": method != "auto"}),
            "form degree": A.degree if sizes.count(rows) > len(sizes) // 2 else None,
            "kernels": dice.pick("kernels", {"host": 3, "device": 1}),
            # By default, most of these systems would have one or two levels.
            "coarse: max size": dice.pick("coarse", {None: 1, 20: 1, 60: method != "auto"}),
            "solver: type": dice.pick("solver", {None: 4, "cg": is_real, "minres": is_real, "gmres": 1}),
            "solver: relative to": dice.pick("relative", {None: 5, "right side": 1}),
            "solver: project right side": dice.pick("project", {None: 6, "true": can_project})}


def draw_earlier(dice: Dice, problem: Problem) -> Any:
    """A matrix of the same pattern: of another time step, of one material, or before iron saturates."""
    A = problem.operator
    kind = dice.pick("earlier", {None: 12, "step": 1, "plain": 1, "saturation": 1})
    if kind is None:
        return None
    stiffness, mass = A.stiffness, A.mass
    if kind == "step":
        mass = mass * 10 ** dice.random.uniform(-1, 2)
    elif kind == "plain":
        stiffness = numpy.full_like(stiffness, stiffness.max())
        mass = stiffness * (1 if numpy.isrealobj(mass) else 1j)
    else:
        stiffness = stiffness * dice.random.uniform(0.5, 2, len(stiffness))
    return A.elements.matrix(A.degree, stiffness, mass)


def draw_guess(dice: Dice, solution: Array) -> Array:
    kind = dice.pick("guess", {None: 12, "exact": 1, "near": 1, "random": 1})
    if kind == "random":
        return (abs(solution).mean() * dice.random.standard_normal(len(solution))).astype(solution.dtype)
    return solution * {None: 0, "exact": 1, "near": 0.99}[kind]


def attempt(dice: Dice) -> Optional[Case]:
    dimension = dice.pick("dimension", {2: 1, 3: 2})
    degree = dice.pick("degree", {0: 1, 1: 4, 2: 2 * (dimension == 3)})
    mesh = draw_mesh(dice, dimension)
    if mesh is None:
        return None
    problem = draw_problem(dice, mesh, degree)
    matrix = problem.operator.assembled()
    try:
        direct = Direct(problem, matrix)
    except Unsolvable:
        return None
    constraints = Constraints(dice, problem, matrix, mesh.elements is not mesh.lowest_order)
    rows = constraints.rows
    inputs = draw_inputs(dice, mesh, degree, rows)
    inputs["parameters"] = draw_parameters(dice, mesh, problem, inputs, len(rows))
    inputs["tolerance"] = dice.pick("tolerance", {1e-8: 7, 1e-10: 1})
    earlier, guess = draw_earlier(dice, problem), draw_guess(dice, direct.solution[rows])
    return Case(constraints.matrix(matrix), constraints.right_side(matrix), guess, inputs,
                None if earlier is None else constraints.matrix(earlier), rows, problem, direct,
                f"rows={len(rows)} {'singular ' * direct.is_singular}{dice}")


def draw(seed: int) -> Case:
    """Draws again as long as the problem is beyond a direct solve."""
    theme = RING_IN_AIR if seed % 5 == 0 else None
    return next(filter(None, (attempt(Dice(seed, number, theme=theme)) for number in count())))
