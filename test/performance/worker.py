"""As worker.cpp, for the Python module. Usage: worker.py CASE-FILE python|"in scipy" SETTINGS"""

import ctypes
import inspect
import json
import re
import sys
import time
from pathlib import Path
from typing import Any, BinaryIO

import kform
import numpy
import scipy.sparse
from scipy.sparse.linalg import cg

TOLERANCE = 1e-8
# The options of glibc's mallopt.
M_TRIM_THRESHOLD, M_MMAP_MAX = -1, -4


def read_case(file: BinaryIO) -> tuple[scipy.sparse.csr_matrix, Any, dict[str, Any]]:
    """Follows transferCase in KForm_Cases.cpp. Returns the matrix, the right side and the other inputs."""
    def array(kind: str) -> Any:
        return numpy.fromfile(file, kind, int(numpy.fromfile(file, "u8", 1)[0]))

    def matrix() -> scipy.sparse.csr_matrix:
        shape, offsets, indices = tuple(numpy.fromfile(file, "i4", 2)), array("i8"), array("i4")
        return scipy.sparse.csr_matrix((array("f8"), indices, offsets), shape)

    def table() -> Any:
        shape = numpy.fromfile(file, "i4", 2)
        return numpy.ascontiguousarray(array("f8").reshape(shape, order="F"))

    count = int(numpy.fromfile(file, "u8", 1)[0])
    A, _, _, _, *derivatives, _, gradient, interpolation = (matrix() for _ in range(count + 7))
    coordinates, b = table(), table()[:, 0]
    if interpolation.nnz > 0:
        return A, b, dict(gradient=gradient, interpolation=interpolation)
    return A, b, dict(zip(("gradient", "curl"), derivatives), coordinates=coordinates)


def measured(A: Any, b: Any, inputs: dict[str, Any], in_scipy: bool) -> dict[str, float]:
    start = time.perf_counter()
    if in_scipy:
        M = kform.preconditioner(A, **inputs)
        ready = time.perf_counter()
        steps: list[None] = []
        relative = "rtol" if "rtol" in inspect.signature(cg).parameters else "tol"
        x, _ = cg(A, b, M=M, atol=0, callback=lambda _: steps.append(None), **{relative: TOLERANCE})
        iterations = len(steps)
    else:
        solver = kform.Solver(A, **inputs, parameters={"solver: stop on": "residual"})
        ready = time.perf_counter()
        x, outcome = solver.solve(b)
        iterations = outcome.iterations
    return dict(iterations=iterations, setup=ready - start, solve=time.perf_counter() - ready,
                residual=float(numpy.linalg.norm(b - A @ x) / numpy.linalg.norm(b)))


def megabytes(name: str) -> int:
    return int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 // 10 ** 6


def main() -> None:
    with open(sys.argv[1], "rb") as file:
        A, b, inputs = read_case(file)
    in_scipy = sys.argv[2] == "in scipy"
    Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    result: dict[str, Any] = measured(A, b, inputs, in_scipy)
    result["megabytes"] = megabytes("VmHWM") - before
    for option, value in ((M_MMAP_MAX, 0), (M_TRIM_THRESHOLD, 2 ** 31 - 1)):
        ctypes.CDLL(None).mallopt(option, value)
    for _ in range(2 if json.loads(sys.argv[3])["warm"] else 0):
        result.update(measured(A, b, inputs, in_scipy))
    print(json.dumps(result))


if __name__ == "__main__":
    main()
