"""Turns the results of a study into Markdown. Each figure is a median, to two digits."""

import math
from statistics import geometric_mean, median
from typing import Any, Callable, Iterable, Optional

from bench_runs import seconds_of

# A case's name, rows and entrants; or an entrant's label, settings and runs. One that has failed has no runs.
Entry = dict[str, Any]


def two_digits(value: float) -> str:
    value = float(f"{value:.2g}")
    return f"{value:,.{max(0, 1 - math.floor(math.log10(value)))}f}" if value > 0 else "0"


def table(head: list[str], rows: Iterable[Iterable[Any]]) -> str:
    def line(cells: Iterable[Any]) -> str:
        return "| " + " | ".join(map(str, cells)) + " |"
    return "\n".join([line(head), "|" + "---|" * len(head), *map(line, rows)])


def median_of(entrant: Entry, key: str) -> float:
    return float(median(run[key] for run in entrant["runs"]))


def median_seconds(entrant: Entry) -> float:
    return median(map(seconds_of, entrant["runs"]))


def ratios(slow: Entry, fast: Entry) -> tuple[float, float, float]:
    """That of the median times, and the least and the greatest within one round."""
    rounds = [seconds_of(a) / seconds_of(b) for a, b in zip(slow["runs"], fast["runs"])]
    return median_seconds(slow) / median_seconds(fast), min(rounds), max(rounds)


def ratio_cell(slow: Optional[Entry], fast: Entry) -> str:
    if slow is None or slow is fast or not slow["runs"] or not fast["runs"]:
        return ""
    middle, least, most = map(two_digits, ratios(slow, fast))
    return f"{middle} ({least} to {most})" if len(fast["runs"]) > 1 else middle


def best_peer(case: Entry) -> Optional[Entry]:
    peers = [entrant for entrant in case["entrants"] if entrant["is_peer"] and entrant["runs"]]
    return min(peers, key=median_seconds) if peers else None


def leads(cases: list[Entry]) -> list[float]:
    """The best peer's time over the first entrant's, in each case that has both."""
    pairs = [(best_peer(case), case["entrants"][0]) for case in cases]
    return [ratios(peer, own)[0] for peer, own in pairs if peer and own["runs"]]


def by_entrant(cases: list[Entry], head: list[str], cells: Callable[[Entry, Entry], list[str]]) -> str:
    """A row for each entrant, whose further cells come from its case and itself."""
    rows = []
    for case in cases:
        for place, entrant in enumerate(case["entrants"]):
            start = [case["name"], f"{case['rows']:,}"] if place == 0 else ["", ""]
            rest = cells(case, entrant) if entrant["runs"] else ["fails"] + [""] * (len(head) - 1)
            rows.append([*start, entrant["label"], *rest])
    return table(["Case", "Rows", "Solver", *head], rows)


def times(cases: list[Entry], name: str, ratio: Callable[[Entry, Entry], str]) -> str:
    def cells(case: Entry, entrant: Entry) -> list[str]:
        seconds = " + ".join(two_digits(median_of(entrant, phase)) for phase in ("setup", "solve"))
        return [str(round(median_of(entrant, "iterations"))), seconds, ratio(case, entrant),
                two_digits(median_of(entrant, "megabytes"))]
    return by_entrant(cases, ["Iterations", "Set-up + solve, s", name, "Peak MB"], cells)


def race(cases: list[Entry]) -> str:
    return times(cases, "Ratio", lambda case, entrant: ratio_cell(entrant, case["entrants"][0]))


def race_with_lead(cases: list[Entry]) -> str:
    values = leads(cases)
    if not values:
        return race(cases)
    failures = "".join(f" {entrant['label']} fails in {case['name']}, and does not count."
                       for case in cases for entrant in case["entrants"] if not entrant["runs"])
    return (f"Against each case's best peer, the ratio is {two_digits(geometric_mean(values))} in the "
            f"geometric mean, and at least {two_digits(min(values))}.{failures}\n\n{race(cases)}")


def methods(cases: list[Entry]) -> str:
    return times(cases, "The best peer's time over it",
                 lambda case, entrant: "" if entrant["is_peer"] else ratio_cell(best_peer(case), entrant))


def scale(cases: list[Entry]) -> str:
    def cells(case: Entry, entrant: Entry) -> list[str]:
        seconds, megabytes = median_seconds(entrant), median_of(entrant, "megabytes")
        return [str(round(median_of(entrant, "iterations"))),
                *map(two_digits, (seconds, 1e6 * seconds / case["rows"], 1e6 * megabytes / case["rows"]))]
    return by_entrant(cases, ["Iterations", "Seconds", "µs for each row", "Peak bytes for each row"], cells)


def costs(cases: list[Entry]) -> str:
    return by_entrant(cases, ["`recompute` over set-up", "8 right sides over 1", "Memory over the matrix's"],
                      lambda _, entrant: [two_digits(median(run["costs"][cost] for run in entrant["runs"]))
                                          for cost in ("recompute", "right sides", "memory")])


def pieces(cases: list[Entry]) -> str:
    return table(["Piece", "Tpetra's time over KForm's"],
                 ([rounds[0][0], two_digits(median(ratio for _, ratio in rounds))]
                  for case in cases
                  for rounds in zip(*(run["pieces"] for run in case["entrants"][0]["runs"]))))


def jobs(cases: list[Entry]) -> str:
    def cells(case: Entry, entrant: Entry) -> list[str]:
        iterations = round(median_of(entrant, "iterations"))
        seconds = " + ".join(two_digits(median_of(entrant, phase)) for phase in ("setup", "solve"))
        return [f"{iterations:,}" if iterations else "", seconds, ratio_cell(entrant, case["entrants"][0]),
                f"{max(run['error'] for run in entrant['runs']):.0e}".replace("0e+00", "")]
    return by_entrant(cases, ["Iterations", "Set-ups + solves, s", "Ratio", "Error"], cells)


TABLES: dict[str, Callable[[Any], str]] = dict(
    adapters=race, kernels=race, threads=race, methods=methods, scale=scale, costs=costs, pieces=pieces,
    jobs=jobs, topology=str.strip, files=str.strip)


def markdown(study: str, results: Any) -> str:
    return TABLES.get(study, race_with_lead)(results)
