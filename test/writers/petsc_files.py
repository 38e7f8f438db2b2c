"""Has PETSc write A.mtx and coords.mtx of the current folder in its binary format."""

import scipy.io
from petsc4py import PETSc


def write(path: str, *objects: PETSc.Object) -> None:
    viewer = PETSc.Viewer().createBinary(path, "w")
    for each in objects:
        each.view(viewer)
    viewer.destroy()


if __name__ == "__main__":
    rows = scipy.io.mmread("A.mtx").tocsr()
    matrix = PETSc.Mat().createAIJ(rows.shape, csr=(rows.indptr, rows.indices, rows.data))
    write("with-index-set.petsc", matrix, PETSc.IS().createGeneral([3, 1, 2]))
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    write("symmetric.petsc", matrix.convert("sbaij"))
    write("blocked.petsc", PETSc.Vec().createWithArray(scipy.io.mmread("coords.mtx").ravel(), bsize=3))
