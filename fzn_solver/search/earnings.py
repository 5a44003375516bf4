"""What each subsolver has cost and earned."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from operator import add
from typing import NamedTuple


class Earnings(NamedTuple):
    work: int = 0
    solutions: int = 0
    gain: int = 0
    """By how much its solutions improved the objective."""
    bounds: int = 0
    """How often it raised the objective's bound."""

    def plus(self, other: Sequence[int]) -> Earnings:
        return Earnings(*map(add, self, other))


def summed(tables: Iterable[Mapping[str, Sequence[int]]]) -> dict[str, Earnings]:
    """Add up the earnings of several searches, by subsolver."""
    total: dict[str, Earnings] = {}
    for table in tables:
        for name, own in table.items():
            total[name] = total.get(name, Earnings()).plus(own)
    return total
