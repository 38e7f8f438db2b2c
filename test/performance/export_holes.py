#!/usr/bin/python3
"""Writes the benchmark's two systems with holes. Both meshes are graded, and keep their maker's numbering.

mesh    Only a mesh from Gmsh: a block with three tunnels and two cavities.
system  A system from DOLFINx, in PETSc's binary format: a block with a tunnel and natural boundaries, and
        a winding that lies beside the tunnel.
"""

import argparse
import logging
import math
import sys
from pathlib import Path

import gmsh
import ufl
from dolfinx import fem
from dolfinx.fem import petsc
from petsc4py import PETSc

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).parents[1] / "devices"))
from export_high_order import function_space, operator, write_objects  # noqa: E402
from solids import meshed, start_geometry  # noqa: E402

# At this distance from a hole, the cells are twice as long as at its wall.
DOUBLING = 0.15


def write_mesh(size: float, folder: Path) -> None:
    tunnels = [(0.25, 0.3, 0.12), (0.7, 0.25, 0.05), (0.55, 0.72, 0.16)]
    cavities = [(0.15, 0.8, 0.3, 0.08), (0.85, 0.5, 0.7, 0.06)]

    def size_at(x: float, y: float, z: float) -> float:
        gaps = [math.hypot(x - a, y - b) - radius for a, b, radius in tunnels]
        gaps += [math.dist((x, y, z), centre) - radius for *centre, radius in cavities]
        return size * (1 + max(min(gaps), 0) / DOUBLING)

    shapes = start_geometry()
    holes = [shapes.addCylinder(x, y, 0, 0, 0, 1, radius) for x, y, radius in tunnels]
    holes += [shapes.addSphere(*cavity) for cavity in cavities]
    block, _ = shapes.cut([(3, shapes.addBox(0, 0, 0, 1, 1, 1))], [(3, hole) for hole in holes])
    shapes.synchronize()
    gmsh.model.addPhysicalGroup(3, [tag for _, tag in block])
    gmsh.model.mesh.setSizeCallback(lambda _dimension, _tag, x, y, z, *_rest: size_at(x, y, z))
    gmsh.model.mesh.generate(3)
    folder.mkdir(parents=True, exist_ok=True)
    gmsh.write(str(folder / "mesh.msh"))
    gmsh.finalize()


def write_system(size: float, folder: Path) -> None:
    axis, radius = (0.45, 0.4), 0.15
    shapes = start_geometry()
    solids = [(0, shapes.addBox(0, 0, 0, 1, 1, 1)), (None, shapes.addCylinder(*axis, 0, 0, 0, 1, radius))]
    cells, _ = meshed(solids,
                      lambda x, y, _: size * (1 + max(math.dist((x, y), axis) - radius, 0) / DOUBLING))
    edges, nodes = function_space(cells, ("N1curl", 1)), function_space(cells, ("Lagrange", 1))
    u, v, x = ufl.TrialFunction(edges), ufl.TestFunction(edges), ufl.SpatialCoordinate(cells)
    mass = ufl.inner(u, v) * ufl.dx
    A, M = (petsc.assemble_matrix(fem.form(form))
            for form in (ufl.inner(ufl.curl(u), ufl.curl(v)) * ufl.dx + mass, mass))
    A.assemble()
    M.assemble()
    offset = x - ufl.as_vector([0.7, 0.6, 0.5])
    field = ufl.as_vector([0, 0, ufl.exp(-30 * ufl.dot(offset, offset))])
    b = petsc.assemble_vector(fem.form(ufl.inner(field, ufl.curl(v)) * ufl.dx(degree=2)))
    axes = [PETSc.Vec().createWithArray(values.copy()) for values in nodes.tabulate_dof_coordinates().T]
    write_objects(folder, dict(A=[A], mass=[M], b=[b], coordinates=axes,
                               D0=[operator("discrete_gradient", nodes, edges)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=["mesh", "system"])
    parser.add_argument("size", type=float, help="of the cells at the holes")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    logging.disable(logging.WARNING)  # The compiler of forms reports each step.
    (write_mesh if options.kind == "mesh" else write_system)(options.size, options.folder)


if __name__ == "__main__":
    main()
