"""The peers of each case, and the search for their best settings, which peers.json records."""

import json
import sys
import time
from dataclasses import replace
from typing import Any

from bench_runs import HERE, Case, Entrant, Machine, seconds_of

BEST = HERE / "peers.json"
# A setting that comes within this factor of the best so far is timed again, and its better time counts.
NEAR = 1.15

# Each setting with its values, of which the first is where the search starts.
Choices = dict[str, list[Any]]


def choices_of(case: Case) -> dict[str, tuple[str, Choices]]:
    """For each peer's label: its name for the worker, and its settings."""
    facts = case.facts
    inner: Choices = dict(strength=[0.5, 0.25, 0.7], aggressive=[1, 0], sweeps=[1, 2])
    if facts["degree"] == 2:
        return {"ADS": ("hypre", dict(inner, cycle=[13, 11, 14, 1], inner_cycle=[14, 13]))}
    # The cycles below 10 need the whole interpolation, and a high order gives it by components.
    ams = dict(inner, cycle=[14, 13, 11] + ([] if facts["high order"] else [1]))
    krylov: Choices = dict(krylov=["cocg", "complex gmres"]) if facts["complex"] else {}
    peers = {"AMS": ("hypre", {**krylov, **ams})}
    if facts["mass matrix"]:
        peers["RefMaxwell"] = ("RefMaxwell", dict(drop=[0.0, 0.02], mode=["additive", "121", "212"],
                                                  sweeps=[1, 2], prolongator=["unsmoothed", "sa"]))
    return peers


def firsts_of(choices: Choices) -> dict[str, Any]:
    return {name: values[0] for name, values in choices.items()}


def recorded() -> dict[str, Any]:
    return dict(json.loads(BEST.read_text()))


def peers_of(case: Case) -> list[Entrant]:
    """With their recorded settings or, for a case that was never tuned, the first of each."""
    best = recorded().get(case.name, {})
    return [Entrant(label, solver, best.get(label) or firsts_of(choices), True)
            for label, (solver, choices) in choices_of(case).items()]


def tuned(machine: Machine, case: Case, peer: Entrant, choices: Choices) -> dict[str, Any]:
    """Changes one setting at a time, and keeps each change that gains."""
    best = firsts_of(choices)
    least, patience = float("inf"), None
    changes = [{name: value} for name, values in choices.items() for value in values[1:]]
    for change in [best, *changes]:
        trial, seconds = replace(peer, settings={**best, **change}), float("inf")
        for _ in range(2):
            start = time.perf_counter()
            run = machine.run(case, trial, patience)
            seconds = min(seconds, seconds_of(run)) if run else seconds
            if not run or seconds > NEAR * least:
                break
        print(f"{case.name}, {peer.label}, {trial.settings}: {seconds:.2f} s", file=sys.stderr)
        if seconds < least:
            best, least, patience = trial.settings, seconds, 1.5 * (time.perf_counter() - start)
    return best


def tune(machine: Machine, case: Case) -> None:
    found = {label: tuned(machine, case, Entrant(label, solver), choices)
             for label, (solver, choices) in choices_of(case).items()}
    cases = {**recorded(), case.name: found}
    lines = [f"{json.dumps(name)}: {json.dumps(peers)}" for name, peers in cases.items()]
    BEST.write_text("{\n " + ",\n ".join(sorted(lines)) + "\n}\n")
