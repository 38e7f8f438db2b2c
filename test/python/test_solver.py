import tempfile
import unittest
from pathlib import Path
from typing import Any

import kform
import numpy
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, cg, spsolve
from systems import Grid, interleaved, random_vectors, relative_error

GRID = Grid(6)
A, G, X = GRID.curl_curl(), GRID.G, GRID.X
b = random_vectors(A.shape[0])


class Solve(unittest.TestCase):
    def check(self, matrix: Any, right_side: Any, most_iterations: int, **inputs: Any) -> None:
        x, outcome = kform.solve(matrix, right_side, **{"gradient": G, "coordinates": X, **inputs})
        self.assertTrue(outcome.converged, outcome)
        self.assertLessEqual(outcome.iterations, most_iterations)
        dense = matrix.toarray() if scipy.sparse.issparse(matrix) else matrix
        self.assertLess(relative_error(x, numpy.linalg.solve(dense, right_side)), 1e-6)

    def test_any_format_and_type(self) -> None:
        wide = A.copy()
        wide.indices, wide.indptr = A.indices.astype(numpy.int64), A.indptr.astype(numpy.int64)
        for matrix in (A, A.tocoo(), A.tocsc(), A.tobsr(), scipy.sparse.csr_array(A), A.astype(int),
                       A.toarray(), wide):
            self.check(matrix, b, 12)
        self.check(A, list(b), 13, gradient=G.astype(numpy.int8), coordinates=numpy.asfortranarray(X, "f4"))
        self.check(A, b, 12, gradient=G.astype(complex), coordinates=X.tolist())

    def test_columns_and_complex_right_sides(self) -> None:
        columns = random_vectors(len(b), 4)
        for right_side in (columns, columns[:, ::2], b[:, None], b + 1j * b[::-1], columns.view(complex)):
            self.check(A, right_side, 13)

    def test_an_imaginary_part_of_rounding_is_not_outside_the_range(self) -> None:
        K = GRID.curl_curl(0)
        source = K @ b + 1e-16j * b
        x, outcome = kform.solve(K, source, G, X)
        self.assertTrue(outcome.converged)
        self.assertLess(relative_error(K @ x, source), 1e-8)
        self.assertEqual(kform.diagnose(K, source, G, X).problems, [])
        with self.assertRaisesRegex(kform.Error, "outside the range"):
            kform.solve(K, K @ b + 1e-3j * b, G, X)

    def test_complex_systems_and_waves(self) -> None:
        self.check(GRID.curl_curl(3j), b, 23)
        self.check(GRID.curl_curl(1 - 3j), random_vectors(len(b), 4).view(complex), 20)
        self.check(GRID.curl_curl(-12), b, 20, preconditioner_matrix=GRID.curl_curl(12))
        for stand_in in (12, 12 + 1j):
            self.check(GRID.curl_curl(-12 + 1j), b, 25, preconditioner_matrix=GRID.curl_curl(stand_in))

    def test_a_complex_gradient_gives_a_hermitian_preconditioner(self) -> None:
        turns = scipy.sparse.diags(numpy.exp(0.5j * numpy.arange(len(b)) / len(b)))
        turned = (turns @ A @ turns.conj()).tocsr()
        self.check(turned, b, 15, gradient=turns @ G)
        self.check(turned, b, 15, gradient=None, derivatives=[turns @ G])
        M = kform.preconditioner(turned, turns @ G, X)
        v = random_vectors(len(b), 2).copy().view(complex).ravel()
        self.assertLess(relative_error(M @ (1j * v), 1j * (M @ v)), 1e-10)
        self.assertLess(relative_error(M.H @ v, M @ v), 1e-10)

    def test_a_wave_mass_follows_the_frequency(self) -> None:
        def mass(size: complex) -> Any:
            return GRID.curl_curl(size) - GRID.curl_curl(0)

        solver = kform.Solver(GRID.curl_curl(4j - 3), G, X, wave_mass=mass(3))
        for size in (12, 30, 45):
            wave = GRID.curl_curl(4j - size)
            solver.recompute(wave, wave_mass=mass(size + 0j))
            x, outcome = solver.solve(b)
            with_matrix = kform.solve(wave, b, G, X, preconditioner_matrix=GRID.curl_curl(size))[1]
            self.assertLessEqual(outcome.iterations, min(100, with_matrix.iterations + 2))
            self.assertLess(numpy.linalg.norm(wave @ x - b), 2e-8 * numpy.linalg.norm(b))
        with self.assertRaisesRegex(kform.Error, "3 by 3"):
            solver.recompute(wave, wave_mass=scipy.sparse.eye(3))
        with self.assertRaisesRegex(kform.Error, "negative diagonal") as caught:
            kform.Solver(A, G, X, wave_mass=scipy.sparse.diags(-A.diagonal() * (numpy.arange(len(b)) % 2)))
        self.assertEqual(caught.exception.input, "wave_mass")
        for stand_in in (None, GRID.curl_curl(45)):
            solver.recompute(wave, stand_in)
            self.assertLessEqual(solver.solve(b)[1].iterations, outcome.iterations + 2)
        with self.assertRaisesRegex(TypeError, "wave_mass is complex and A is real"):
            kform.Solver(A, G, X, wave_mass=mass(1j))

    def test_what_stands_for_the_coordinates(self) -> None:
        self.check(A, b, 12, coordinates=None, nullspace=G @ X)
        self.check(A, b, 12, coordinates=None, interpolation=GRID.interpolations())
        self.check(A, b, 12, coordinates=None, interpolation=interleaved(GRID.interpolations()))
        self.check(A, b, 11, coordinates=None)

    def test_faces_and_nodes(self) -> None:
        self.check(GRID.grad_div(), random_vectors(GRID.C.shape[0]), 12, curl=GRID.C)
        self.check(G.T @ G + scipy.sparse.identity(len(X)), X[:, 0], 6, gradient=None, coordinates=None)

    def test_the_face_interpolation_whole_or_by_axes(self) -> None:
        parts = GRID.interpolations(2)
        for given in (parts, interleaved(parts)):
            solver = kform.Solver(GRID.grad_div(), G, curl=GRID.C, face_interpolation=given)
            self.assertEqual(solver.summary.method, "ksa")
        with self.assertRaisesRegex(kform.Error, "Face interpolation is `face_interpolation`") as caught:
            kform.Solver(GRID.grad_div(), G, curl=GRID.C, face_interpolation=G)
        self.assertEqual(caught.exception.input, "face_interpolation")

    def test_the_whole_complex_in_one_list(self) -> None:
        derivatives = [G, GRID.C, GRID.D]
        self.check(A, b, 12, gradient=None, derivatives=derivatives)
        M = kform.preconditioner(GRID.grad_div(), derivatives=derivatives)
        self.assertEqual(M.summary.form_degree, 2)
        self.assertEqual(kform.diagnose(A, derivatives=derivatives).problems, [])
        self.assertIn("`derivatives[0]`", kform.diagnose(A, derivatives=[G.T]).problems[0])

    def test_the_inputs_stay_as_they_were(self) -> None:
        reversed_rows = scipy.sparse.csr_matrix((A.data[::-1], A.indices[::-1], A.nnz - A.indptr[::-1]))[::-1]
        arrays = [reversed_rows.indices, reversed_rows.data, b, numpy.ones_like(b)]
        copies = [array.copy() for array in arrays]
        x, _ = kform.solve(reversed_rows, b, G, X, x0=arrays[3])
        self.assertLess(relative_error(A @ x, b), 1e-6)
        for array, copy in zip(arrays, copies):
            numpy.testing.assert_array_equal(array, copy)

    def test_of_several_right_sides_the_outcome_is_the_worst(self) -> None:
        exact = kform.solve(A, b, G, X, tolerance=1e-18)[0]
        solver = kform.Solver(A, G, X, tolerance=1e-18, max_iterations=8)
        at_floor = solver.solve(b, exact)[1]
        self.assertEqual(at_floor.reason, "rounding")
        assert at_floor.backward_error is not None
        self.assertLess(at_floor.backward_error, 1e-15)
        both = solver.solve(numpy.stack([b, b], 1), numpy.stack([exact, 0 * b], 1))[1]
        self.assertEqual(both.reason, "iteration limit")
        assert both.backward_error is not None
        self.assertGreater(both.backward_error, 1e-13)
        self.assertIsNone(kform.solve(A, b, G, X)[1].backward_error)

    def test_the_preconditioner_of_scaled_rows_has_its_own_transpose(self) -> None:
        scales, u, v = numpy.random.default_rng(3).uniform(1, 50, (3, len(b)))
        M = kform.preconditioner(A.multiply(scales[:, None]), G, X, parameters={"problem: symmetric": False})
        self.assertAlmostEqual(u @ M.matvec(v) / (v @ M.rmatvec(u)), 1)
        self.assertNotAlmostEqual(u @ M.matvec(v) / (v @ M.matvec(u)), 1)

    def test_a_solve_that_is_cut_short_says_so(self) -> None:
        x, outcome = kform.solve(A, b, G, X, max_iterations=2, tolerance=1e-12)
        self.assertEqual((outcome.converged, outcome.reason, len(outcome.history)),
                         (False, "iteration limit", 3))
        self.assertAlmostEqual(outcome.residual, relative_error(A @ x, b))
        self.assertIn("1e-12", str(outcome))

    def test_parameters_override_the_file(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "settings.xml")
            path.write_text('<ParameterList><Parameter name="method" type="string" value="csa"/>'
                            '<Parameter name="max levels" type="int" value="1"/></ParameterList>')
            parameters = {"max levels": 2, "check: derivatives": False}
            summary = kform.Solver(A, G, X, xml=path, parameters=parameters).summary
        self.assertEqual((summary.method, len(summary.rows)), ("csa", 2))


class Sequences(unittest.TestCase):
    def test_time_steps_start_from_the_earlier_ones(self) -> None:
        mass, loads = A - GRID.curl_curl(0), [numpy.sin(0.3 * step) * b for step in range(1, 31)]
        x, expected, iterations = 0 * b, 0 * b, []
        solver = kform.Solver(A, gradient=G, coordinates=X, parameters={"solver: relative to": "right side"})
        for load in loads:
            x, outcome = solver.solve(mass @ x + load, x)
            expected = spsolve(A.tocsc(), mass @ expected + load)
            self.assertLess(relative_error(x, expected), 1e-5)
            iterations.append(outcome.iterations)
        self.assertLessEqual(max(iterations[-10:]), iterations[0] / 3)
        self.assertIn("recycles", str(solver.summary))


class Preconditioner(unittest.TestCase):
    def test_it_serves_scipys_cg_and_recomputes(self) -> None:
        M = kform.preconditioner(A, gradient=G, coordinates=X)
        self.assertIsInstance(M, LinearOperator)
        for recomputes, matrix in enumerate((A, GRID.curl_curl(2))):
            self.assertEqual(M.summary.recomputes, recomputes)
            x, failure = cg(matrix, b, M=M, atol=0, maxiter=8)
            self.assertEqual(failure, 0)
            self.assertLess(relative_error(x, spsolve(matrix.tocsc(), b)), 1e-4)
            M.recompute(GRID.curl_curl(2))

    def test_it_is_linear_and_has_its_adjoint(self) -> None:
        u, v = random_vectors(2, 2 * len(b)).view(complex)
        for mass, stand_in in ((1, None), (3j, None), (-12 + 1j, GRID.curl_curl(12))):
            M = kform.preconditioner(GRID.curl_curl(mass), G, X, preconditioner_matrix=stand_in)
            self.assertLess(relative_error(M @ (1j * u + v), 1j * (M @ u) + M @ v), 1e-10)
            self.assertLess(abs(numpy.vdot(u, M @ v) / numpy.vdot(M.H @ u, v) - 1), 1e-6)
            # Columns that share a sweep are summed in another order.
            self.assertLess(relative_error((M @ numpy.c_[u, v])[:, 1], M @ v), 1e-10)


class Diagnose(unittest.TestCase):
    def test_a_source_with_divergence(self) -> None:
        singular = GRID.curl_curl(0)
        found = kform.diagnose(singular, gradient=G, coordinates=X)
        self.assertEqual((found.problems, found.massless_potentials, found.right_side_in_kernel),
                         ([], len(X), None))
        gradient = G @ X[:, 0]
        found = kform.diagnose(singular, gradient + singular @ b, gradient=G, coordinates=X)
        share = numpy.linalg.norm(gradient) / numpy.linalg.norm(gradient + singular @ b)
        self.assertTrue(share / 10 < (found.right_side_in_kernel or 0) <= share)
        self.assertIn("Problem:", str(found))

    def test_a_gradient_that_does_not_fit(self) -> None:
        found = kform.diagnose(A, gradient=G.T, coordinates=X)
        self.assertIs(found.derivatives_fit, False)
        self.assertIn("`gradient`", found.problems[0])


if __name__ == "__main__":
    unittest.main()
