"""Solves run.sh's system through each installed adapter. Usage: adapters.py PREFIX BUILD"""

import importlib.util
import subprocess
import sys
from pathlib import Path

import kform
import numpy
import scipy.io

prefix, build = map(Path, sys.argv[1:])
A, G = (scipy.io.mmread(f"system/{name}.mtx").tocsr() for name in ("A", "D0"))
b, X = scipy.io.mmread("system/b.mtx")[:, 0], scipy.io.mmread("system/coords.mtx")

package = Path(kform.__file__).parent
assert prefix in package.parents and (package / "py.typed").exists() and (package / "_core.pyi").exists()
x, outcome = kform.solve(A, b, gradient=G, coordinates=X)
assert outcome.converged

if (build / "lib/libkform_hypre.so").exists():
    for name, matrix in (("A", A.tocoo()), ("G", G.tocoo())):
        numpy.savetxt(f"ij.{name}.00000", numpy.c_[matrix.row, matrix.col, matrix.data], "%d %d %.17g",
                      header=f"0 {matrix.shape[0] - 1} 0 {matrix.shape[1] - 1}", comments="")
    for name, values in zip("bxyz", (b, *X.T)):
        numpy.savetxt(f"ij.{name}.00000", numpy.c_[:len(values), values], "%d %.17g",
                      header=f"0 {len(values) - 1}", comments="")
    # This process has started MPI for itself, which must not keep it from launching another.
    subprocess.run(["mpiexec", "-n", "1", "built-in-c/hypre_cg", "ij", "1"], check=True)

if (build / "lib/libkform_petsc.so").exists() and importlib.util.find_spec("petsc4py"):
    import petsc4py
    library = next(prefix.glob("lib*/**/libkform_petsc.so"))
    petsc4py.init(["", "-dll_append", str(library), "-pc_type", "kform"])
    from petsc4py import PETSc
    matrix, gradient = (PETSc.Mat().createAIJ(M.shape, csr=(M.indptr, M.indices, M.data)) for M in (A, G))
    ksp = PETSc.KSP().create()
    ksp.setOperators(matrix)
    ksp.setTolerances(1e-10, max_it=20)
    ksp.setFromOptions()
    ksp.getPC().setHYPREDiscreteGradient(gradient)
    ksp.getPC().setCoordinates(numpy.ascontiguousarray(X))
    y = numpy.zeros_like(b)
    ksp.solve(PETSc.Vec().createWithArray(b), PETSc.Vec().createWithArray(y))
    assert ksp.getConvergedReason() > 0 and numpy.linalg.norm(y - x) < 1e-5 * numpy.linalg.norm(x)

assert str(build) not in Path("/proc/self/maps").read_text()
