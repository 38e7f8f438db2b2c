#!/usr/bin/python3
"""Gives kform the files that other programs' own writers make. Usage: writers.py KFORM MPIEXEC"""

import json
import os
import pathlib
import subprocess
import sys
import tempfile
import unittest

import gmsh
import meshio
import numpy as np
import scipy.io
import scipy.sparse.linalg

import exodus_files

HERE = pathlib.Path(__file__).resolve().parent
KFORM, MPIEXEC = os.path.abspath(sys.argv[1]), sys.argv[2]


def kform(arguments: str) -> subprocess.CompletedProcess:
    return subprocess.run([KFORM, *arguments.split()], capture_output=True, text=True)


def report(arguments: str) -> dict:
    result = kform(arguments + " --json")
    assert result.returncode == 0, f"{arguments}: {result.stderr}"
    return json.loads(result.stdout)


def solve(matrix: str = "A.mtx", gradient: str = "D0.mtx", fields: str = "--coordinates coords.mtx") -> int:
    """Returns the iterations."""
    return report(f"solve --matrix {matrix} --gradient {gradient} {fields} --rhs b.mtx --output x.mtx")[
        "iterations"]


class Systems(unittest.TestCase):
    iterations: int
    solution: np.ndarray

    @classmethod
    def setUpClass(cls) -> None:
        report("assemble --mesh tet:6 --output .")
        cls.iterations = solve()
        matrix = scipy.io.mmread("A.mtx").tocsc()
        cls.solution = scipy.sparse.linalg.spsolve(matrix, scipy.io.mmread("b.mtx"))

    def expect_the_same(self, iterations: int) -> None:
        self.assertEqual(iterations, self.iterations)
        error = scipy.io.mmread("x.mtx").ravel() - self.solution
        self.assertLess(np.linalg.norm(error), 1e-5 * np.linalg.norm(self.solution))

    def test_scipy(self) -> None:
        scipy.io.mmwrite("upper.mtx", scipy.sparse.triu(scipy.io.mmread("A.mtx")), precision=17)
        scipy.io.mmwrite("whole.mtx", np.rint(6 * scipy.io.mmread("coords.mtx")).astype(np.uint64))
        self.assertIn("unsigned-integer", pathlib.Path("whole.mtx").read_text())
        self.expect_the_same(solve("upper.mtx", fields="--coordinates whole.mtx"))

    def test_petsc(self) -> None:
        subprocess.run([sys.executable, HERE / "petsc_files.py"], check=True)
        self.expect_the_same(solve("symmetric.petsc", fields="--coordinates blocked.petsc"))
        self.expect_the_same(solve("with-index-set.petsc"))

    def test_hypre(self) -> None:
        subprocess.run([MPIEXEC, "-n", "3", sys.executable, HERE / "hypre_files.py"], check=True)
        self.expect_the_same(solve("par-A", "par-D0.D.0", "--coordinates par-x.0 par-y par-z.0"))
        self.expect_the_same(solve(fields="--coordinates par-xyz"))
        self.expect_the_same(solve(fields="--nullspace ij-Gx ij-Gy ij-Gz"))


class Meshes(unittest.TestCase):
    def expect_refusal(self, path: str, phrase: str) -> str:
        result = kform(f"homology --mesh {path}")
        self.assertEqual(result.returncode, 2, path)
        self.assertIn(phrase, result.stderr)
        return result.stderr

    def test_exodus(self) -> None:
        cases = [(2, "QUAD4", 1, False), (3, "QUAD4", 1, True), (2, "SHELL4", 3, False),
                 (3, "SHELL", 3, True)]
        for case in cases:
            exodus_files.write_square("square.e", *case)
            report("assemble --mesh square.e --system div-grad --dirichlet 3 --output square")
            is_fixed = scipy.io.mmread("square/A.mtx").getnnz(axis=1) == 1
            self.assertEqual(list(is_fixed), list(scipy.io.mmread("square/coords.mtx")[:, 1] == 0), case)
        exodus_files.write_square("square.e.2.0", 2, "QUAD4", 1, parts=2)
        self.expect_refusal("square.e.2.0", "2 parts")

    def test_gmsh(self) -> None:
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        shapes = gmsh.model.occ
        shapes.cut([(2, shapes.addDisk(0, 0, 0, 2, 2))], [(2, shapes.addDisk(0, 0, 0, 1, 1))])
        shapes.synchronize()
        gmsh.model.mesh.generate(2)
        for version, is_binary in (2.2, 0), (4.1, 1):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.option.setNumber("Mesh.Binary", is_binary)
            gmsh.option.setNumber("Mesh.SaveParametric", 1)
            gmsh.write("ring.msh")
            self.assertEqual(report("homology --mesh ring.msh")["betti"], [1, 1, 0])
            gmsh.option.setNumber("Mesh.SaveParametric", 0)
            gmsh.model.mesh.partition(2)
            for is_split in 1, 0:
                gmsh.option.setNumber("Mesh.PartitionSplitMeshFiles", is_split)
                gmsh.write("ring.msh")
            self.assertEqual(report("homology --mesh ring.msh")["betti"], [1, 1, 0])
            self.expect_refusal("ring_1.msh", "one part")
            gmsh.model.mesh.unpartition()
        gmsh.finalize()

    def test_meshio(self) -> None:
        corners = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
        sphere = meshio.Mesh(corners, [("triangle", np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]))])
        for ending, name in ("mesh", "Medit"), ("vol", "Netgen"), ("vtu", "VTK"):
            sphere.write("sphere." + ending)
            message = self.expect_refusal("sphere." + ending, name)
        meshio._cli.main(message.split("Convert it: meshio ")[1].split())
        sphere.write("sphere.ply")
        for path in "mesh.msh", "sphere.ply":
            self.assertEqual(report(f"homology --mesh {path}")["betti"], [1, 0, 1])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        unittest.main(argv=sys.argv[:1])
