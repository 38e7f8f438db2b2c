#!/usr/bin/python3
"""Writes a curl-curl system of high order for the benchmark, in PETSc's binary format.

Beside what KForm takes, it has what AMS takes: the gradient of that order, and the interpolation of nodal
vectors. The mesh is a cube whose inner nodes are moved at random.
"""

import argparse
import logging
import sys
from pathlib import Path
from typing import Any

import numpy
import scipy.sparse
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).parents[2] / "example"))
from export_dolfinx import between, function_space, lagrange_vectors  # noqa: E402

# How far a node moves along each axis, as a share of a cell's side.
SHAKE = 0.15
# Interpolation leaves rounding where it means zeros, which would only slow AMS down.
ROUNDING = 1e-10


def operator(name: str, source: fem.FunctionSpace, target: fem.FunctionSpace) -> PETSc.Mat:
    matrix = between(name, source, target)
    matrix.assemble()
    offsets, columns, values = matrix.getValuesCSR()
    is_kept = numpy.abs(values) > ROUNDING * numpy.abs(values).max()
    kept_before = numpy.concatenate(([0], numpy.cumsum(is_kept))).astype(offsets.dtype)
    rows = (kept_before[offsets], columns[is_kept], values[is_kept])
    return PETSc.Mat().createAIJ(matrix.getSize(), csr=rows)


def auxiliary_inputs(space: fem.FunctionSpace, degree: int) -> dict[str, Any]:
    """What AMS takes, under the names of kform.Solver's arguments."""
    def onto_space(name: str, source: fem.FunctionSpace) -> scipy.sparse.csr_matrix:
        matrix = operator(name, source, space)
        return scipy.sparse.csr_matrix(matrix.getValuesCSR()[::-1], matrix.getSize())

    nodes = function_space(space.mesh, ("Lagrange", degree))
    gradient = onto_space("discrete_gradient", nodes)
    if degree == 1:
        return dict(gradient=gradient, coordinates=nodes.tabulate_dof_coordinates())
    vectors = function_space(space.mesh, lagrange_vectors("tetrahedron", degree))
    return dict(gradient=gradient, interpolation=onto_space("interpolation_matrix", vectors))


def write_objects(folder: Path, files: dict[str, list[Any]]) -> None:
    """Each file gets its PETSc matrices or vectors."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, objects in files.items():
        viewer = PETSc.Viewer().createBinary(str(folder / name), "w")
        for item in objects:
            item.view(viewer)
        viewer.destroy()


def shaken_cube(shape: str, cells: int) -> mesh.Mesh:
    cube = mesh.create_unit_cube(MPI.COMM_SELF, cells, cells, cells, getattr(mesh.CellType, shape))
    points = cube.geometry.x
    is_inside = (numpy.abs(points - 0.5) < 0.5 - 0.5 / cells).all(axis=1)
    points[is_inside] += numpy.random.default_rng(1).uniform(-SHAKE, SHAKE, (is_inside.sum(), 3)) / cells
    return cube


def export(shape: str, degree: int, cells: int, folder: Path) -> None:
    cube = shaken_cube(shape, cells)
    family = "N1curl" if shape == "tetrahedron" else "NCE"
    space, edges = (function_space(cube, (family, k)) for k in (degree, 1))
    nodes, corners = (function_space(cube, ("Lagrange", k)) for k in (degree, 1))
    vectors = function_space(cube, lagrange_vectors(shape, degree))

    u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(cube)
    dx = ufl.dx(degree=2 * degree)
    walls = mesh.locate_entities_boundary(cube, 2, lambda points: numpy.full(points.shape[1], True))
    condition = fem.dirichletbc(fem.Function(space), fem.locate_dofs_topological(space, 2, walls))
    form = (ufl.inner(ufl.curl(u), ufl.curl(v)) + ufl.inner(u, v)) * dx
    A = petsc.assemble_matrix(fem.form(form), bcs=[condition])
    A.assemble()
    current = ufl.as_vector([ufl.cos(2 * x[1] + x[2]), ufl.cos(2 * x[2] + x[0]), ufl.cos(2 * x[0] + x[1])])
    b = petsc.assemble_vector(fem.form(ufl.inner(current, v) * dx))
    petsc.set_bc(b, [condition])

    axes = corners.tabulate_dof_coordinates().T
    files = {"A": [A], "b": [b], "coordinates": [PETSc.Vec().createWithArray(axis.copy()) for axis in axes],
             "D0": [operator("discrete_gradient", corners, edges)],
             "embedding": [operator("interpolation_matrix", edges, space)],
             "gradient": [operator("discrete_gradient", nodes, space)],
             "interpolation": [operator("interpolation_matrix", vectors, space)]}
    write_objects(folder, files)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shape", choices=["tetrahedron", "hexahedron"])
    parser.add_argument("degree", type=int, help="1 is the lowest")
    parser.add_argument("cells", type=int, help="along a side of the cube")
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    logging.disable(logging.WARNING)  # The compiler of forms reports each step.
    export(options.shape, options.degree, options.cells, options.folder)


if __name__ == "__main__":
    main()
