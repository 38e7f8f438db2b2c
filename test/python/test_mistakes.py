import pickle
import unittest
from typing import Any

import kform
import numpy
from scipy.sparse import triu
from scipy.sparse.linalg import aslinearoperator
from systems import Grid, random_vectors

GRID = Grid(3)
A, G, X = GRID.curl_curl(), GRID.G, GRID.X
b = random_vectors(A.shape[0])


def tampered(**arrays: Any) -> Any:
    matrix = A.copy()
    for name, array in arrays.items():
        setattr(matrix, name, array)
    return matrix


class Mistakes(unittest.TestCase):
    def refuses(self, kind: type[Exception], pattern: str, **changes: Any) -> None:
        with self.subTest(pattern), self.assertRaisesRegex(kind, pattern):
            kform.solve(**{"A": A, "b": b, "gradient": G, "coordinates": X, **changes})

    def test_wrong_types(self) -> None:
        self.refuses(TypeError, "needs its entries", A=aslinearoperator(A))
        self.refuses(TypeError, "A is a NoneType", A=None)
        self.refuses(TypeError, "gradient is a str", gradient="G.mtx")
        self.refuses(TypeError, "array of numbers", b=["1"] * len(b))
        self.refuses(TypeError, "sparse matrix. Give a NumPy", coordinates=G)
        self.refuses(TypeError, "indices of the type float64", A=tampered(indices=A.indices.astype(float)))
        self.refuses(TypeError, "coordinates is complex", coordinates=1j * X)
        self.refuses(TypeError, "preconditioner_matrix is complex", preconditioner_matrix=1j * A)
        self.refuses(TypeError, "coords", coords=X)
        self.refuses(TypeError, "dict", parameters="csa")

    def test_wrong_shapes(self) -> None:
        self.refuses(ValueError, "square", A=A[:, 1:])
        self.refuses(ValueError, "144 rows are needed", b=b[1:])
        self.refuses(ValueError, "b has the shape", b=b[:, None, None])
        self.refuses(ValueError, "x0 has the shape", x0=numpy.c_[b, b])
        self.refuses(ValueError, "transposed.*D0 is `gradient`", gradient=G.T)
        self.refuses(ValueError, "63 rows.*`coordinates`", coordinates=X[1:])
        self.refuses(ValueError, "64 columns", coordinates=X.T)
        self.refuses(ValueError, "1 rows", coordinates=1.0)
        self.refuses(ValueError, "coordinates has the shape", coordinates=X[:, :0])
        self.refuses(ValueError, "1 axes", interpolation=[G])
        self.refuses(ValueError, "differ in shape", interpolation=[G, G[1:]])
        self.refuses(ValueError, "Give it A's", preconditioner_matrix=G)

    def test_arrays_that_make_no_matrix(self) -> None:
        self.refuses(ValueError, "column index 144", A=tampered(indices=A.indices + 1))
        self.refuses(ValueError, "column index -1", A=tampered(indices=A.indices - 1))
        self.refuses(ValueError, "offsets must rise", A=tampered(data=A.data[:-1]))
        self.refuses(ValueError, "offsets must rise", A=tampered(indptr=A.indptr * 2))
        self.refuses(ValueError, "144 offsets", A=tampered(indptr=A.indptr[:-1]))

    def test_wrong_values(self) -> None:
        self.refuses(ValueError, "NaN", A=A * numpy.nan)
        self.refuses(ValueError, "NaN", b=b * numpy.nan)
        self.refuses(ValueError, "range|kernel", A=GRID.curl_curl(0))
        self.refuses(ValueError, 'Did you mean "max levels"', parameters={"max_levels": 2})
        self.refuses(ValueError, "from 0 to 1", tolerance=-1)
        self.refuses(FileNotFoundError, "none.xml", xml="none.xml")

    def test_an_error_has_a_code_and_the_keyword_at_fault(self) -> None:
        mistakes: list[tuple[str, str, Any]] = [
            ("size", "gradient", G.T), ("size", "coordinates", X[1:]), ("size", "b", b[1:]),
            ("missing", "gradient", None), ("numbering", "A", tampered(indices=A.indices + 1)),
            ("value", "A", A * numpy.nan), ("value", "b", b * numpy.nan), ("value", "x0", b * numpy.nan),
            ("matrix", "preconditioner_matrix", triu(A)), ("parameter", "tolerance", -1),
            ("usage", "gradient", "G.mtx")]
        for code, keyword, value in mistakes:
            with self.subTest(code=code, keyword=keyword):
                with self.assertRaises(kform.Error) as caught:
                    kform.solve(**{"A": A, "b": b, "gradient": G, "coordinates": X, keyword: value})
                for error in (caught.exception, pickle.loads(pickle.dumps(caught.exception))):
                    self.assertEqual((error.code, error.input), (code, keyword))

    def test_a_fault_in_the_list_of_derivatives_names_that_list(self) -> None:
        mistakes: list[tuple[str, Any, Any]] = [
            (r"D0 is `derivatives\[0\]`", [G.T], None), (r"D2 is `derivatives\[2\]`", [G, GRID.C, G], None),
            (r"derivatives\[1\] is a NoneType", [G, None], None), ("Give a list", G, None), ("Both", [G], G)]
        for pattern, derivatives, gradient in mistakes:
            with self.subTest(pattern):
                with self.assertRaisesRegex(kform.Error, pattern) as caught:
                    kform.solve(A, b, gradient, derivatives=derivatives)
                self.assertEqual(caught.exception.input, "derivatives")

    def test_a_solver_cannot_be_pickled(self) -> None:
        solver = kform.Solver(A, G, X)
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            self.assertRaisesRegex(TypeError, "Send its inputs", pickle.dumps, solver, protocol)

    def test_a_refused_matrix_leaves_the_old_one(self) -> None:
        M = kform.preconditioner(A, G, X)
        before = M @ b
        for kind, matrix in ((ValueError, A * numpy.inf), (ValueError, G.T @ G), (TypeError, 1j * A)):
            self.assertRaises(kind, M.recompute, matrix)
            numpy.testing.assert_array_equal(M @ b, before)


if __name__ == "__main__":
    unittest.main()
