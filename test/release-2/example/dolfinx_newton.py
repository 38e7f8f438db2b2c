#!/usr/bin/python3
"""Newton's method on the magnet of dolfinx_magnet.py, whose iron now saturates.

Each step fills the same matrix anew, so the PC recomputes its hierarchy instead of building another.

    export PETSC_OPTIONS="-dll_append PREFIX/lib/libkform_petsc.so"
    mpiexec -n 2 dolfinx_newton.py
"""

import argparse
import logging
import sys

import ufl
from dolfinx import fem
from dolfinx.fem import petsc
from petsc4py import PETSc

sys.dont_write_bytecode = True
from dolfinx_magnet import MU0, Magnet  # noqa: E402

TOLERANCE, MAX_STEPS = 1e-8, 30


def reluctivity(B: ufl.core.expr.Expr) -> ufl.core.expr.Expr:
    """H over B, in Marrocco's form. The permeability of 2,000 has halved at about 1.2 T."""
    rise = ufl.inner(B, B) ** 4
    return (1 / 2000 + (1 - 1 / 2000) * rise / (rise + 1e4)) / MU0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--size", type=float, default=0.015, help="of the cells around the core, in metres")
    parser.add_argument("--pc-type", default="kform", help="or hypre")
    parser.add_argument("--max-iterations", type=int, default=1000, help="in each step")
    options = parser.parse_args()
    logging.disable(logging.INFO)

    magnet = Magnet(1, options.size, ampere_turns=3000)
    potential = magnet.potential
    form = magnet.residual(reluctivity(ufl.curl(potential)))
    residual, jacobian = fem.form(form), fem.form(ufl.derivative(form, potential))
    A = petsc.create_matrix(jacobian)
    ksp = magnet.solver(A, options.pc_type, 1e-5, options.max_iterations)
    step = A.createVecRight()

    def residual_after(length: float) -> PETSc.Vec:
        potential.vector.axpy(-length, step)
        potential.x.scatter_forward()
        return magnet.assembled(residual)

    r = magnet.assembled(residual)
    first = r.norm()
    for number in range(1, MAX_STEPS + 1):
        A.zeroEntries()
        petsc.assemble_matrix(A, jacobian, magnet.walls)
        A.assemble()
        ksp.solve(r, step)
        if ksp.getConvergedReason() < 0:
            break
        # Halves the step while it goes far beyond the least energy along its line.
        slope, length = r.dot(step), 1.0
        r = residual_after(length)
        while r.dot(step) < -slope / 2:
            length /= 2
            r = residual_after(-length)
        PETSc.Sys.Print(f"Step {number}: {ksp.its} iterations, length {length}, "
                        f"residual {r.norm() / first:.1e}")
        if r.norm() < TOLERANCE * first:
            ksp.getPC().view()
            PETSc.Sys.Print(f"{magnet.gap_flux_density():.6f} T in the gap")
            return 0
    PETSc.Sys.Print("Newton's method has not converged.")
    return 1


if __name__ == "__main__":
    sys.exit(main())
