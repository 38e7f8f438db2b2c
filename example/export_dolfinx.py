#!/usr/bin/python3
"""Writes a curl-curl system of Nédélec elements from DOLFINx for KForm. Run it on one rank.

    export_dolfinx.py --degree 2 --cells 8 --output system
    kform solve --matrix system/A.mtx --embedding system/E.mtx \\
                --gradient system/D0.mtx --coordinates system/coords.mtx

It also writes what AMS takes, which serves as well:

    kform solve --matrix system/A.mtx --high-order-gradient system/G.mtx --interpolation system/Pi.mtx
"""

import argparse
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy
import scipy.io
import scipy.sparse
import ufl
from dolfinx import cpp, fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

# Early versions of DOLFINx have only the class.
function_space = getattr(fem, "functionspace", fem.FunctionSpace)


def lagrange_vectors(shape: str, degree: int, family: str = "Lagrange") -> Any:
    """The element of nodal vector fields, which has moved from UFL to Basix."""
    if hasattr(ufl, "VectorElement"):
        return ufl.VectorElement(family, shape, degree)
    return import_module("basix.ufl").element(family, shape, degree, shape=(3,))


def write(path: Path, matrix: PETSc.Mat) -> None:
    """Keeps the stored zeros: KForm reads from the pattern which unknowns share a cell."""
    matrix.assemble()
    offsets, columns, values = matrix.getValuesCSR()
    scipy.io.mmwrite(path, scipy.sparse.csr_matrix((values, columns, offsets), matrix.getSize()),
                     precision=17, symmetry="general")


def between(name: str, source: fem.FunctionSpace, target: fem.FunctionSpace) -> PETSc.Mat:
    """Assembles the operator of that name, which early versions of DOLFINx offer only in their C++ layer."""
    if hasattr(petsc, name):
        return getattr(petsc, name)(source, target)
    return getattr(cpp.fem.petsc, name)(source._cpp_object, target._cpp_object)


def export(degree: int, cells: int, mass: float, folder: Path) -> None:
    cube = mesh.create_unit_cube(MPI.COMM_SELF, cells, cells, cells)
    space = function_space(cube, ("N1curl", degree))
    edges = function_space(cube, ("N1curl", 1))
    nodes = function_space(cube, ("Lagrange", 1))

    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    form = (ufl.inner(ufl.curl(u), ufl.curl(v)) + fem.Constant(cube, mass) * ufl.inner(u, v)) * ufl.dx
    walls = mesh.locate_entities_boundary(cube, 2, lambda x: numpy.full(x.shape[1], True))
    condition = fem.dirichletbc(fem.Function(space), fem.locate_dofs_topological(space, 2, walls))

    folder.mkdir(parents=True, exist_ok=True)
    write(folder / "A.mtx", petsc.assemble_matrix(fem.form(form), bcs=[condition]))
    write(folder / "E.mtx", between("interpolation_matrix", edges, space))
    write(folder / "D0.mtx", between("discrete_gradient", nodes, edges))
    scipy.io.mmwrite(folder / "coords.mtx", nodes.tabulate_dof_coordinates(), precision=17)

    lagrange = function_space(cube, ("Lagrange", degree))
    vectors = function_space(cube, lagrange_vectors("tetrahedron", degree))
    write(folder / "G.mtx", between("discrete_gradient", lagrange, space))
    write(folder / "Pi.mtx", between("interpolation_matrix", vectors, space))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--degree", type=int, default=2, help="1 is the lowest")
    parser.add_argument("--cells", type=int, default=8, help="along a side of the unit cube")
    parser.add_argument("--mass", type=float, default=1.0)
    parser.add_argument("--output", type=Path, required=True)
    options = parser.parse_args()
    export(options.degree, options.cells, options.mass, options.output)


if __name__ == "__main__":
    main()
