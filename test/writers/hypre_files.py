"""Has hypre print A.mtx, D0.mtx and coords.mtx of the current folder in its own formats, on any ranks."""

import ctypes

import numpy as np
import scipy.io
from mpi4py import MPI

HYPRE = ctypes.CDLL("libHYPRE.so")
WORLD = ctypes.c_void_p(MPI._handleof(MPI.COMM_WORLD))
PARCSR = 5555


def own(size: int) -> range:
    rank, ranks = MPI.COMM_WORLD.rank, MPI.COMM_WORLD.size
    return range(size * rank // ranks, size * (rank + 1) // ranks)


def integers(values: object) -> object:
    return np.ctypeslib.as_ctypes(np.array(values, dtype=np.int32))


def print_matrix(name: str) -> None:
    whole = scipy.io.mmread(name + ".mtx").tocsr()
    rows, columns = own(whole.shape[0]), own(whole.shape[1])
    part = whole[rows.start:rows.stop]
    matrix, parcsr = ctypes.c_void_p(), ctypes.c_void_p()
    HYPRE.HYPRE_IJMatrixCreate(WORLD, rows[0], rows[-1], columns[0], columns[-1], ctypes.byref(matrix))
    HYPRE.HYPRE_IJMatrixSetObjectType(matrix, PARCSR)
    HYPRE.HYPRE_IJMatrixInitialize(matrix)
    HYPRE.HYPRE_IJMatrixSetValues(matrix, len(rows), integers(np.diff(part.indptr)), integers(rows),
                                  integers(part.indices), np.ctypeslib.as_ctypes(part.data.astype(float)))
    HYPRE.HYPRE_IJMatrixAssemble(matrix)
    HYPRE.HYPRE_IJMatrixGetObject(matrix, ctypes.byref(parcsr))
    HYPRE.HYPRE_ParCSRMatrixPrint(parcsr, f"par-{name}".encode())


def print_vectors(name: str, table: np.ndarray) -> None:
    rows = own(len(table))
    vector, parallel = ctypes.c_void_p(), ctypes.c_void_p()
    HYPRE.HYPRE_IJVectorCreate(WORLD, rows[0], rows[-1], ctypes.byref(vector))
    HYPRE.HYPRE_IJVectorSetObjectType(vector, PARCSR)
    HYPRE.HYPRE_IJVectorSetNumComponents(vector, table.shape[1])
    HYPRE.HYPRE_IJVectorInitialize(vector)
    for component, column in enumerate(table[rows.start:rows.stop].T):
        HYPRE.HYPRE_IJVectorSetComponent(vector, component)
        values = np.ctypeslib.as_ctypes(column.copy())
        HYPRE.HYPRE_IJVectorSetValues(vector, len(rows), integers(rows), values)
    HYPRE.HYPRE_IJVectorAssemble(vector)
    HYPRE.HYPRE_IJVectorPrint(vector, f"ij-{name}".encode())
    HYPRE.HYPRE_IJVectorGetObject(vector, ctypes.byref(parallel))
    HYPRE.HYPRE_ParVectorPrint(parallel, f"par-{name}".encode())


if __name__ == "__main__":
    (getattr(HYPRE, "HYPRE_Initialize", None) or HYPRE.HYPRE_Init)()
    print_matrix("A")
    print_matrix("D0")
    points = scipy.io.mmread("coords.mtx")
    print_vectors("xyz", points)
    fields = scipy.io.mmread("D0.mtx") @ points
    for axis, letter in enumerate("xyz"):
        print_vectors(letter, points[:, [axis]])
        print_vectors("G" + letter, fields[:, [axis]])
