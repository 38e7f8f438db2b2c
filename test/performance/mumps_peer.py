"""MUMPS as a peer in the benchmarks, through the library of KForm_MumpsContender.cpp."""

import ctypes
import ctypes.util
import sys
from pathlib import Path
from typing import Any, Callable, Optional

import numpy
import scipy.sparse

# MUMPS's ICNTL(7). Debian's MUMPS lacks METIS, so it is given METIS's ordering as the user's own.
ORDERINGS = dict(AMD=0, METIS=1, AMF=2, Scotch=3, PORD=4, QAMD=6)


def address(array: Optional[Any]) -> Optional[ctypes.c_void_p]:
    return None if array is None else array.ctypes.data_as(ctypes.c_void_p)


def may_have(ordering: str) -> bool:
    """Only an analysis tells whether MUMPS has one of its own orderings."""
    return ordering != "METIS" or ctypes.util.find_library("metis") is not None


def nested_dissection(A: scipy.sparse.csr_matrix) -> Callable[[], Any]:
    """Prepares METIS's graph. The function that is returned gives each row's place, counted from 1."""
    metis = ctypes.CDLL(ctypes.util.find_library("metis"))
    upper = scipy.sparse.triu(A != 0, 1)
    graph = (upper + upper.T).tocsr()
    offsets, neighbours = graph.indptr.astype("i4"), graph.indices.astype("i4")

    def run() -> Any:
        order, places = numpy.empty((2, A.shape[0]), "i4")
        status = metis.METIS_NodeND(ctypes.byref(ctypes.c_int(A.shape[0])), address(offsets),
                                    address(neighbours), None, None, address(order), address(places))
        if status != 1:
            sys.exit(f"METIS has failed with the status {status}.")
        return places + 1
    return run


def blas_of(library: ctypes.CDLL) -> str:
    """OpenBLAS names its kernels, which are slow ones on a processor that it does not know."""
    if not hasattr(library, "openblas_get_config"):
        return "a BLAS other than OpenBLAS"
    library.openblas_get_config.restype = ctypes.c_char_p
    return str(library.openblas_get_config().decode())


class Mumps:
    """The LDL^T of a symmetric matrix. The constructor only prepares the inputs. MPI must have started.

    Stored zeros are left out, unless `keeps_zeros` says that later values may fill them.
    """

    def __init__(self, library: Path, A: scipy.sparse.csr_matrix, ordering: str, is_definite: bool = False,
                 keeps_zeros: bool = False) -> None:
        self._library, self._ordering, self._size = ctypes.CDLL(str(library)), ordering, A.shape[0]
        entries = A.tocoo()
        self._is_taken = (entries.row <= entries.col) & (keeps_zeros | (entries.data != 0))
        self._rows, self._columns = ((part[self._is_taken] + 1).astype("i4")
                                     for part in (entries.row, entries.col))
        self._values = A.data[self._is_taken]
        self._places = lambda: None
        if ordering == "METIS":
            pattern = scipy.sparse.csr_matrix((self._is_taken, A.indices, A.indptr), A.shape, copy=True)
            self._places = nested_dissection(pattern)
        self._handle = ctypes.c_void_p()
        self._check(self._library.beginMumps(ctypes.byref(self._handle), ctypes.c_bool(A.dtype.kind == "c"),
                                             ctypes.c_bool(is_definite)))

    @staticmethod
    def _check(status: int) -> None:
        if status < 0:
            sys.exit(f"MUMPS has failed with INFOG(1) = {status}. Its manual gives the cause.")

    def analyse(self) -> dict[str, Any]:
        used, operations = ctypes.c_int(ORDERINGS[self._ordering]), ctypes.c_double()
        self._check(self._library.analyseByMumps(
            self._handle, self._size, ctypes.c_int64(len(self._values)), address(self._rows),
            address(self._columns), address(self._values), ctypes.byref(used), address(self._places()),
            ctypes.byref(operations)))
        return dict(operations=operations.value, has_ordering=used.value == ORDERINGS[self._ordering],
                    blas=blas_of(self._library))

    def take_values(self, A: scipy.sparse.csr_matrix) -> None:
        """A must have the first matrix's pattern. The analysis stays."""
        self._values[:] = A.data[self._is_taken]

    def factorise(self) -> None:
        self._check(self._library.factoriseByMumps(self._handle))

    def solve(self, b: Any) -> Any:
        """For a vector, or for all columns at once."""
        x = numpy.array(b, self._values.dtype, order="F")
        self._check(self._library.solveByMumps(self._handle, address(x), x.size // self._size))
        return x

    def close(self) -> None:
        self._check(self._library.endMumps(self._handle))
