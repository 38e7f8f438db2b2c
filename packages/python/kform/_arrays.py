"""From NumPy's and SciPy's objects to the arrays that the C interface takes."""

import warnings
from typing import Any, Union

import numpy
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import Error, WrongTypeError

# Any of SciPy's sparse arrays and matrices. No name for them exists in all its versions.
Sparse = Any
Matrix = Union[Sparse, NDArray[Any]]

# For this module alone. A filter that is set around each call would not be safe beside threads.
warnings.filterwarnings("ignore", ".*(csr_matrix|spmatrix)", DeprecationWarning, __name__)


def numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    """The values as float64 or complex128, copied only if they are neither."""
    if scipy.sparse.issparse(values):
        raise WrongTypeError(f"{name} is a sparse matrix. Give a NumPy array.", "usage", name)
    array = numpy.asarray(values)
    if array.dtype.kind not in "biufc":
        raise WrongTypeError(f"{name} holds values of the type {array.dtype}. Give an array of numbers.",
                             "usage", name)
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def reals(values: ArrayLike, name: str) -> NDArray[numpy.float64]:
    """Codes that work in complex numbers hand out their real inputs as such too."""
    array = numbers(values, name)
    if numpy.iscomplexobj(array) and array.imag.any():
        raise WrongTypeError(f"{name} is complex, which only A, `gradient` and vectors may be.",
                             "usage", name)
    return numpy.ascontiguousarray(array.real)


def compressed(matrix: Matrix, name: str) -> Sparse:
    if scipy.sparse.issparse(matrix) and matrix.ndim == 2:
        return matrix.tocsr()  # type: ignore[union-attr]
    if not isinstance(matrix, numpy.ndarray):
        raise WrongTypeError(f"{name} is a {type(matrix).__name__}, and KForm needs its entries. "
                             "Give a SciPy sparse matrix.", "usage", name)
    if matrix.ndim != 2:
        raise Error(f"{name} has the shape {matrix.shape}. Give a matrix.", "size", name)
    return scipy.sparse.csr_array(numbers(matrix, name))


def sparse_result(arrays: tuple[NDArray[Any], ...], shape: tuple[int, int]) -> Sparse:
    """A csr_matrix as long as SciPy has that class, since `*` means something else for a csr_array."""
    return getattr(scipy.sparse, "csr_matrix", scipy.sparse.csr_array)(arrays, shape)


def _indices(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.dtype.kind not in "iu":
        raise WrongTypeError(f"{name} has indices of the type {array.dtype}. Give it int32 or int64.",
                             "usage", name)
    return numpy.ascontiguousarray(array, numpy.int32 if array.dtype == numpy.int32 else numpy.int64)


def rows_of(matrix: Matrix, name: str, is_complex: bool = False) -> _core.Rows:
    csr = compressed(matrix, name)
    if len(csr.indptr) != csr.shape[0] + 1:
        raise Error(f"{name} has {csr.shape[0]} rows but {len(csr.indptr)} offsets. Give it one more.",
                    "size", name)
    values = numbers(csr.data, name)
    values = numpy.ascontiguousarray(values, complex) if is_complex else reals(values, name)
    return _core.Rows(csr.shape[1], _indices(csr.indptr, name), _indices(csr.indices, name), values)


def table_of(values: ArrayLike, name: str) -> NDArray[numpy.float64]:
    table = reals(values, name)
    if table.ndim > 2 or table.size == 0:
        raise Error(f"{name} has the shape {table.shape}. Give a row for each node or unknown.", "size", name)
    return table.reshape(len(table), -1)


def vectors_of(values: ArrayLike, name: str, rows: int) -> NDArray[Any]:
    vectors = numbers(values, name)
    if vectors.ndim not in (1, 2) or len(vectors) != rows or 0 in vectors.shape[1:]:
        raise Error(f"{name} has the shape {vectors.shape}, but {rows} rows are needed. "
                    "Give a vector of that length, or several as columns.", "size", name)
    return vectors


def as_pieces(vectors: NDArray[Any], is_complex: bool) -> NDArray[numpy.float64]:
    """The vectors as those of the C interface, one after another.

    Those of a complex matrix have two numbers in each row. A real matrix takes the parts of a complex vector
    one at a time.
    """
    columns = numpy.ascontiguousarray(vectors[:, None] if vectors.ndim == 1 else vectors).view(float)
    width = 2 if is_complex else 1
    by_rows = columns.reshape(len(columns), columns.shape[1] // width, width)
    return numpy.ascontiguousarray(by_rows.swapaxes(0, 1))


def from_pieces(pieces: NDArray[numpy.float64], like: NDArray[Any]) -> NDArray[Any]:
    return numpy.ascontiguousarray(pieces.swapaxes(0, 1)).reshape(-1).view(like.dtype).reshape(like.shape)
