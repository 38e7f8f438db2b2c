"""Programs that use the module beside a launcher, threads, forks or a locale. The argument names one."""

import importlib.util
import locale
import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path
from typing import Any, Callable

import kform
import numpy
from systems import Grid, random_vectors, relative_error

GRID = Grid(4)
A, G, X = GRID.curl_curl(), GRID.G, GRID.X
b = random_vectors(A.shape[0])
check = unittest.TestCase()
forks = multiprocessing.get_context("fork")


def solve(factor: float = 1, **inputs: Any) -> None:
    x, _ = kform.solve(A, factor * b, G, X, **inputs)
    check.assertLess(relative_error(A @ x, factor * b), 1e-8)


def in_fork(work: Callable[[], object]) -> int:
    """The child's status. Kokkos's threads and devices do not survive a fork, so there it may be refused."""
    def run() -> None:
        try:
            work()
        except ValueError as error:
            if os.environ["KFORM_IS_SERIAL"] == "1" or "was forked after" not in str(error):
                raise

    child = forks.Process(target=run)
    child.start()
    child.join()
    return -1 if child.exitcode is None else child.exitcode


def workers() -> None:
    """Under a launcher, whose variables they inherit."""
    for method in ("fork", "spawn"):
        with multiprocessing.get_context(method).Pool(2) as pool:
            pool.map(solve, range(1, 5))


def one_rank() -> None:
    """The launcher's other processes end without starting MPI."""
    if os.environ.get("PMIX_RANK", os.environ.get("PMI_RANK")) not in ("0", None):
        return
    before = sorted(subprocess.check_output("env").splitlines())
    solve()
    check.assertEqual(sorted(subprocess.check_output("env").splitlines()), before)
    if importlib.util.find_spec("mpi4py"):
        check.assertRaisesRegex(ImportError, "before the first use", importlib.import_module, "mpi4py.MPI")


def beside_mpi4py() -> None:
    """One rank solves, and so do its children. They leave alone the message that waits for their parent."""
    from mpi4py import MPI
    world = MPI.COMM_WORLD
    if world.rank == 1:
        world.send(world.recv(source=0), 0)
        return
    solver = kform.Solver(A, G, X)
    world.send("echo", 1)
    time.sleep(0.2)

    def work() -> None:
        solver.recompute(2 * A)
        for method in ("auto", "csa", "ksa"):
            solve(parameters={"method": method, "coarse: max size": 20})

    check.assertEqual(in_fork(work), 0)
    subprocess.run([sys.executable, "-B", __file__, "solve"], check=True)
    check.assertEqual(world.recv(source=1), "echo")


def before_mpi4py_starts() -> None:
    import mpi4py
    mpi4py.rc.initialize = False
    from mpi4py import MPI
    solve()
    check.assertEqual(MPI.COMM_WORLD.size, 2)


def fork_beside_thread() -> None:
    """The child uses the solver that the other thread does. Only the main thread's calls take the GIL."""
    solver = kform.Solver(A, G, X)

    def use() -> None:
        solver.recompute(A)
        check.assertLess(relative_error(A @ solver.solve(b)[0], b), 1e-8)
        check.assertEqual(kform.diagnose(A, b, G, X).problems, [])

    def keep_busy() -> None:
        while len(statuses) < 4:
            use()

    def fork_often() -> None:
        statuses.extend([in_fork(use) for _ in range(4)])

    for main, other in ((fork_often, keep_busy), (keep_busy, fork_often)):
        statuses: list[int] = []
        thread = threading.Thread(target=other)
        thread.start()
        main()
        thread.join()
        check.assertEqual(statuses, [0] * 4)


def fork_under_signal() -> None:
    """A signal's handler raises while the fork waits for another thread's call."""
    solve()
    has_turn = threading.Event()

    def long_call() -> None:
        with kform._process.turn:
            has_turn.set()
            time.sleep(0.5)
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
            time.sleep(0.5)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=long_call).start()
    has_turn.wait()
    check.assertEqual(in_fork(solve), 0)


class SlowEnd:
    """Python is ending while this goes, and meanwhile other threads ask for the GIL."""

    def __del__(self, sleep: Callable[[float], None] = time.sleep) -> None:
        sleep(0.3)


def exit_beside(work: Callable[[], object]) -> None:
    def repeat() -> None:
        while True:
            work()

    setattr(sys, "slow_end", SlowEnd())
    threading.Thread(target=repeat, daemon=True).start()
    time.sleep(0.2)


def exit_beside_betti_numbers() -> None:
    triangles = numpy.random.default_rng(1).integers(0, 300, (2000, 3))
    exit_beside(kform.SimplicialComplex(triangles).betti_numbers)


def exit_beside_solve() -> None:
    """That solve would take minutes, and a second solver goes when Python ends."""
    grid = Grid(24)
    slow = {"max levels": 1, "coarse: max dense size": 1, "solver: restart": 2, "solver: type": "gmres"}
    solver = kform.Solver(grid.curl_curl(1e-3), grid.G, grid.X, parameters=slow, max_iterations=10 ** 5)
    setattr(sys, "idle_solver", kform.Solver(A, G, X))
    exit_beside(lambda: solver.solve(random_vectors(grid.G.shape[0])))


# MueLu's factory takes its damping of 1.33 from XML of MueLu's own, which it reads once.
XML = """<ParameterList>
  <Parameter name="solver: tolerance" type="double" value="0.5e-8"/>
  <Parameter name="coarse: max size" type="int" value="20"/>
  <ParameterList name="Factories">
    <ParameterList name="prolongator">
      <Parameter name="factory" type="string" value="SaPFactory"/>
    </ParameterList>
  </ParameterList>
</ParameterList>"""


def residuals_with_xml() -> list[float]:
    laplacian = G.T @ G + 0.01 * abs(G.T @ G)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "list.xml").write_text(XML)
        return list(kform.solve(laplacian, X[:, 0], xml=Path(folder) / "list.xml")[1].history)


def decimal_comma() -> None:
    with forks.Pool(1) as pool:
        expected = pool.apply(residuals_with_xml)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["localedef", "-i", "es_ES", "-f", "ISO-8859-1", f"{folder}/comma"], check=True)
        os.environ["LOCPATH"] = folder
        locale.setlocale(locale.LC_NUMERIC, "comma")
    residuals = residuals_with_xml()
    check.assertLess(residuals[-1], 0.5e-8)
    numpy.testing.assert_allclose(residuals[:3], expected[:3], 1e-6)
    check.assertEqual(locale.localeconv()["decimal_point"], ",")


if __name__ == "__main__":
    globals()[sys.argv[1]]()
