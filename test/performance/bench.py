#!/usr/bin/python3
"""Times KForm beside hypre's AMS and ADS and MueLu's RefMaxwell, and prints Markdown tables.

The solvers take turns, each run in a fresh process. Without a study or a case, it runs lowest and devices.
The status is 1 if KForm has failed in a case. Nothing is then recorded.
"""

import argparse
import sys
import tempfile
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
import bench_results  # noqa: E402
from bench_peers import recorded, tune  # noqa: E402
from bench_runs import HERE, IN_PYTHON, Case, Entrant, Machine  # noqa: E402
from bench_studies import OWN, PRINTED, STUDIES  # noqa: E402
from bench_tables import Entry, markdown  # noqa: E402

LEAST_ROUNDS_ON_RECORD = 5


def entrants_of(study: str, case: Case, options: argparse.Namespace) -> list[Entrant]:
    """The study's, with the changes that the options ask for."""
    entrants = STUDIES[study].entrants(case)
    if options.method:
        entrants = [Entrant(f"KForm {method}", method) for method in options.method] + entrants[1:]
    if options.xml:
        entrants = [replace(OWN, settings=dict(xml=str(options.xml)))] + entrants[1:]
    return [replace(entrant, ranks=options.ranks or entrant.ranks, threads=options.threads or entrant.threads)
            for entrant in entrants if not (options.alone and entrant.is_peer)
            and not (entrant.solver in IN_PYTHON and (options.ranks or 1) > 1)]


def measured(machine: Machine, case: Case, entrants: list[Entrant], rounds: int) -> Entry:
    """An entrant that fails in any round has no runs."""
    runs: list[list[Any]] = [[] for _ in entrants]
    for _ in range(rounds):
        for entrant, own in zip(entrants, runs):
            if None not in own:
                own.append(machine.run(case, entrant))
    print(f"{case.name} is done.", file=sys.stderr)
    return dict(name=case.name, rows=case.facts["rows"],
                entrants=[dict(asdict(entrant), runs=[] if None in own else own)
                          for entrant, own in zip(entrants, runs)])


def results_of(study: str, machine: Machine, options: argparse.Namespace) -> Any:
    if study in PRINTED:
        return machine.tool(study, *(["--ranks", options.ranks] if options.ranks else []))
    results = []
    for case in filter(None, map(machine.case, options.case or STUDIES[study].cases)):
        if options.tune:
            tune(machine, case)
        if options.rounds > 0:
            results.append(measured(machine, case, entrants_of(study, case, options), options.rounds))
        if options.cache is None:
            for file in machine.cache.iterdir():
                file.unlink()
    return results


def parsed_options() -> argparse.Namespace:
    abouts = {**{name: study.about for name, study in STUDIES.items()}, **PRINTED}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("studies", nargs="*", metavar="STUDY",
                        help="\n".join(f"{name}: {about}" for name, about in abouts.items()))
    parser.add_argument("--rounds", type=int, default=LEAST_ROUNDS_ON_RECORD, help="5 by default")
    parser.add_argument("--record", action="store_true", help="keeps the results, for page.py")
    parser.add_argument("--tune", action="store_true", help="first records the peers' best settings")
    parser.add_argument("--cache", type=Path, help="keeps the assembled cases; empty it if one changes")
    parser.add_argument("--build", type=Path, default=HERE.parents[1] / "build", help="has kform_bench")
    parser.add_argument("--data", type=Path, help="the folder of other projects' meshes")
    changes = parser.add_argument_group("changes to a study, whose results are then not for the record")
    changes.add_argument("--case", nargs="+", help="other cases")
    changes.add_argument("--method", nargs="+", help="in place of auto, with any preset as in csa:fast")
    changes.add_argument("--xml", type=Path, help="KForm's parameters")
    changes.add_argument("--ranks", type=int, help="for all solvers")
    changes.add_argument("--threads", type=int, help="for all solvers, if Trilinos has OpenMP")
    changes.add_argument("--alone", action="store_true", help="leaves the peers out")
    changes.add_argument("--warm", action="store_true", help="times a later run, whose pages are mapped")
    options = parser.parse_args()
    if unknown := [name for name in options.studies if name not in abouts]:
        parser.error(f"There is no study {unknown[0]}. Choose from {', '.join(abouts)}.")
    if options.rounds < (0 if options.tune else 1) or min(options.ranks or 1, options.threads or 1) < 1:
        parser.error("--rounds, --ranks and --threads must be at least 1. Only --tune may have no rounds.")
    is_changed = any(getattr(options, name) for name in "case method xml ranks threads alone warm".split())
    if options.record and (is_changed or options.rounds < LEAST_ROUNDS_ON_RECORD):
        parser.error(f"--record takes a study as it is, with at least {LEAST_ROUNDS_ON_RECORD} rounds.")
    return options


def main() -> int:
    options, has_failed = parsed_options(), False
    with tempfile.TemporaryDirectory() as scratch:
        machine = Machine(options.build, options.cache or Path(scratch), options.data, options.warm)
        machine.cache.mkdir(parents=True, exist_ok=True)
        for study in options.studies or (["lowest"] if options.case else ["lowest", "devices"]):
            if not (results := results_of(study, machine, options)):
                continue
            print(f"\n{markdown(study, results)}", flush=True)
            entrants = [(case["name"], entrant) for case in results if study in STUDIES
                        for entrant in case["entrants"]]
            has_failed |= any(not (entrant["runs"] or entrant["is_peer"]) for _, entrant in entrants)
            untuned = {name for name, entrant in entrants if entrant["is_peer"]} - recorded().keys()
            if options.record and untuned:
                sys.exit(f"The peers of {', '.join(sorted(untuned))} are not tuned. Give --tune too.")
            if options.record and not has_failed:
                bench_results.record(study, results)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
