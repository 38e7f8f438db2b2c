import unittest
from typing import Any

import kform
import numpy
import scipy.linalg
import scipy.sparse
from numpy.typing import NDArray
from systems import Grid, random_vectors, relative_error

GRID = Grid(5)
K, G, X = GRID.curl_curl(0), GRID.G, GRID.X
M = scipy.sparse.diags(numpy.linspace(1, 2, K.shape[0])).tocsr()


def spectrum(stiffness: Any, mass: Any) -> NDArray[Any]:
    values = scipy.linalg.eigvalsh(stiffness.toarray(), mass.toarray())
    return values[values > 1e-10 * values[-1]]


def bloch_square(cells: int, phases: tuple[float, float]) -> tuple[Any, Any]:
    """Curl-curl and the gradient, by finite differences on a periodic square."""
    one = scipy.sparse.identity(cells)
    x, y = (scipy.sparse.diags([-1, 1, numpy.exp(1j * phase)], [0, 1, 1 - cells], (cells, cells))
            for phase in phases)
    along_x, along_y = scipy.sparse.kron(x, one, "csr"), scipy.sparse.kron(one, y, "csr")
    curl = scipy.sparse.hstack([-along_y, along_x])
    return (curl.conj().T @ curl).tocsr(), scipy.sparse.vstack([along_x, along_y], "csr")


class Modes(unittest.TestCase):
    def check(self, stiffness: Any, mass: Any, found: Any, expected: NDArray[Any]) -> None:
        values, vectors, outcome = found
        self.assertTrue(outcome.converged, outcome)
        numpy.testing.assert_allclose(values, expected, 1e-8)
        loads = mass @ vectors * values
        residuals = numpy.linalg.norm(stiffness @ vectors - loads, axis=0) / numpy.linalg.norm(loads, axis=0)
        numpy.testing.assert_allclose(outcome.residuals, residuals, atol=1e-10)
        numpy.testing.assert_allclose(vectors.conj().T @ mass @ vectors, numpy.eye(len(values)), atol=1e-9)

    def test_the_lowest_and_the_nearest(self) -> None:
        exact = spectrum(K, M)
        values, vectors, outcome = kform.modes(K, M, 6, gradient=G, coordinates=X)
        self.check(K, M, (values, vectors, outcome), exact[:6])
        self.assertEqual(outcome.static_fields, 0)
        target = 1.01 * exact[8]
        nearest = numpy.sort(exact[numpy.argsort(abs(exact - target))[:3]])
        self.check(K, M, kform.modes(K, M, 3, gradient=G, coordinates=X, target=target), nearest)

    def test_an_eliminated_boundary_may_keep_its_nodes(self) -> None:
        is_inside = ((X > 0) & (X < 1)).all(axis=1)
        free = abs(G) @ is_inside > 0
        stiffness, mass = K[free][:, free], M[free][:, free]
        for nodes in (is_inside, numpy.ones_like(is_inside)):
            found = kform.modes(stiffness, mass, 3, G[free][:, nodes], X[nodes])
            self.check(stiffness, mass, found, spectrum(stiffness, mass)[:3])

    def test_bloch_phases_with_a_real_mass(self) -> None:
        for phases, static_fields in (((1.0, 0.5), 0), ((0.0, 0.0), 2)):
            stiffness, gradient = bloch_square(12, phases)
            mass = scipy.sparse.diags(numpy.linspace(1, 3, stiffness.shape[0]))
            found = kform.modes(stiffness, mass, 4, gradient, parameters={"form degree": 1})
            self.check(stiffness, mass, found, spectrum(stiffness, mass)[:4])
            self.assertEqual(found[2].static_fields, static_fields)

    def test_messages_name_the_keywords(self) -> None:
        outcome = kform.modes(K, M, 3, G, X, max_iterations=1)[2]
        self.assertEqual((outcome.converged, outcome.reason), (False, "iteration limit"))
        self.assertIn("`max_iterations`", outcome.message)
        for call, code, keyword in ((lambda: kform.modes(K, M, 0, G), "parameter", "count"),
                                    (lambda: kform.modes(K, M, 3, G, target=-1), "parameter", "target"),
                                    (lambda: kform.modes(K, M[1:, 1:], 3, G), "size", "M"),
                                    (lambda: kform.modes(K + M, M, 3, G), "matrix", "K"),
                                    (lambda: kform.modes(K, M, 3), "missing", "gradient")):
            with self.assertRaises(kform.Error) as caught:
                call()
            self.assertEqual((caught.exception.code, caught.exception.input), (code, keyword))


class Projection(unittest.TestCase):
    def check(self, project: Any, stiffness: Any, mass: Any, gradient: Any, fields: NDArray[Any]) -> None:
        projected = project @ fields
        divergence = gradient.conj().T @ mass
        self.assertLess(abs(divergence @ projected).max(), 1e-9 * abs(divergence @ fields).max())
        self.assertLess(relative_error(stiffness @ projected, stiffness @ fields), 1e-12)

    def test_it_removes_the_gradients_and_nothing_else(self) -> None:
        project = kform.divergence_free_projection(K, M, gradient=G, coordinates=X)
        self.check(project, K, M, G, random_vectors(K.shape[0], 2))
        self.check(project, K, M, G, (1 + 2j) * random_vectors(K.shape[0]))

    def test_it_takes_bloch_phases(self) -> None:
        stiffness, gradient = bloch_square(12, (1.0, 0.5))
        mass = scipy.sparse.identity(stiffness.shape[0])
        project = kform.divergence_free_projection(stiffness, mass, gradient, parameters={"form degree": 1})
        self.check(project, stiffness, mass, gradient, random_vectors(stiffness.shape[0]))


if __name__ == "__main__":
    unittest.main()
