"""The sweep's own parts, against identities and dense algebra. These tests need no KForm."""

import unittest
from types import SimpleNamespace
from typing import Iterator

import cases
import numpy
from dice import Dice
from direct import Direct, gauged_unknowns, norm
from elements import Array, Elements, on_boxes, on_simplices
from judge import is_easy, verdict_on
from meshes import split_boxes
from numpy.testing import assert_allclose
from problems import Operator, Problem, draw_boundary, precise

RANDOM = numpy.random.default_rng(1)
TICKS = numpy.array([0, 0.1, 0.5, 1])


def boxes_around_a_hole(dimension: int) -> Array:
    boxes = numpy.argwhere(numpy.ones([3] * dimension))
    return boxes[(boxes[:, :2] != 1).any(1)]


def all_elements() -> Iterator[Elements]:
    for dimension in (2, 3):
        ticks, boxes = [TICKS] * dimension, boxes_around_a_hole(dimension)
        yield on_simplices(*split_boxes(Dice(0), ticks, boxes)[:2], RANDOM)
        for order in range(1, 6 - dimension):
            yield on_boxes(ticks, boxes, order, RANDOM)


def ones(elements: Elements) -> Array:
    return numpy.ones(len(elements.spaces[0].unknowns))


class TheElements(unittest.TestCase):
    def test_linear_forms_have_their_derivatives_and_constant_ones_their_norms(self) -> None:
        for elements in all_elements():
            volume = elements.spaces[0].mass(ones(elements)).sum()
            for space in elements.spaces:
                gram = space.extents.T @ space.mass(ones(elements)) @ space.extents
                assert_allclose(gram, volume * numpy.eye(len(gram)), atol=1e-12)
            for k, (space, above) in enumerate(zip(elements.spaces, elements.spaces[1:])):
                # d(x dy ^ ...) = dx ^ dy ^ ..., where the first form has the last k axes.
                linear = space.centres[:, -k - 1] * space.extents[:, -1]
                assert_allclose(elements.derivative(k) @ linear, above.extents[:, -1], atol=1e-14)

    def test_the_embedding_commutes_and_gives_the_lowest_orders_matrix(self) -> None:
        high, low = (on_boxes([TICKS] * 3, boxes_around_a_hole(3), order, RANDOM) for order in (2, 1))
        P = [fine.map_from(*rest) for fine, *rest in zip(high.spaces, low.spaces, high.embeddings)]
        for k in range(3):
            self.assertLess(abs(high.derivative(k) @ P[k] - P[k + 1] @ low.derivative(k)).max(), 1e-14)
            fine, coarse = (elements.matrix(k, ones(low), ones(low)) for elements in (high, low))
            self.assertLess(abs(P[k].T @ fine @ P[k] - coarse).max(), 1e-13 * coarse.max())

    def test_the_interpolation_reproduces_a_gradient(self) -> None:
        for elements in all_elements():
            axes = RANDOM.standard_normal([len(elements.derivatives)] * 2)
            nodes = elements.spaces[0].centres @ axes
            field = sum(part @ axis for part, axis in zip(elements.interpolations(axes), nodes.T))
            assert_allclose(field, elements.derivative(0) @ (nodes ** 2).sum(1) / 2, atol=1e-12)


class TheDirectSolve(unittest.TestCase):
    def test_the_gauge_keeps_as_many_unknowns_as_the_rank(self) -> None:
        for seed, elements in enumerate(all_elements()):
            for k in range(len(elements.derivatives)):
                A = Operator(elements, k, ones(elements), 1.0 * (RANDOM.random(len(ones(elements))) < 0.05))
                is_fixed, dense = draw_boundary(Dice(seed, k), elements, k), A.assembled().toarray()
                kept = gauged_unknowns(Problem(A, 0 * dense[0], is_fixed, 0 * dense[0]))
                for rows in (kept, ~is_fixed):
                    eigenvalues = numpy.linalg.eigvalsh(dense[rows][:, rows])
                    self.assertEqual((eigenvalues > 1e-12 * dense.max()).sum(), len(kept))

    def test_refinement_recovers_what_a_tiny_mass_hides_from_the_factors(self) -> None:
        elements = on_boxes([TICKS] * 3, boxes_around_a_hole(3), 1, RANDOM)
        A = Operator(elements, 1, ones(elements), 1e-9 * ones(elements))
        x = RANDOM.standard_normal(A.space.size)
        direct = Direct(Problem(A, A(precise(x)), numpy.zeros(len(x), bool), 0 * x), A.assembled())
        # The error is the rounding of long double times the condition, and its digits depend on the BLAS.
        self.assertLess(direct.errors(x)["field"], 1e-7)
        self.assertGreater(direct.errors(direct.solution)["field"], 100 * direct.errors(x)["field"])


class TheJudge(unittest.TestCase):
    def test_each_case_holds_the_system_of_its_problem_and_each_fault_is_found(self) -> None:
        outcome = SimpleNamespace(reason="", iterations=1, residual=0, message="")
        for case in map(cases.draw, range(20)):
            x = case.direct.solution[case.rows]
            scaled = (case.A @ x - case.b) / abs(case.A).max(1).toarray().ravel()
            self.assertLess(norm(scaled), 1e-12 * norm(x), case)
            if not is_easy(case):
                continue
            for factor, converged, fault in ((1, True, ""), (1 + 1e-7, True, ""), (1.01, True, "wrong"),
                                             (numpy.nan, False, "not finite"),
                                             (1, False, "gave up" if case.method == "auto" else "")):
                outcome.converged = converged
                self.assertEqual(verdict_on(case, factor * x, outcome).fault, fault, case)


if __name__ == "__main__":
    unittest.main()
