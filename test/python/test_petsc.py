"""The PC type kform, on any number of ranks. PETSC_OPTIONS must load the library."""

import ctypes
import os
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any

import numpy
from mpi4py import MPI
from petsc4py import PETSc
from scipy.sparse.linalg import spsolve
from systems import Grid, interleaved, random_vectors, relative_error

GRID = Grid(6)
WORLD = MPI.COMM_WORLD
MOST_ITERATIONS = 13 if WORLD.size == 1 else 14


def share(count: int) -> slice:
    """On three ranks, the second has nothing."""
    cuts = [0, count] if WORLD.size == 1 else [0, *[count // 3] * (WORLD.size - 1), count]
    return slice(cuts[WORLD.rank], cuts[WORLD.rank + 1])


def mat(matrix: Any) -> PETSc.Mat:
    sizes = [(share(count).stop - share(count).start, count) for count in matrix.shape]
    rows = matrix.tocsr()[share(matrix.shape[0])].sorted_indices()
    return PETSc.Mat().createAIJ(sizes, csr=(rows.indptr, rows.indices, rows.data))


def vec(values: Any) -> PETSc.Vec:
    own = numpy.array(values[share(len(values))])
    return PETSc.Vec().createWithArray(own, (len(own), len(values)))


def blocks(table: Any) -> PETSc.Vec:
    own = table[share(len(table))].flatten()
    return PETSc.Vec().createWithArray(own, (len(own), table.size), bsize=table.shape[1])


def dense(table: Any, gap: int = 0) -> PETSc.Mat:
    """`gap` unused values follow each column."""
    own = table[share(len(table))]
    matrix = PETSc.Mat().create()
    matrix.setSizes([(len(own), len(table)), (None, table.shape[1])])
    matrix.setType("dense")
    matrix.setDenseLDA(len(own) + gap)
    matrix.setUp()
    matrix.setValues(range(*matrix.getOwnershipRange()), range(table.shape[1]), own)
    matrix.assemble()
    return matrix


def composed(matrix: Any, inputs: dict[str, PETSc.Object]) -> PETSc.Mat:
    operator = mat(matrix)
    for name, given in inputs.items():
        operator.compose(f"kform:{name}", given)
    return operator


def view_of(pc: PETSc.PC) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(WORLD.bcast(folder), "view")
        viewer = PETSc.Viewer().createASCII(str(path))
        pc.view(viewer)
        viewer.destroy()
        return str(WORLD.bcast(path.read_text() if WORLD.rank == 0 else None))


class Pc(unittest.TestCase):
    def setUp(self) -> None:
        self.ksp = PETSc.KSP().create()
        self.ksp.setOptionsPrefix(self.id().split(".")[-1] + "_")
        self.options = PETSc.Options(self.ksp.getOptionsPrefix())
        self.ksp.setType("cg")
        self.ksp.setTolerances(1e-9)
        self.pc = self.ksp.getPC()
        self.pc.setType("kform")
        self.pc.setHYPREDiscreteGradient(mat(GRID.G))

    def tearDown(self) -> None:
        self.ksp.destroy()

    def give_coordinates(self) -> None:
        self.pc.setCoordinates(GRID.X[share(len(GRID.X))])

    def check(self, matrix: Any, operator: Any = None) -> None:
        self.ksp.setOperators(mat(matrix) if operator is None else operator)
        b = random_vectors(matrix.shape[0])
        x = vec(0 * b)
        self.ksp.solve(vec(b), x)
        self.assertGreater(self.ksp.getConvergedReason(), 0)
        self.assertLessEqual(self.ksp.its, MOST_ITERATIONS)
        whole = numpy.concatenate(WORLD.allgather(x.array))
        self.assertLess(relative_error(whole, spsolve(matrix.tocsc(), b)), 1e-6)

    def refuses(self, pattern: str, call: Any, *arguments: Any) -> None:
        with self.assertRaises(PETSc.Error) as caught:
            call(*arguments)
        self.assertRegex(WORLD.bcast(str(caught.exception)), pattern)

    def test_coordinates(self) -> None:
        self.give_coordinates()
        self.check(GRID.curl_curl())

    def test_edge_constant_vectors(self) -> None:
        self.pc.setHYPRESetEdgeConstantVectors(*(vec(axis) for axis in (GRID.G @ GRID.X).T))
        self.check(GRID.curl_curl())
        self.assertIn("Method auto", view_of(self.pc))

    def test_interpolations(self) -> None:
        # petsc4py's own argument ND_Pi writes past the end of its array.
        parts = [mat(part) for part in GRID.interpolations()]
        call = ctypes.CDLL(sys.modules[PETSc.__name__].__file__).PCHYPRESetInterpolations
        handles = (ctypes.c_void_p * 3)(*(part.handle for part in parts))
        status = call(ctypes.c_void_p(self.pc.handle), ctypes.c_int64(3), None, None, None, handles)
        self.assertEqual(status, 0)
        self.check(GRID.curl_curl())
        self.pc.setHYPRESetInterpolations(3, ND_Pi_Full=mat(interleaved(GRID.interpolations())))
        self.check(GRID.curl_curl())

    def test_the_calls_of_ads(self) -> None:
        self.pc.setHYPREDiscreteCurl(mat(GRID.C))
        faces, edges = (mat(interleaved(GRID.interpolations(degree))) for degree in (2, 1))
        self.pc.setHYPRESetInterpolations(3, RT_Pi_Full=faces)
        self.check(GRID.grad_div())
        self.pc.setHYPRESetInterpolations(3, RT_Pi_Full=faces, ND_Pi_Full=edges)
        self.check(GRID.grad_div())
        self.give_coordinates()
        self.check(GRID.grad_div())
        self.assertIn("on 2-forms", view_of(self.pc))
        self.pc.setHYPRESetInterpolations(3, RT_Pi_Full=edges, ND_Pi_Full=edges)
        self.refuses("Face interpolation has", self.pc.setUp)

    def test_new_values_are_recomputed(self) -> None:
        self.give_coordinates()
        A = mat(GRID.curl_curl())
        self.check(GRID.curl_curl(), A)
        A.shift(1)
        self.ksp.setFromOptions()
        self.check(GRID.curl_curl(2), A)
        self.assertIn("full set-up: 1", view_of(self.pc))
        self.give_coordinates()
        self.check(GRID.curl_curl(2), A)
        self.assertIn("full set-up: 0", view_of(self.pc))

    def test_other_types_of_matrix(self) -> None:
        self.give_coordinates()
        for kind in ("baij", "sbaij"):
            A = mat(GRID.curl_curl())
            A.setOption(PETSc.Mat.Option.SYMMETRIC, True)
            self.check(GRID.curl_curl(), A.convert(kind))

    def test_boundary_rows_whose_columns_stay(self) -> None:
        self.give_coordinates()
        A = GRID.curl_curl().tolil()
        for row in numpy.flatnonzero(abs(GRID.G) @ GRID.X[:, 0] == 0):
            A[row, :], A[row, row] = 0, 1
        self.ksp.setType("gmres")
        self.check(A)

    def test_options_override_the_file_and_outlast_a_reset(self) -> None:
        with tempfile.NamedTemporaryFile("w", suffix=".xml") as file:
            file.write('<ParameterList><Parameter name="method" type="string" value="csa"/>'
                       '<Parameter name="max levels" type="int" value="1"/></ParameterList>')
            file.flush()
            for name, value in dict(xml=file.name, max_levels=2, check_derivatives="no").items():
                self.options[f"pc_kform_{name}"] = value
            self.ksp.setFromOptions()
        self.ksp.reset()
        self.pc.setHYPREDiscreteGradient(mat(GRID.G))
        self.check(GRID.curl_curl())
        self.assertRegex(view_of(self.pc), r"(?s)-pc_kform_check_derivatives false.*Method csa.*\n +1 +\d")

    def test_mistakes_are_petscs_errors(self) -> None:
        A = mat(GRID.curl_curl())
        self.refuses("not assembled", self.pc.setHYPREDiscreteCurl, PETSc.Mat().createAIJ(4, nnz=1))
        self.refuses("needs its entries", self.pc.setHYPREDiscreteCurl, PETSc.Mat().createTranspose(A))
        self.refuses("differ in their", self.pc.setHYPRESetEdgeConstantVectors, vec([1.0]), vec([1.0, 2.0]))
        self.refuses("interpolation is null", self.pc.setHYPRESetInterpolations, 3)
        for name, value, pattern in (("method", "sca", "Did you mean"), ("xml", "none.xml", "Cannot read")):
            self.options[f"pc_kform_{name}"] = value
            self.refuses(pattern, self.pc.setFromOptions)
        self.pc.setHYPREDiscreteGradient(mat(GRID.G[1:]))
        self.pc.setOperators(A)
        for _ in range(2):
            self.refuses("PCHYPRESetDiscreteGradient gives D0", self.pc.setUp)
        self.pc.setHYPREDiscreteGradient(mat(GRID.G))
        self.give_coordinates()
        self.check(GRID.curl_curl())

    def test_the_option_takes_over_what_hypre_was_given(self) -> None:
        self.options["pc_type"] = "kform"
        interpolation = mat(interleaved(GRID.interpolations()))
        ways = (self.give_coordinates,
                lambda: self.pc.setHYPRESetEdgeConstantVectors(*(vec(axis) for axis in (GRID.G @ GRID.X).T)),
                lambda: self.pc.setHYPRESetInterpolations(3, ND_Pi_Full=interpolation))
        for give_geometry in ways:
            self.pc.setType("hypre")
            self.pc.setHYPREType("ams")
            self.pc.setHYPREDiscreteGradient(mat(GRID.G))
            give_geometry()
            self.ksp.setFromOptions()
            self.check(GRID.curl_curl())
            self.assertIn("Method auto on 1-forms", view_of(self.pc))

    def test_what_hypre_was_given_may_change_afterwards(self) -> None:
        gradient, interpolation = mat(GRID.G), mat(interleaved(GRID.interpolations()))
        vectors = [vec(axis) for axis in (GRID.G @ GRID.X).T]
        self.pc.setType("hypre")
        self.pc.setHYPREType("ams")
        self.pc.setHYPREDiscreteGradient(gradient)
        self.pc.setHYPRESetEdgeConstantVectors(*vectors)
        self.pc.setHYPRESetInterpolations(3, ND_Pi_Full=interpolation)
        for given in (gradient, interpolation, *vectors):
            given.scale(numpy.inf)
        self.pc.setType("kform")
        self.check(GRID.curl_curl())

    def test_inputs_composed_with_the_matrix(self) -> None:
        geometries = {"Coordinates": blocks(GRID.X), "Nullspace": dense(GRID.G @ GRID.X, gap=2),
                      "Interpolation": mat(interleaved(GRID.interpolations()))}
        for name, geometry in geometries.items():
            self.ksp.reset()
            self.check(GRID.curl_curl(), composed(GRID.curl_curl(), {"D0": mat(GRID.G), name: geometry}))
            self.assertIn("Method auto on 1-forms", view_of(self.pc))
        self.ksp.reset()
        inputs = {"D0": mat(GRID.G), "D1": mat(GRID.C), "Coordinates": dense(GRID.X)}
        self.check(GRID.grad_div(), composed(GRID.grad_div(), inputs))
        self.assertIn("Method auto on 2-forms", view_of(self.pc))

    def test_the_systems_matrix_may_carry_the_inputs(self) -> None:
        self.ksp.reset()
        A = composed(GRID.curl_curl(), {"D0": mat(GRID.G), "Coordinates": blocks(GRID.X)})
        self.pc.setOperators(A, mat(GRID.curl_curl()))
        self.pc.setUp()
        self.assertIn("Method auto on 1-forms", view_of(self.pc))

    def test_composed_inputs_are_read_again_only_if_they_change(self) -> None:
        coordinates = blocks(GRID.X)
        A = composed(GRID.curl_curl(), {"D0": mat(GRID.G), "Coordinates": coordinates})
        self.check(GRID.curl_curl(), A)
        A.shift(1)
        self.check(GRID.curl_curl(2), A)
        self.assertIn("full set-up: 1", view_of(self.pc))
        if WORLD.rank == 0:
            with coordinates as values:
                values[0] += 0.01
        A.shift(1)
        self.check(GRID.curl_curl(3), A)
        self.assertIn("full set-up: 0", view_of(self.pc))
        self.ksp.reset()
        self.check(GRID.curl_curl(3), A)
        self.assertIn("Method auto on 1-forms", view_of(self.pc))

    def test_mistakes_in_composed_inputs(self) -> None:
        mistakes = [("D0", blocks(GRID.X), "kform:D0 is of the wrong kind"),
                    ("Coordinates", mat(GRID.G), "Give a dense Mat"), ("D0", mat(GRID.G.T), "transposed")]
        for name, given, pattern in mistakes:
            self.pc.setOperators(composed(GRID.curl_curl(), {name: given}))
            for _ in range(2):
                self.refuses(pattern, self.pc.setUp)
        if WORLD.size > 1:
            A, gradient = mat(GRID.curl_curl()), mat(GRID.G)
            A.compose("kform:D0", gradient if WORLD.rank == 0 else None)
            self.pc.setOperators(A)
            self.refuses("only some ranks", self.pc.setUp)
            # petsc4py hangs at exit unless all ranks let go of an object in the same way.
            A.compose("kform:D0", None)

    def test_several_columns_are_one_application(self) -> None:
        self.give_coordinates()
        self.check(GRID.curl_curl())
        B = random_vectors(GRID.G.shape[0], 3)
        PETSc.Log.begin()
        # A set-up that has failed leaves the event switched off in its own stage.
        stage, single = PETSc.Log.Stage("columns"), PETSc.Log.Event("PCApply")
        stage.push()
        self.addCleanup(stage.pop)
        for gaps in ((0, 0), (2, 5)):
            X = dense(0 * B + 1, gaps[1])
            before = single.getPerfInfo(stage.id)["count"]
            self.pc.matApply(dense(B, gaps[0]), X)
            self.assertEqual(single.getPerfInfo(stage.id)["count"], before)
            for column, b in enumerate(B.T):
                x = vec(0 * b)
                self.pc.apply(vec(b), x)
                self.assertLess((X.getColumnVector(column) - x).norm(), 1e-12 * x.norm())
            self.assertEqual(single.getPerfInfo(stage.id)["count"], before + 3)

    @unittest.skipIf(WORLD.size == 1 or "TPETRA_DEBUG" in os.environ, "Tpetra's own checks make reductions.")
    def test_an_application_does_not_wait_for_a_rank_without_rows(self) -> None:
        self.give_coordinates()
        self.check(GRID.curl_curl())
        b, x = (vec(random_vectors(GRID.G.shape[0])) for _ in range(2))
        others_have_ended = True
        if WORLD.rank == 1:
            deadline = time.monotonic() + 20
            while not (others_have_ended := WORLD.iprobe(source=0)) and time.monotonic() < deadline:
                time.sleep(0.01)
        self.pc.apply(b, x)
        if WORLD.rank == 0:
            WORLD.send(None, dest=1)
        elif WORLD.rank == 1:
            WORLD.recv(source=0)
        self.assertTrue(WORLD.bcast(others_have_ended, root=1))

    def test_inputs_that_came_before_the_type_are_missed(self) -> None:
        self.pc.setType("none")
        self.pc.setHYPREDiscreteGradient(mat(GRID.G))
        self.pc.setType("kform")
        self.give_coordinates()
        self.pc.setOperators(mat(GRID.curl_curl()))
        self.refuses("after PCSetType", self.pc.setUp)


if __name__ == "__main__":
    unittest.main()
