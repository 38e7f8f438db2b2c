"""Assembles a half-wave dipole along z for waves.py, with Gmsh and DOLFINx. The unit is the wavelength.

The system is A = K - W + iB for the time factor exp(iwt). The dipole's arms and the outer walls are perfect
conductors, and a current across the gap between the arms is the source. It lies in one of these domains:

open    A cube of air, with a perfectly matched layer (PML) around it.
half    The upper half of that, over a ground plane, where the dipole's upper arm is a monopole.
flat    The same with air that is one wavelength high at any width.
cavity  A closed box with the sides 1 : 0.9 : 0.8, whose filling has small losses.
"""

import argparse
import logging
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import gmsh
import numpy
import scipy.sparse
import ufl
from dolfinx import fem, io, mesh
from dolfinx.fem import petsc
from export_high_order import auxiliary_inputs, function_space
from mpi4py import MPI
from wave_files import save

gmshio = getattr(io, "gmsh", None) or import_module("dolfinx.io.gmshio")

WAVE_NUMBER = 2 * numpy.pi
# The arms are square rods, and the gap between them is a cube.
LENGTH, WIDTH = 0.47, 0.02
# Away from the metal, the cells grow from the rods' width by this share of the distance.
GRADING = 0.5
# The PML stretches each axis by 1 - i STRETCH (depth / THICKNESS)^2. At normal incidence it then reflects
# exp(-2 k STRETCH THICKNESS / 3) = 0.2 % of the amplitude, apart from the discretisation's error.
THICKNESS, STRETCH = 0.5, 3.0
LOSS_TANGENT = 1e-3


def air_of(domain: str, wavelengths: float) -> Any:
    """Half the sides of the air's box, which is centred on the feed."""
    if domain == "flat":
        return numpy.array([wavelengths / 2, wavelengths / 2, 1])
    return wavelengths / 2 * numpy.array([1, 0.9, 0.8] if domain == "cavity" else [1, 1, 1])


def meshed(domain: str, wavelengths: float, cells: float) -> mesh.Mesh:
    def box(corner: Any) -> tuple[int, int]:
        x, y, z = corner
        bottom = 0 if domain in ("half", "flat") else -z
        return 3, gmsh.model.occ.addBox(-x, -y, bottom, 2 * x, 2 * y, z - bottom)

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    air, rod = air_of(domain, wavelengths), numpy.array([WIDTH, WIDTH, LENGTH]) / 2
    boxes = [box(air)] if domain == "cavity" else [box(air + THICKNESS), box(air)]
    around, _ = gmsh.model.occ.cut(boxes, [box(rod)])
    volumes, _ = gmsh.model.occ.fragment(around, [box([WIDTH / 2] * 3)])
    gmsh.model.occ.synchronize()
    gmsh.model.addPhysicalGroup(3, [tag for _, tag in volumes])

    sizes = gmsh.model.mesh.field.add("Box")
    settings = dict(VIn=WIDTH, VOut=1 / cells, Thickness=(1 / cells - WIDTH) / GRADING)
    for axis, reach in zip("XYZ", rod):
        settings.update({f"{axis}Min": -reach, f"{axis}Max": reach})
    for name, value in settings.items():
        gmsh.model.mesh.field.setNumber(sizes, name, value)
    gmsh.model.mesh.field.setAsBackgroundMesh(sizes)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.model.mesh.generate(3)
    result = gmshio.model_to_mesh(gmsh.model, MPI.COMM_SELF, 0)[0]
    gmsh.finalize()
    return result


def stiffness_and_mass(space: fem.FunctionSpace, degree: int, air: Any, stretch: float,
                       condition: Any) -> list[scipy.sparse.csr_matrix]:
    """K and W with the PML's tensors: s_x s_y s_z / s_j^2 along the axis j for W, and its inverse for K.

    DOLFINx is real here, so the tensors are in polar form, and constants choose one part of one matrix.
    """
    grid = space.mesh
    x, reach = ufl.SpatialCoordinate(grid), fem.Constant(grid, air)
    chosen, strength = fem.Constant(grid, numpy.zeros((2, 2))), fem.Constant(grid, stretch)
    depths = [(abs(x[j]) - reach[j]) / THICKNESS for j in range(3)]
    damping = [strength * ufl.conditional(ufl.gt(depth, 0), depth ** 2, 0) for depth in depths]
    moduli, angles = [ufl.sqrt(1 + d ** 2) for d in damping], [-ufl.atan(d) for d in damping]
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    terms = []
    for j in range(3):
        modulus, angle = moduli[j - 1] * moduli[j - 2] / moduli[j], angles[j - 1] + angles[j - 2] - angles[j]
        cos, sin = ufl.cos(angle), ufl.sin(angle)
        terms += [(chosen[0, 0] * cos - chosen[0, 1] * sin) / modulus * ufl.curl(u)[j] * ufl.curl(v)[j],
                  (chosen[1, 0] * cos + chosen[1, 1] * sin) * modulus * WAVE_NUMBER ** 2 * u[j] * v[j]]
    form = fem.form(sum(terms) * ufl.dx(degree=2 * degree))

    def part(term: int, is_imaginary: int) -> Any:
        chosen.value[:] = 0
        chosen.value[term, is_imaginary] = 1
        matrix = petsc.assemble_matrix(form, bcs=[condition], diagonal=float(chosen.value[0, 0]))
        matrix.assemble()
        rows = matrix.getValuesCSR()
        matrix.destroy()
        return rows

    matrices = []
    for term in range(2):
        offsets, columns, real = part(term, 0)
        matrices.append(scipy.sparse.csr_matrix((real + 1j * part(term, 1)[2], columns, offsets)))
    return matrices


def feed_load(space: fem.FunctionSpace, condition: Any) -> Any:
    """-ik J for a unit current through the gap."""
    x = ufl.SpatialCoordinate(space.mesh)
    density: Any = 1 / WIDTH ** 2
    for j in range(3):
        density = ufl.conditional(ufl.lt(abs(x[j]), WIDTH / 2), density, 0)
    load = petsc.assemble_vector(fem.form(density * ufl.TestFunction(space)[2] * ufl.dx(degree=2)))
    petsc.set_bc(load, [condition])
    return -1j * WAVE_NUMBER * load.array


def assembled(domain: str, degree: int, wavelengths: float, cells: float) -> dict[str, Any]:
    grid = meshed(domain, wavelengths, cells)
    space = function_space(grid, ("N1curl", degree))
    walls = mesh.locate_entities_boundary(grid, 2, lambda points: numpy.full(points.shape[1], True))
    condition = fem.dirichletbc(fem.Function(space), fem.locate_dofs_topological(space, 2, walls))
    is_closed = domain == "cavity"
    A, W = stiffness_and_mass(space, degree, air_of(domain, wavelengths), 0.0 if is_closed else STRETCH,
                              condition)
    # K and W share their pattern. A difference of the matrices would drop its zeros.
    A.data -= (1 - 1j * LOSS_TANGENT) * W.data if is_closed else W.data
    return dict(A=A, b=feed_load(space, condition), wave_mass=W.real if is_closed else W,
                **auxiliary_inputs(space, degree))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("domain", choices=["open", "half", "flat", "cavity"])
    parser.add_argument("degree", type=int, choices=[1, 2])
    parser.add_argument("wavelengths", type=float, help="across the air, without the PML")
    parser.add_argument("cells", type=float, help="to a wavelength, away from the metal")
    parser.add_argument("file", type=Path)
    options = parser.parse_args()
    if 2 * air_of(options.domain, options.wavelengths).min() <= LENGTH + 2 * WIDTH:
        sys.exit(f"The dipole does not fit into {options.wavelengths:g} wavelengths. Give at least 0.7.")
    if not 0 < options.cells < 1 / WIDTH:
        sys.exit(f"Give more than 0 cells to a wavelength, and fewer than the metal's {1 / WIDTH:g}.")
    logging.disable(logging.WARNING)  # The compiler of forms reports each step.
    save(options.file, assembled(options.domain, options.degree, options.wavelengths, options.cells))


if __name__ == "__main__":
    main()
