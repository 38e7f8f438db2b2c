"""How the module gets on with signals, threads, memory and the end of the process."""

import ctypes
import gc
import importlib.util
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import kform
from systems import Grid, random_vectors, relative_error

GRID = Grid(4)
A, G, X = GRID.curl_curl(), GRID.G, GRID.X
b = random_vectors(A.shape[0])


class Heap(ctypes.Structure):
    """glibc's mallinfo2."""

    _fields_ = [(name, ctypes.c_size_t) for name in "a b c d mapped e f used g h".split()]


def bytes_and_objects() -> tuple[int, int]:
    # Python's cache of attributes keeps up to 4,096 names alive, and their addresses decide how many.
    if sys.version_info >= (3, 13):
        sys._clear_internal_caches()
    else:
        sys._clear_type_cache()
    gc.collect()
    report = ctypes.CDLL(None).mallinfo2
    report.restype = Heap
    return report().used + report().mapped, sys.getallocatedblocks()


class Process(unittest.TestCase):
    def test_ctrl_c_from_another_thread_ends_a_solve(self) -> None:
        """That thread could not even run if the solve held the GIL."""
        grid = Grid(24)
        slow = {"max levels": 1, "coarse: max dense size": 1, "solver: restart": 2, "solver: type": "gmres"}
        solver = kform.Solver(grid.curl_curl(1e-3), grid.G, grid.X, parameters=slow, max_iterations=10 ** 5)
        right_side = random_vectors(grid.G.shape[0])
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        start = time.monotonic()
        with self.assertRaises(KeyboardInterrupt):
            solver.solve(right_side)
        self.assertLess(time.monotonic() - start, 5)
        self.assertTrue(solver.solve(0 * right_side)[1].converged)

    def test_threads_take_turns(self) -> None:
        shared = kform.Solver(A, G, X)
        expected = shared.solve(b)[0]

        def error_of(factor: int) -> float:
            x, _ = shared.solve(factor * b) if factor % 2 else kform.solve(A, factor * b, G, X)
            return relative_error(x, factor * expected)

        with ThreadPoolExecutor(4) as pool:
            errors = pool.map(error_of, range(1, 30))
            self.assertLess(max(error_of(30), error_of(31), *errors), 1e-9)

    def test_a_thousand_rounds_leak_nothing(self) -> None:
        def rounds(count: int) -> tuple[int, int]:
            for _ in range(count):
                kform.preconditioner(A, G, X) @ b
                self.assertRaises(ValueError, kform.preconditioner, A, G.T, X)
            return bytes_and_objects()

        before, after = rounds(100), rounds(1000)
        print(f"In 1000 rounds: {after[0] - before[0]} bytes and {after[1] - before[1]} objects more.")
        self.assertLess(after[0] - before[0], 16 * 1000)
        self.assertLess(after[1] - before[1], 100)

    def test_processes_share_no_files(self) -> None:
        script = "from test_process import *; kform.solve(A, b, G, X); print(os.listdir(os.getenv('TMPDIR')))"
        with tempfile.TemporaryDirectory() as folder:
            output = subprocess.check_output([sys.executable, "-B", "-c", script], cwd=Path(__file__).parent,
                                             env={**os.environ, "TMPDIR": folder})
        self.assertEqual(output, b"[]\n")

    def test_the_process_ends_cleanly(self) -> None:
        use = "from test_process import *; M = kform.preconditioner(A, G, X); M.cycle = M; M @ b"
        scripts = {use: 0, f"{use}; sys.exit(3)": 3}
        if importlib.util.find_spec("mpi4py"):
            scripts[f"from mpi4py import MPI; {use}"] = 0
            scripts[f"{use}; from mpi4py import MPI; MPI.Finalize()"] = 0
        for script, status in scripts.items():
            result = subprocess.run([sys.executable, "-B", "-c", script], cwd=Path(__file__).parent,
                                    capture_output=True)
            self.assertEqual((result.returncode, result.stdout, result.stderr), (status, b"", b""), script)


if __name__ == "__main__":
    unittest.main()
