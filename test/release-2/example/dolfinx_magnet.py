#!/usr/bin/python3
"""The field of an iron core with an air gap, by DOLFINx. AMS and KForm differ in the PC's type alone.

    export PETSC_OPTIONS="-dll_append PREFIX/lib/libkform_petsc.so"
    mpiexec -n 2 dolfinx_magnet.py --degree 2 --pc-type hypre kform
"""

import argparse
import logging
import sys
import time

import gmsh
import numpy
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from dolfinx.io import gmshio
from mpi4py import MPI
from petsc4py import PETSc

sys.dont_write_bytecode = True
from export_dolfinx import between, function_space  # noqa: E402

MU0 = 4e-7 * numpy.pi
AIR, IRON, GAP = 1, 2, 3
# In metres. The core is a square frame. Its leg at x = -LEG is in the coil, and that at x = LEG has the gap.
LEG, WIDTH, GAP_LENGTH = 0.045, 0.024, 0.001
COIL_RADII, COIL_LENGTH = (0.02, 0.03), 0.05


def core_in_air(size: float) -> tuple[mesh.Mesh, mesh.MeshTagsMetaClass]:
    def size_at(_dimension: int, _tag: int, x: float, y: float, z: float, *_rest: float) -> float:
        return size + 0.4 * max(0, abs(x) - 0.075, abs(y) - 0.06, abs(z) - 0.03)

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    if MPI.COMM_WORLD.rank == 0:
        def box(x: float, y: float, z: float, centre: float = 0) -> tuple[int, int]:
            return 3, gmsh.model.occ.addBox(centre - x / 2, -y / 2, -z / 2, x, y, z)

        # Each solid takes its place from those before it.
        outer, inner = 2 * LEG + WIDTH, 2 * LEG - WIDTH
        solids = [(AIR, box(0.6, 0.6, 0.6)), (IRON, box(outer, outer, WIDTH)),
                  (AIR, box(inner, inner, WIDTH)), (GAP, box(WIDTH, GAP_LENGTH, WIDTH, LEG))]
        _, pieces = gmsh.model.occ.fragment([solids[0][1]], [solid for _, solid in solids[1:]])
        gmsh.model.occ.synchronize()
        region_of = {tag: region for (region, _), parts in zip(solids, pieces) for _, tag in parts}
        for region in (AIR, IRON, GAP):
            gmsh.model.addPhysicalGroup(3, [tag for tag in region_of if region_of[tag] == region], region)
        gmsh.model.mesh.setSizeCallback(size_at)
        gmsh.model.mesh.generate(3)
    cells, regions, _ = gmshio.model_to_mesh(gmsh.model, MPI.COMM_WORLD, 0)
    gmsh.finalize()
    return cells, regions


class Magnet:
    """The vector potential in Nédélec elements, with no flux through the walls and without a gauge."""

    def __init__(self, degree: int, size: float, ampere_turns: float) -> None:
        self.degree = degree
        self.cells, regions = core_in_air(size)
        self.space = function_space(self.cells, ("N1curl", degree))
        self.potential = fem.Function(self.space)
        self.dx = ufl.Measure("dx", self.cells, subdomain_data=regions,
                              metadata={"quadrature_degree": 2 * degree})
        self.cells.topology.create_connectivity(2, 3)
        fixed = fem.locate_dofs_topological(self.space, 2, mesh.exterior_facet_indices(self.cells.topology))
        self.walls = [fem.dirichletbc(fem.Function(self.space), fixed)]

        # The coil's current is the curl of this field, so its load is in the range of the singular matrix.
        x, y, z = ufl.SpatialCoordinate(self.cells)
        enclosed = (COIL_RADII[1] - ufl.sqrt((x + LEG) ** 2 + z ** 2)) / (COIL_RADII[1] - COIL_RADII[0])
        turns = ufl.conditional(abs(y) < COIL_LENGTH / 2, ufl.max_value(0, ufl.min_value(1, enclosed)), 0)
        self.coil = ufl.as_vector([0, fem.Constant(self.cells, ampere_turns / COIL_LENGTH) * turns, 0])

    def residual(self, iron_reluctivity: ufl.core.expr.Expr) -> ufl.Form:
        B, curl = ufl.curl(self.potential), ufl.curl(ufl.TestFunction(self.space))
        return (ufl.inner(B, curl) / MU0 * self.dx((AIR, GAP))
                + iron_reluctivity * ufl.inner(B, curl) * self.dx(IRON)
                - ufl.inner(self.coil, curl) * self.dx)

    def assembled(self, residual: fem.FormMetaClass) -> PETSc.Vec:
        vector = petsc.assemble_vector(residual)
        vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        petsc.set_bc(vector, self.walls)
        return vector

    def gap_flux_density(self) -> float:
        flux = fem.assemble_scalar(fem.form(ufl.curl(self.potential)[1] * self.dx(GAP)))
        return -self.cells.comm.allreduce(flux) / (GAP_LENGTH * WIDTH ** 2)

    def solver(self, A: PETSc.Mat, pc_type: str, tolerance: float, max_iterations: int) -> PETSc.KSP:
        """All but the type is what AMS needs. KForm passes over the calls that it has no use for."""
        nodes = function_space(self.cells, ("Lagrange", self.degree))
        gradient = between("discrete_gradient", nodes, self.space)
        gradient.assemble()
        ksp = PETSc.KSP().create(self.cells.comm)
        ksp.setOperators(A)
        ksp.setType("cg")
        ksp.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
        ksp.setTolerances(rtol=tolerance, max_it=max_iterations)
        pc = ksp.getPC()
        pc.setType(pc_type)
        pc.setHYPREType("ams")
        pc.setHYPREDiscreteGradient(gradient)
        if self.degree == 1:
            pc.setCoordinates(nodes.tabulate_dof_coordinates()[:nodes.dofmap.index_map.size_local])
        else:
            vectors = ufl.VectorElement("Lagrange", self.cells.ufl_cell(), self.degree)
            interpolation = between("interpolation_matrix", function_space(self.cells, vectors), self.space)
            interpolation.assemble()
            pc.setHYPRESetInterpolations(3, ND_Pi_Full=interpolation)
            PETSc.Options()["pc_hypre_ams_cycle_type"] = 1
        pc.setHYPRESetBetaPoissonMatrix(None)
        PETSc.Options()["pc_hypre_ams_print_level"] = 0
        ksp.setFromOptions()
        return ksp


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--degree", type=int, default=1)
    parser.add_argument("--size", type=float, default=0.015, help="of the cells around the core, in metres")
    parser.add_argument("--pc-type", nargs="+", default=["kform"], help="kform, hypre or both")
    parser.add_argument("--max-iterations", type=int, nargs="+", default=[1000, 1000], help="for each type")
    options = parser.parse_args()
    logging.disable(logging.INFO)

    magnet = Magnet(options.degree, options.size, ampere_turns=500)
    residual = magnet.residual(1 / (2000 * MU0))
    A = petsc.assemble_matrix(fem.form(ufl.derivative(residual, magnet.potential)), magnet.walls)
    A.assemble()
    b = -magnet.assembled(fem.form(residual))

    fields = []
    for pc_type, max_iterations in zip(options.pc_type, options.max_iterations):
        ksp = magnet.solver(A, pc_type, 1e-8, max_iterations)
        start = time.perf_counter()
        ksp.solve(b, magnet.potential.vector)
        seconds = time.perf_counter() - start
        magnet.potential.x.scatter_forward()
        fields.append(magnet.gap_flux_density())
        PETSc.Sys.Print(f"{pc_type}: {A.size[0]} unknowns, {ksp.its} iterations, {seconds:.2f} s, "
                        f"{fields[-1]:.6f} T in the gap")
        if ksp.getConvergedReason() < 0:
            return 1
        ksp.destroy()
    return 0 if numpy.allclose(fields, fields[0], rtol=1e-6) else 1


if __name__ == "__main__":
    sys.exit(main())
