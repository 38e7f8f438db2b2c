#!/usr/bin/python3
"""Writes the figures of results.json into the README and the performance page, and draws its picture.

Each stands between the lines <!-- results: NAME --> and <!-- end -->.
"""

import argparse
import re
import sys
from pathlib import Path

sys.dont_write_bytecode = True
from bench_results import Results, load  # noqa: E402
from bench_tables import Entry, markdown, median_of, ratios, table, two_digits  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "doc" / "performance.md"]
PICTURE = ROOT / "doc" / "performance.svg"
BLOCK = re.compile(r"(<!-- results: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)

HEADLINE = {"tetrahedra": "curl-curl, tetrahedra", "hexahedra": "curl-curl, hexahedra",
            "jumps": "curl-curl with jumps", "holes": "curl-curl, a graded mesh with holes",
            "cpw_lumped_0": "curl-curl, a coplanar waveguide", "magnet": "A magnet, without mass",
            "plate": "Eddy currents, complex", "faces-tetrahedra": "grad-div, tetrahedra"}
PEERS = ["hypre", "RefMaxwell"]


def single_solves(results: Results) -> list[Entry]:
    return [case for study in ("lowest", "devices") if study in results
            for case in results[study]["results"]]


def peer_of(case: Entry, solver: str) -> list[Entry]:
    """One entrant, or none."""
    return [entrant for entrant in case["entrants"] if entrant["solver"] == solver and entrant["runs"]]


def headline(results: Results) -> str:
    cases = {case["name"]: case for case in single_solves(results)}
    rows = []
    for name in filter(cases.__contains__, HEADLINE):
        own = cases[name]["entrants"][0]
        rows.append([HEADLINE[name], f"{cases[name]['rows']:,}", round(median_of(own, "iterations")),
                     *("".join(two_digits(ratios(peer, own)[0]) for peer in peer_of(cases[name], solver))
                       for solver in PEERS)])
    return table(["System", "Rows", "Iterations", *PEERS], rows)


def text_of(name: str, results: Results) -> str:
    if name == "headline":
        return headline(results)
    if name not in results:
        sys.exit(f"There are no results of {name}. Run that study with --record.")
    return markdown(name, results[name]["results"])


def draw(cases: list[Entry]) -> None:
    import matplotlib  # The check needs none.
    matplotlib.use("svg")
    matplotlib.rcParams.update({"svg.hashsalt": "kform", "svg.fonttype": "none"})
    from matplotlib import pyplot
    figure, axes = pyplot.subplots(figsize=(7.5, 0.36 * len(cases) + 1), layout="constrained")
    for number, solver in enumerate(PEERS):
        bars = [(place + 0.38 * (number - 0.5), *ratios(peer, case["entrants"][0]))
                for place, case in enumerate(cases) for peer in peer_of(case, solver)]
        places, middles, _, _ = zip(*bars)
        spreads = [[max(middle - least, 0) for _, middle, least, _ in bars],
                   [max(most - middle, 0) for _, middle, _, most in bars]]
        axes.barh(places, middles, 0.36, xerr=spreads, label=solver, error_kw=dict(linewidth=0.8))
    axes.axvline(1, color="black", linestyle="--", linewidth=0.8)
    axes.set_yticks(range(len(cases)), [case["name"] for case in cases])
    axes.invert_yaxis()
    axes.set_xlabel("The peer's time over KForm's, with its range")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    figure.savefig(PICTURE, metadata=dict(Date=None, Creator=None))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--check", action="store_true", help="only fails if a page would change")
    is_check, results, stale = parser.parse_args().check, load(), []
    for page in PAGES:
        old = page.read_text()
        new = BLOCK.sub(lambda block: f"{block[1]}\n{text_of(block[2], results)}\n\n{block[3]}", old)
        if new != old:
            stale.append(page)
        if not is_check:
            page.write_text(new)
    if not is_check:
        if cases := single_solves(results):
            draw(cases)
        return 0
    for page in stale:
        print(f"{page.name} does not have the figures of results.json. Run make figures.", file=sys.stderr)
    return int(bool(stale))


if __name__ == "__main__":
    sys.exit(main())
