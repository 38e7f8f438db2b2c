"""Prints the results of jobs.py in Markdown."""

from statistics import median
from typing import Any

from waves import print_heading, print_row

Result = dict[str, Any]


def latest_rounds(results: list[Result], loop: str) -> dict[str, list[Result]]:
    """For each solver, the rounds of its latest command. KForm comes first."""
    runs: dict[str, list[Result]] = {}
    for result in (result for result in results if result["loop"] == loop):
        earlier = runs.get(result["solver"], [])
        runs[result["solver"]] = [run for run in earlier if run["command"] == result["command"]] + [result]
    return dict(sorted(runs.items(), key=lambda item: ("KForm" not in item[0], item[0])))


def for_record(loop: str, results: list[Result]) -> Result:
    """In the form of a case of bench.py."""
    def label(solver: str) -> str:
        return solver.partition(":")[0].replace("PETSc-", "PETSc, ") + (", kept" if "keep" in solver else "")

    def essence(run: Result) -> Result:
        return dict(setup=run["setup"], solve=run["solve"], iterations=sum(run["iterations"]),
                    first_iterations=sum(run["iterations"][:1]), error=run["error"])

    entrants = [dict(label=label(solver), runs=list(map(essence, rounds)))
                for solver, rounds in latest_rounds(results, loop).items()]
    return dict(name=loop.replace("_", " "), rows=results[-1]["rows"], entrants=entrants)


def medians(results: list[Result], loop: str) -> dict[str, Result]:
    return {solver: dict(rounds[-1], rounds=len(rounds), converged=all(run["converged"] for run in rounds),
                         setup=median(run["setup"] for run in rounds),
                         solve=median(run["solve"] for run in rounds),
                         seconds=median(run["setup"] + run["solve"] for run in rounds))
            for solver, rounds in latest_rounds(results, loop).items()}


def iteration_cells(result: Result) -> list[str]:
    counts = result["iterations"]
    if not counts:
        return ["", "", ""]
    total = f"{sum(counts):,}{'' if result['converged'] else ', not converged'}"
    return [str(len(counts)), total, f"{sum(counts) / max(counts[0], 1):.1f}"]


def print_times(solvers: dict[str, Result]) -> None:
    """Each solver with KForm in it gets a column of ratios."""
    own = {solver: result["seconds"] for solver, result in solvers.items() if "KForm" in solver}
    print_heading("Solver", "Rounds", "Set-ups", "Set-up, s", "Solve, s", "Total, s",
                  *(f"Over {solver}" for solver in own), "Solves", "Iterations", "Over the first solve's",
                  "Error")
    for solver, result in solvers.items():
        print_row([solver, result["rounds"], result["setups"],
                   *(f"{result[part]:.2f}" for part in ("setup", "solve", "seconds")),
                   *(f"{result['seconds'] / seconds:.2f}" for seconds in own.values()),
                   *iteration_cells(result), f"{result['error']:.0e}"])


def print_sources(many: dict[str, Result], one: dict[str, Result]) -> None:
    print_heading("Solver", "One source's solve, s", "Its total, s", "Its iterations",
                  "16 sources over one, solve", "16 sources over one, total")
    for solver in filter(one.__contains__, many):
        result = one[solver]
        print_row([solver, f"{result['solve']:.2f}", f"{result['seconds']:.2f}", iteration_cells(result)[1],
                   *(f"{many[solver][part] / result[part]:.1f}" for part in ("solve", "seconds"))])


def print_job(name: str, results: list[Result]) -> None:
    solvers = medians(results, name)
    if not solvers:
        print(f"\n{name}: no results.")
        return
    remarks = sorted({result["remark"] for result in solvers.values()} - {""})
    print(f"\n{name}: {results[-1]['rows']:,} rows.", *remarks)
    print_times(solvers)
    if one_source := medians(results, "one_source"):
        print_sources(solvers, one_source)
