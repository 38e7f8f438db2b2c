import itertools
import pickle
import subprocess
import sys
import unittest
from typing import Any

import kform
import numpy
import scipy.sparse
from systems import random_vectors, relative_error


def torus(n: int) -> Any:
    corner = numpy.arange(n * n).reshape(n, n)
    right, up = numpy.roll(corner, -1, 0), numpy.roll(corner, -1, 1)
    across = numpy.roll(right, -1, 1)
    return numpy.stack([corner, right, across, corner, across, up], -1).reshape(-1, 3)


class Topology(unittest.TestCase):
    def test_betti_numbers_of_known_spaces(self) -> None:
        self.assertEqual(kform.SimplicialComplex(torus(9)).betti_numbers(), [1, 2, 1])
        sphere = kform.SimplicialComplex(list(itertools.combinations(range(5), 4)))
        self.assertEqual(sphere.betti_numbers(), [1, 0, 0, 1])
        mixed = kform.SimplicialComplex([[7, 8, 9]], [[9, 20], [20, 7]], [[10 ** 12]])
        self.assertEqual(mixed.betti_numbers(), [2, 1, 0])

    def test_betti_numbers_are_those_of_the_ranks(self) -> None:
        generator = numpy.random.default_rng(1)
        for _ in range(20):
            cells = kform.SimplicialComplex(generator.integers(0, 12, (30, 3)),
                                            generator.integers(0, 12, (4, 4), "u1"))
            ranks = [0, *(numpy.linalg.matrix_rank(D.toarray()) for D in cells.derivatives), 0]
            self.assertEqual(cells.betti_numbers(),
                             [len(rows) - ranks[k] - ranks[k + 1] for k, rows in enumerate(cells.simplices)])

    def test_simplices_keep_their_labels_and_ascend(self) -> None:
        triangle = kform.SimplicialComplex([[30, 10, 20]])
        self.assertEqual(triangle.simplices[1].tolist(), [[10, 20], [10, 30], [20, 30]])
        self.assertEqual((triangle.derivatives[0] @ triangle.simplices[0][:, 0]).tolist(), [10, 20, 10])
        self.assertEqual(triangle.derivatives[1].toarray().tolist(), [[1, -1, 1]])

    def test_the_parts_are_those_of_least_squares(self) -> None:
        cells = kform.SimplicialComplex(torus(12))
        D0, D1 = (D.toarray() for D in cells.derivatives)
        form = random_vectors(len(D0), 2)
        weights = [1 + numpy.arange(len(simplices)) % 3 for simplices in cells.simplices]
        diagonals = [scipy.sparse.diags(w * 1.0) for w in weights]
        for masses, w in (([], numpy.ones(len(D0))), (diagonals, weights[1])):
            parts = cells.hodge_decomposition(1, form, inner_products=masses)
            self.assertTrue(parts.converged)
            root = numpy.sqrt(w)[:, None]
            for actual, basis in ((parts.exact, D0), (parts.coexact, D1.T / root ** 2)):
                potential = numpy.linalg.lstsq(root * basis, root * form, None)[0]
                self.assertLess(relative_error(actual, basis @ potential), 1e-7)
            self.assertLess(relative_error(parts.exact + parts.coexact + parts.harmonic, form), 1e-12)
            self.assertLess(relative_error(D0 @ parts.alpha, parts.exact), 1e-10)

    def test_the_first_and_the_last_degree(self) -> None:
        cells = kform.SimplicialComplex(torus(6))
        values = random_vectors(36) + 2j
        parts = cells.hodge_decomposition(0, values)
        self.assertIsNone(parts.alpha)
        self.assertLess(relative_error(parts.harmonic, numpy.full(36, values.mean())), 1e-7)
        self.assertIsNone(cells.hodge_decomposition(2, random_vectors(72)).beta)

    def test_a_complex_can_be_pickled(self) -> None:
        cells = kform.SimplicialComplex(torus(4), [[3, 99]])
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            copy = pickle.loads(pickle.dumps(cells, protocol))
            self.assertEqual(copy.betti_numbers(), [1, 2, 1])
            self.assertEqual(copy.simplices[1].tolist(), cells.simplices[1].tolist())

    def test_derivatives_are_matrices_while_scipy_has_them(self) -> None:
        """One stand-in for a later SciPy warns of the class, and one lacks it."""
        warning = """
class csr_matrix(sparse.csr_array):
    def __init__(self, *arguments):
        warnings.warn("csr_matrix is being replaced.", DeprecationWarning, stacklevel=2)
        super().__init__(*arguments)
sparse.csr_matrix = csr_matrix"""
        removal = "for name in ('csr_matrix', 'spmatrix'): vars(sparse).pop(name, None)"
        for change, kind in ((warning, "csr_matrix"), (removal, "csr_array")):
            script = f"""
import numpy, warnings, scipy.sparse.linalg, scipy.sparse as sparse
{change}
warnings.simplefilter("error")
import kform
assert kform.solve(numpy.eye(2), [1, 2])[1].converged
print(type(kform.SimplicialComplex([[0, 1]]).derivatives[0]).__name__)"""
            self.assertEqual(subprocess.check_output([sys.executable, "-c", script], text=True), kind + "\n")

    def test_mistakes(self) -> None:
        self.assertRaisesRegex(TypeError, "integers", kform.SimplicialComplex, [[0.5, 1]])
        self.assertRaisesRegex(ValueError, "a row of", kform.SimplicialComplex, [0, 1, 2])
        self.assertRaisesRegex(ValueError, "a row of", kform.SimplicialComplex, torus(4).T)
        self.assertRaisesRegex(ValueError, "no simplices", kform.SimplicialComplex, torus(4)[:0])
        decompose = kform.SimplicialComplex(torus(4)).hodge_decomposition
        self.assertRaisesRegex(ValueError, "0 to 2", decompose, 3, [1])
        self.assertRaisesRegex(ValueError, "48 rows", decompose, 1, [1])
        self.assertRaisesRegex(ValueError, "NaN", decompose, 1, [numpy.nan] * 48)
        self.assertRaises(ValueError, decompose, 1, [1] * 48, inner_products=[scipy.sparse.identity(48)])


if __name__ == "__main__":
    unittest.main()
