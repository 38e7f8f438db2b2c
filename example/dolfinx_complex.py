#!/usr/bin/python3
"""Eddy currents and a waveguide, by DOLFINx on a complex PETSc. Each field is checked by a direct solve.

    export PETSC_DIR=/usr/lib/petscdir/petsc-complex
    export PETSC_OPTIONS="-dll_append PREFIX/lib/libkform_petsc_complex.so"
    mpiexec -n 2 dolfinx_complex.py waveguide -pc_type kform -ksp_monitor
"""

from __future__ import annotations

import argparse
import logging
import sys

import numpy
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

sys.dont_write_bytecode = True
from export_dolfinx import between, function_space  # noqa: E402


class Box:
    """Nédélec elements in a box, whose walls across the first `closed_axes` axes are perfect conductors."""

    def __init__(self, sides: list[float], cells: int, closed_axes: int) -> None:
        self.cells = mesh.create_box(MPI.COMM_WORLD, [numpy.zeros(3), numpy.array(sides)],
                                     [round(cells * side) for side in sides])
        self.space = function_space(self.cells, ("N1curl", 1))
        self.u, self.v = ufl.TrialFunction(self.space), ufl.TestFunction(self.space)
        self.stiffness = ufl.inner(ufl.curl(self.u), ufl.curl(self.v)) * ufl.dx
        walls = [mesh.locate_entities_boundary(self.cells, 2, lambda x: numpy.isclose(x[axis], place))
                 for axis in range(closed_axes) for place in (0, sides[axis])]
        fixed = fem.locate_dofs_topological(self.space, 2, numpy.sort(numpy.concatenate(walls)))
        self.metal = [fem.dirichletbc(fem.Function(self.space), fixed)]

    def matrix(self, form: ufl.Form) -> PETSc.Mat:
        matrix = petsc.assemble_matrix(fem.form(form), self.metal)
        matrix.assemble()
        return matrix

    def vector(self, form: ufl.Form) -> PETSc.Vec:
        vector = petsc.assemble_vector(fem.form(form))
        vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        petsc.set_bc(vector, self.metal)
        return vector

    def operator(self, form: ufl.Form) -> PETSc.Mat:
        """The matrix, with the inputs of KForm."""
        nodes = function_space(self.cells, ("Lagrange", 1))
        gradient = between("discrete_gradient", nodes, self.space)
        gradient.assemble()
        own = nodes.tabulate_dof_coordinates()[:nodes.dofmap.index_map.size_local]
        A = self.matrix(form)
        A.compose("kform:D0", gradient)
        A.compose("kform:Coordinates", PETSc.Vec().createWithArray(own.astype(complex).ravel(), bsize=3))
        return A


def eddy_currents(cells: int) -> tuple[PETSc.Mat, PETSc.Vec]:
    """K + iωσM for a conducting plate below a coil. The skin depth is a quarter of the plate's thickness."""
    box = Box([1, 1, 1], cells, closed_axes=3)
    x, y, z = ufl.SpatialCoordinate(box.cells)
    from_axis = ufl.max_value(abs(x - 0.5), abs(y - 0.5))
    in_plate = ufl.And(from_axis < 0.25, abs(z - 0.375) < 0.125)
    # KForm needs no conductivity in the air. The direct solver does.
    conductivity = 512 * ufl.conditional(in_plate, 1, 1e-6)
    # The coil's current is the curl of this field.
    coil = ufl.as_vector([0, 0, ufl.conditional(ufl.And(from_axis < 0.25, abs(z - 0.625) < 0.125), 1, 0)])
    A = box.operator(box.stiffness + 1j * conductivity * ufl.inner(box.u, box.v) * ufl.dx)
    return A, box.vector(ufl.inner(coil, ufl.curl(box.v)) * ufl.dx)


def waveguide(cells: int) -> tuple[PETSc.Mat, PETSc.Vec]:
    """K - W + iB for the mode TE10, which enters at z = 0 and leaves through a matched port at z = 2."""
    width, height, wave_number = 1, 0.5, 1.5 * numpy.pi
    propagation = (wave_number ** 2 - (numpy.pi / width) ** 2) ** 0.5
    box = Box([width, height, 2], cells, closed_axes=2)
    x, _, z = ufl.SpatialCoordinate(box.cells)
    normal = ufl.FacetNormal(box.cells)
    mass = wave_number ** 2 * ufl.inner(box.u, box.v) * ufl.dx
    ports = propagation * ufl.inner(ufl.cross(normal, box.u), ufl.cross(normal, box.v)) * ufl.ds
    A = box.operator(box.stiffness - mass + 1j * ports)
    A.compose("kform:Wave mass", box.matrix(mass))
    incident = ufl.as_vector([0, ufl.conditional(z < 1, ufl.sin(numpy.pi * x / width), 0), 0])
    return A, box.vector(2j * propagation * ufl.inner(incident, box.v) * ufl.ds)


def solved(A: PETSc.Mat, b: PETSc.Vec, prefix: str | None) -> tuple[PETSc.Vec, PETSc.KSP]:
    ksp = PETSc.KSP().create(A.comm)
    ksp.setOperators(A)
    ksp.setOptionsPrefix(prefix)
    ksp.setFromOptions()
    x = A.createVecRight()
    ksp.solve(b, x)
    return x, ksp


def main() -> int:
    problems = {"eddy-currents": eddy_currents, "waveguide": waveguide}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problem", choices=problems)
    parser.add_argument("--cells", type=int, default=12, help="to a unit of length")
    arguments, for_petsc = parser.parse_known_args()
    if not numpy.issubdtype(PETSc.ScalarType, numpy.complexfloating):
        parser.error("This PETSc is real. Set PETSC_DIR to a complex one.")
    logging.disable(logging.INFO)
    PETSc.Options().insertString("-ksp_rtol 1e-10 -ksp_norm_type unpreconditioned " + " ".join(for_petsc))
    PETSc.Options().insertString("-direct_ksp_type preonly -direct_pc_type lu "
                                 "-direct_pc_factor_mat_solver_type mumps")

    A, b = problems[arguments.problem](arguments.cells)
    x, ksp = solved(A, b, None)
    exact, _ = solved(A, b, "direct_")
    error = (x - exact).norm() / exact.norm()
    PETSc.Sys.Print(f"{ksp.getType()} with {ksp.getPC().getType()}: {A.size[0]} unknowns, "
                    f"{ksp.its} iterations, {error:.1e} from the direct solution")
    return 0 if ksp.getConvergedReason() > 0 and error < 1e-7 else 1


if __name__ == "__main__":
    sys.exit(main())
