"""What KForm says of a solve, a set-up and a system."""

from dataclasses import dataclass, field
from typing import Optional

import numpy
from numpy.typing import NDArray


@dataclass(frozen=True)
class Outcome:
    """How a solve has ended; of several right sides, the worst.

    `reason` is "converged", "iteration limit", "rounding" or "stagnation". `residual` is the true residual's
    2-norm, relative to the initial one, and `history` has its estimate at the start and after each iteration.
    After a failure, `message` gives the cause and the remedy, and `backward_error` the relative change in A
    and b that would make the solution exact. At 1e-15 or less, that is as good as a direct solve.
    """

    converged: bool
    reason: str
    iterations: int
    residual: float
    history: NDArray[numpy.float64] = field(repr=False, compare=False)
    notes: list[str]
    message: str
    backward_error: Optional[float] = None

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class ModesOutcome(Outcome):
    """How a search for modes has ended.

    `residuals` has |K x - lambda M x| / |lambda M x| for each mode, and `residual` is the largest of them.
    `static_fields` counts the fields with the eigenvalue 0 that are no gradients, as around a hole.
    """

    residuals: NDArray[numpy.float64] = field(default_factory=lambda: numpy.empty(0), compare=False)
    static_fields: int = 0


@dataclass(frozen=True)
class Summary:
    """What a set-up chose and built. `rows` has those of each level, and it prints as a table.

    `recomputes` counts the set-ups since the last one that started afresh.
    """

    method: str
    form_degree: int
    rows: list[int]
    operator_complexity: float
    recomputes: int
    notes: list[str]
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Diagnosis:
    """`problems` is empty for a system that is ready to solve. What they kept from being checked is None.

    `massless_potentials` counts the cells of the degree below A's around which the mass vanishes, and
    `right_side_in_kernel` is the share of the right side that no solution can match, or a lower bound on it.
    """

    rows: int
    entries: int
    is_symmetric: Optional[bool]
    constrained_rows: Optional[int]
    form_degree: Optional[int]
    derivatives_form_complex: Optional[bool]
    derivatives_fit: Optional[bool]
    massless_potentials: Optional[int]
    right_side_in_kernel: Optional[float]
    problems: list[str]
    notes: list[str]
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text + "".join(f"  Problem: {problem}\n" for problem in self.problems)
