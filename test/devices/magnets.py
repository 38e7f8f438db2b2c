#!/usr/bin/python3
"""Solves seeded random magnets that DOLFINx assembles: an iron pot with a gap in its post, and a coil inside.

Degrees run from 1 to 3, permeabilities from 100 to 10,000 and gaps from 0.1 to 2 mm. There is no mass.
"""
import argparse
import json
import logging
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy
import scipy.io
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).parents[2] / "example"))
from export_dolfinx import between, function_space, write  # noqa: E402
from solids import centres_of, meshed, start_geometry  # noqa: E402

AIR, IRON, WINDOW = range(3)
POST, WINDOW_RADIUS, WINDOW_HEIGHT, WALL = 0.012, 0.03, 0.03, 0.008


def pot_core(gap: float, size: float) -> tuple[mesh.Mesh, numpy.ndarray]:
    """Returns the tetrahedra, and the region of each."""
    shapes = start_geometry()

    def prism(radius: float, height: float) -> int:
        return int(shapes.addBox(-radius, -radius, -height / 2, 2 * radius, 2 * radius, height))

    solids = [(AIR, prism(0.2, 0.4)), (IRON, prism(WINDOW_RADIUS + WALL, WINDOW_HEIGHT + 2 * WALL)),
              (WINDOW, prism(WINDOW_RADIUS, WINDOW_HEIGHT)), (IRON, prism(POST, WINDOW_HEIGHT)),
              (AIR, prism(POST, gap))]
    return meshed(solids, lambda x, y, z: size + max(0.0, max(abs(x), abs(y), abs(z)) - 0.04))


def coil_field(centres: numpy.ndarray, ampere_turns: float) -> numpy.ndarray:
    """The coil fills the window. Its current is the curl of this axial field, and so free of divergence."""
    enclosed = (WINDOW_RADIUS - abs(centres[:, :2]).max(axis=1)) / (WINDOW_RADIUS - POST)
    return ampere_turns / WINDOW_HEIGHT * enclosed.clip(0, 1) * (abs(centres[:, 2]) < WINDOW_HEIGHT / 2)


def assemble(degree: int, permeability: float, gap: float, folder: Path) -> list[str]:
    """Writes the system, and returns the options that name its files."""
    cells, regions = pot_core(gap, 0.008 * degree)
    space = function_space(cells, ("N1curl", degree))
    edges, nodes = function_space(cells, ("N1curl", 1)), function_space(cells, ("Lagrange", 1))
    reluctivity, turns = (fem.Function(function_space(cells, ("DG", 0))) for _ in range(2))
    reluctivity.x.array[:] = 1 / (4e-7 * numpy.pi * numpy.where(regions == IRON, permeability, 1))
    turns.x.array[:] = coil_field(centres_of(cells), 300)

    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    walls = mesh.locate_entities_boundary(cells, 2, lambda x: numpy.full(x.shape[1], True))
    fixed = fem.locate_dofs_topological(space, 2, walls)
    stiffness = fem.form(reluctivity * ufl.inner(ufl.curl(u), ufl.curl(v)) * ufl.dx)
    b = petsc.assemble_vector(fem.form(turns * ufl.curl(v)[2] * ufl.dx)).array.copy()
    b[fixed] = 0

    wall = fem.dirichletbc(fem.Function(space), fixed)
    write(folder / "matrix.mtx", petsc.assemble_matrix(stiffness, [wall]))
    write(folder / "gradient.mtx", between("discrete_gradient", nodes, edges))
    scipy.io.mmwrite(folder / "coordinates.mtx", nodes.tabulate_dof_coordinates(), precision=17)
    scipy.io.mmwrite(folder / "rhs.mtx", b[:, None], precision=17)
    if degree > 1:
        write(folder / "embedding.mtx", between("interpolation_matrix", edges, space))
    return [f"--{path.stem}={path}" for path in folder.iterdir()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="kform, with a launcher if it is to run on several ranks")
    parser.add_argument("--count", type=int, default=42)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--max-iterations", nargs=3, default=["1000"] * 3, help="for each degree")
    options = parser.parse_args()
    logging.disable(logging.INFO)
    generator = numpy.random.default_rng(options.seed)
    failures = 0
    print("| Degree | Permeability | Gap, mm | Rows | Iterations | Reason |\n|---|---|---|---|---|---|")
    for number in range(options.count):
        degree = 1 + number % 3
        permeability, gap = 100 * 100 ** generator.random(), 1e-4 * 20 ** generator.random()
        with tempfile.TemporaryDirectory() as folder:
            inputs = assemble(degree, permeability, gap, Path(folder))
            command = [*shlex.split(options.program), "solve", *inputs,
                       "--json", "--max-iterations", options.max_iterations[degree - 1]]
            # The variables that MPI has set for this process must not reach one that it has not started.
            output = subprocess.run(command, stdout=subprocess.PIPE, env=dict(os.environ), check=False).stdout
        report = json.loads(output)
        failures += not report["converged"]
        print(f"| {degree} | {permeability:.0f} | {1000 * gap:.2f} | {report['rows']} "
              f"| {report['iterations']} | {report['reason']} |", flush=True)
    print(f"{failures} of {options.count} magnets failed.")
    return 1 if failures > 0 else 0


if __name__ == "__main__":
    sys.exit(main())
