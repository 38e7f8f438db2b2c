"""Assembles the benchmark's cases, and runs a solver on one in a process of its own."""

import json
import os
import signal
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

HERE = Path(__file__).resolve().parent
# A true residual may miss the tolerance of 1e-8 by its rounding.
LARGEST_RESIDUAL = 1.1e-8
# The solvers of worker.py, which has one rank.
IN_PYTHON = ("python", "in scipy")

Run = dict[str, Any]


@dataclass
class Entrant:
    label: str
    solver: str  # As worker.cpp or worker.py names it.
    settings: dict[str, Any] = field(default_factory=dict)
    is_peer: bool = False
    ranks: int = 1
    threads: int = 1


@dataclass
class Case:
    name: str
    file: Path
    facts: dict[str, Any]  # From tool.cpp.


@dataclass
class Machine:
    build: Path
    cache: Path
    data: Optional[Path] = None
    is_warm: bool = False

    def tool(self, *arguments: Any) -> str:
        done = subprocess.run([self.build / "bin" / "kform_bench", *map(str, arguments)],
                              stdout=subprocess.PIPE, text=True)
        if done.returncode != 0:
            sys.exit(done.returncode)
        return done.stdout

    def case(self, name: str) -> Optional[Case]:
        """None if it needs other projects' meshes, and they are not there."""
        file, description = self.cache / f"{name}.case", self.cache / f"{name}.json"
        if not description.exists():
            facts = self.tool("write", name, file, *(["--data", self.data] if self.data else []))
            if json.loads(facts) is None:
                print(f"{name} is left out, for the want of KFORM_EXTERNAL_DATA.", file=sys.stderr)
                return None
            description.write_text(facts)
        return Case(name, file, json.loads(description.read_text()))

    def run(self, case: Case, entrant: Entrant, patience: Optional[float] = None) -> Optional[Run]:
        """None if the solver fails, misses the tolerance, or takes more than `patience` seconds."""
        is_python = entrant.solver in IN_PYTHON
        command: list[Any] = ["mpiexec", "-n", entrant.ranks] if entrant.ranks > 1 else []
        command += ([sys.executable, "-B", HERE / "worker.py"] if is_python else
                    [self.build / "bin" / "kform_bench_worker"])
        command += [case.file, entrant.solver, json.dumps(dict(entrant.settings, warm=self.is_warm))]
        environment = dict(os.environ, OMP_PROC_BIND="false", OMP_NUM_THREADS=str(entrant.threads),
                           OPENBLAS_NUM_THREADS="1", PYTHONPATH=str(self.build / "python"))
        with subprocess.Popen(list(map(str, command)), env=environment, stdout=subprocess.PIPE,
                              text=True) as worker:
            try:
                output = worker.communicate(timeout=patience)[0]
            except subprocess.TimeoutExpired:
                worker.send_signal(signal.SIGTERM)  # mpiexec passes this one on.
                return None
        results = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
        # JSON has no NaN, and gives null for it.
        if not results or results[-1]["residual"] is None or results[-1]["residual"] > LARGEST_RESIDUAL:
            return None
        return dict(results[-1])


def seconds_of(run: Run) -> float:
    return float(run["setup"] + run["solve"])
