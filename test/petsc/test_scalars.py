"""The PC type kform without hypre's calls, on a real or a complex PETSc. PETSC_OPTIONS must load it."""

import ctypes
import sys
import unittest
from pathlib import Path
from typing import Any

import numpy
from petsc4py import PETSc
from scipy.sparse import diags, identity
from scipy.sparse.linalg import spsolve

sys.path.insert(0, str(Path(__file__).parents[1] / "python"))
from systems import interleaved, random_vectors, relative_error  # noqa: E402
from test_petsc import GRID, WORLD, blocks, composed, dense, mat, share, vec, view_of  # noqa: E402

IS_COMPLEX = numpy.issubdtype(PETSc.ScalarType, numpy.complexfloating)
EDGES = GRID.G.shape[0]
LOSSES = 4j if IS_COMPLEX else 0
MASS = 8.0
WAVE, DEFINITE = GRID.curl_curl(LOSSES - MASS), GRID.curl_curl(LOSSES + MASS)
EDDY_CURRENTS = GRID.curl_curl(30j)


def random_scalars(*shape: int) -> Any:
    real, imaginary = random_vectors(2, *shape)
    return real + 1j * imaginary if IS_COMPLEX else real


def gathered(vector: PETSc.Vec) -> Any:
    return numpy.concatenate(WORLD.allgather(vector.array))


def with_inputs(matrix: Any, more: Any = ()) -> PETSc.Mat:
    return composed(matrix, {"D0": mat(GRID.G), "Coordinates": dense(GRID.X), **dict(more)})


def wave_mass() -> PETSc.Mat:
    return mat(MASS * identity(EDGES))


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.ksp = PETSc.KSP().create()
        self.addCleanup(self.ksp.destroy)
        self.ksp.setTolerances(1e-9)
        self.pc = self.ksp.getPC()
        self.pc.setType("kform")

    def check(self, matrix: Any, most_iterations: int, operator: PETSc.Mat) -> None:
        self.ksp.setOperators(operator)
        b = random_scalars(EDGES)
        x = vec(0 * b)
        self.ksp.solve(vec(b), x)
        self.assertGreater(self.ksp.getConvergedReason(), 0)
        self.assertLessEqual(self.ksp.its, most_iterations)
        self.assertLess(relative_error(gathered(x), spsolve(matrix.tocsc(), b)), 1e-6)

    def cycle(self) -> Any:
        """What the PC makes of a fixed vector."""
        b = vec(random_scalars(EDGES))
        x = b.duplicate()
        self.pc.apply(b, x)
        return gathered(x)

    def new_cycle(self, *operators: PETSc.Mat) -> Any:
        self.ksp.reset()
        self.pc.setOperators(*operators)
        return self.cycle()


class Waves(Case):
    def test_each_set_up_reads_the_wave_mass_and_recomputes(self) -> None:
        W = wave_mass()
        A = with_inputs(WAVE, {"Wave mass": W})
        self.check(WAVE, 18, A)
        A.shift(-MASS / 2)
        W.scale(1.5)
        self.check(WAVE - MASS / 2 * identity(EDGES), 24, A)
        self.assertIn("full set-up: 1", view_of(self.pc))
        recomputed, fresh = self.cycle(), self.new_cycle(A)
        W.scale(1 / 1.5)
        stale = self.new_cycle(A)
        # A recompute keeps the prolongators, so it only comes close to a full set-up.
        self.assertLess(relative_error(recomputed, fresh), 0.1 * relative_error(recomputed, stale))

    def test_the_wave_mass_goes_with_its_matrix(self) -> None:
        self.new_cycle(with_inputs(WAVE, {"Wave mass": wave_mass()}))
        self.pc.setOperators(with_inputs(DEFINITE))
        self.assertLess(relative_error(self.cycle(), self.new_cycle(with_inputs(DEFINITE))), 1e-3)


@unittest.skipUnless(IS_COMPLEX, "PETSc is real.")
class Complex(Case):
    def test_each_kind_of_geometry_serves(self) -> None:
        geometries = [("Coordinates", blocks(GRID.X + 0j)), ("Nullspace", dense(GRID.G @ GRID.X, gap=2)),
                      ("Interpolation", mat(interleaved(GRID.interpolations())))]
        for name, geometry in geometries:
            self.ksp.reset()
            self.check(EDDY_CURRENTS, 19, composed(EDDY_CURRENTS, {"D0": mat(GRID.G), name: geometry}))
            self.assertIn("Method auto on 1-forms", view_of(self.pc))
        self.ksp.reset()
        self.pc.setCoordinates(GRID.X[share(len(GRID.X))])
        self.check(EDDY_CURRENTS, 19, composed(EDDY_CURRENTS, {"D0": mat(GRID.G)}))

    def test_cg_takes_a_matrix_without_imaginary_parts(self) -> None:
        self.ksp.setType("cg")
        self.check(GRID.curl_curl(), 14, with_inputs(GRID.curl_curl()))

    def test_two_matrices_give_the_cycle_of_the_wave_mass(self) -> None:
        of_mass = self.new_cycle(with_inputs(WAVE, {"Wave mass": wave_mass()}))
        self.assertLess(relative_error(self.new_cycle(mat(WAVE), with_inputs(DEFINITE)), of_mass), 1e-8)
        self.assertIn("shifted wave", view_of(self.pc))

    def test_the_systems_matrix_is_passed_over_without_entries_or_on_request(self) -> None:
        P = with_inputs(DEFINITE)
        alone = self.new_cycle(P)
        without_entries = PETSc.Mat().createTranspose(mat(WAVE))
        self.assertLess(relative_error(self.new_cycle(without_entries, P), alone), 1e-8)
        self.pc.setUseAmat(False)
        self.assertLess(relative_error(self.new_cycle(mat(WAVE), P), alone), 1e-8)

    def test_the_transpose_does_not_conjugate(self) -> None:
        self.pc.setOperators(with_inputs(EDDY_CURRENTS))
        u, v = (vec(column) for column in random_scalars(2, EDGES))
        image, transposed = u.duplicate(), u.duplicate()
        self.pc.apply(u, image)
        self.pc.applyTranspose(v, transposed)
        self.assertLess(abs(v.tDot(image) - transposed.tDot(u)), 1e-10 * abs(v.tDot(image)))

    def test_columns_with_gaps_are_applied_as_each_alone(self) -> None:
        self.pc.setOperators(with_inputs(EDDY_CURRENTS))
        B = random_scalars(EDGES, 3)
        for gaps in ((0, 0), (2, 5)):
            X = dense(0 * B + 1, gaps[1])
            self.pc.matApply(dense(B, gaps[0]), X)
            for column, b in enumerate(B.T):
                x = vec(0 * b)
                self.pc.apply(vec(b), x)
                self.assertLess((X.getColumnVector(column) - x).norm(), 1e-12 * x.norm())

    def test_several_right_sides_are_solved_in_one_call(self) -> None:
        self.ksp.setOperators(with_inputs(EDDY_CURRENTS))
        B = random_scalars(EDGES, 3)
        given, X = dense(B, 0), dense(0 * B, 0)
        # petsc4py 3.18 does not wrap it.
        handles = (ctypes.c_void_p(item.handle) for item in (self.ksp, given, X))
        self.assertEqual(ctypes.CDLL(PETSc.__file__).KSPMatSolve(*handles), 0)
        for column, b in enumerate(B.T):
            expected = spsolve(EDDY_CURRENTS.tocsc(), b)
            self.assertLess(relative_error(gathered(X.getColumnVector(column)), expected), 1e-6)

    def test_a_complex_gradient_is_taken(self) -> None:
        self.check(EDDY_CURRENTS, 37, with_inputs(EDDY_CURRENTS, {"D0": mat((0.8 + 0.6j) * GRID.G)}))

    def test_an_imaginary_part_on_one_rank_is_an_error_on_all(self) -> None:
        def last_row_turned(matrix: Any) -> Any:
            return diags([1] * (matrix.shape[0] - 1) + [1j]) @ matrix

        mistakes = [("Coordinates", blocks(last_row_turned(GRID.X))),
                    ("Nullspace", dense(last_row_turned(GRID.G @ GRID.X))),
                    ("Interpolation", mat(last_row_turned(interleaved(GRID.interpolations()))))]
        for name, given in mistakes:
            self.pc.setOperators(with_inputs(EDDY_CURRENTS, {name: given}))
            with self.assertRaises(PETSc.Error) as caught:
                self.pc.setUp()
            self.assertRegex(WORLD.bcast(str(caught.exception)), f"{name} has an imaginary part")
        self.check(EDDY_CURRENTS, 19, with_inputs(EDDY_CURRENTS))


if __name__ == "__main__":
    unittest.main()
