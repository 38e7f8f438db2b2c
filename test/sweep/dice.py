"""Random choices that remember what they chose."""

from typing import Any, Mapping, Optional, TypeVar

import numpy

Choice = TypeVar("Choice")


class Dice:
    """`theme` overrides the weights of `pick`, or the range of `power`, for the names that it has."""

    def __init__(self, *seeds: int, theme: Optional[Mapping[str, Any]] = None) -> None:
        self.random = numpy.random.default_rng(seeds)
        self.theme = theme or {}
        self.chosen: dict[str, object] = {}

    def note(self, name: str, value: Choice) -> Choice:
        self.chosen[name] = value
        return value

    def pick(self, name: str, weights: Mapping[Choice, float]) -> Choice:
        """One of the keys. A weight of zero or False rules its key out."""
        weights = self.theme.get(name, weights)
        shares = numpy.array(list(weights.values()), float)
        return self.note(name, list(weights)[self.random.choice(len(shares), p=shares / shares.sum())])

    def power(self, name: str, lowest: float, highest: float) -> float:
        """Two digits, evenly spread between these powers of ten."""
        lowest, highest = self.theme.get(name, (lowest, highest))
        return self.note(name, float(f"{10 ** self.random.uniform(lowest, highest):.1e}"))

    def whole(self, lowest: int, highest: int) -> int:
        return int(self.random.integers(lowest, highest + 1))

    def __str__(self) -> str:
        return " ".join(f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"
                        for name, value in self.chosen.items() if value not in (None, ""))
