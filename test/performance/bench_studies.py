"""What each of the benchmark's studies runs: its cases, and the solvers on each."""

from dataclasses import dataclass, replace
from typing import Callable

from bench_peers import peers_of
from bench_runs import Case, Entrant

OWN = Entrant("KForm", "auto")
GRIDS = ["tetrahedra", "hexahedra"]
SMALL = [*GRIDS, "jumps", "no-mass", "holes", "tunnel", "faces-tetrahedra", "faces-hexahedra"]


@dataclass
class Study:
    about: str
    cases: list[str]
    entrants: Callable[[Case], list[Entrant]]


def with_peers(case: Case) -> list[Entrant]:
    as_for_ams = [Entrant("KForm, AMS's inputs", "pair")] if case.facts["high order"] else []
    return [OWN, *as_for_ams, *peers_of(case)]


def methods(case: Case) -> list[Entrant]:
    return [*(Entrant(f"`{method}`, `{preset}`", f"{method}:{preset}")
              for method in ("csa", "ksa") for preset in ("paper", "fast")), *peers_of(case)]


def on_two_ranks(case: Case) -> list[Entrant]:
    return [*(replace(entrant, ranks=2) for entrant in with_peers(case)),
            replace(OWN, label="KForm, one rank")]


def adapters(case: Case) -> list[Entrant]:
    hypre = peers_of(case)[0]
    return [Entrant("`createSolver`", "c++"), Entrant("`kform_solve` in C", "c"),
            Entrant("`kform.solve` in Python", "python"), Entrant("Belos's CG", "in belos"),
            Entrant("PETSc's CG", "in petsc"), Entrant("hypre's CG", "in hypre"),
            Entrant("SciPy's CG", "in scipy"),
            replace(hypre, label=f"{hypre.label} under PETSc's CG", solver="petsc")]


STUDIES = {
    "lowest": Study("the lowest order beside hypre and RefMaxwell",
                    [*SMALL, "cpw_lumped_0", "spheres"], with_peers),
    "devices": Study("the gallery's devices beside AMS",
                     ["magnet", "plate", "waveguide", "board"], with_peers),
    "high-orders": Study("degrees 2 to 4 beside AMS",
                         [f"{grid}-{degree}" for grid in GRIDS for degree in (2, 3, 4)], with_peers),
    "methods": Study("cSA and kSA beside the peers", GRIDS, methods),
    "ranks": Study("two ranks beside the peers on two, and beside one", SMALL, on_two_ranks),
    "threads": Study("two threads beside one; give --build build-threads", SMALL,
                     lambda _: [replace(OWN, label="Two threads", threads=2),
                                replace(OWN, label="One thread")]),
    "scale": Study("ten million rows beside 300,000", ["tetrahedra", "huge-tetrahedra"],
                   lambda _: [replace(OWN, label="One rank"), replace(OWN, label="Two ranks", ranks=2)]),
    "adapters": Study("C, Python and other packages' CG beside C++", ["tetrahedra", "magnet"], adapters),
    "kernels": Study("the device's kernels beside the host's, on the host", GRIDS,
                     lambda _: [replace(OWN, label="Host's kernels"), Entrant("Device's kernels", "device")]),
    "costs": Study("recompute, several right sides and the memory that is kept", [*GRIDS, "faces-tetrahedra"],
                   lambda _: [Entrant("KForm", "costs")]),
    "pieces": Study("KForm's sparse algebra beside Tpetra's", ["tetrahedra"],
                    lambda _: [Entrant("KForm", "pieces", ranks=2)])}

# tool.cpp prints the tables of these itself.
PRINTED = {"topology": "coverage and homology beside GUDHI", "files": "the reading of Matrix Market files"}
