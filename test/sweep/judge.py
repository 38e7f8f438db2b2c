"""Compares the result of a solve with the direct solve."""

from dataclasses import dataclass
from typing import Any

import numpy
from cases import Case

# A converged solve is wrong if an error exceeds both of these: so many times the direct solve's, and this.
WRONG_FACTOR, WRONG_ERROR = 100, 1e-3
# A case is easy if the direct solve's residual is so many times below the tolerance, and no error above this.
EASY_FACTOR, EASY_ERROR = 100, 1e-6


@dataclass
class Verdict:
    """`ending` is the outcome's reason, or what happened instead. `fault` is empty if the case has passed."""

    ending: str
    fault: str = ""
    details: str = ""


def is_easy(case: Case) -> bool:
    return (EASY_FACTOR * case.direct_residual <= case.inputs["tolerance"]
            and max(case.direct_errors.values()) <= EASY_ERROR)


def verdict_on(case: Case, x: Any, outcome: Any) -> Verdict:
    if not (numpy.isfinite(x).all() and numpy.isfinite(outcome.residual)):
        return Verdict(outcome.reason, "not finite", outcome.message)
    errors, direct = case.errors(x), case.direct_errors
    excess = {name: errors[name] / max(WRONG_FACTOR * direct[name], WRONG_ERROR) for name in errors}
    worst = max(excess, key=excess.__getitem__)
    details = (f"{outcome.iterations} iterations, "
               f"residual {outcome.residual:.0e} (direct {case.direct_residual:.0e}), "
               f"{worst} off by {errors[worst]:.1e} (direct {direct[worst]:.0e})")
    if outcome.converged:
        return Verdict(outcome.reason, "wrong" if excess[worst] > 1 else "", details)
    must_converge = case.method == "auto" and is_easy(case)
    return Verdict(outcome.reason, "gave up" if must_converge else "", details)
