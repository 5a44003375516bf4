"""What all neighbourhoods share: a size that adapts, and ways to pick at random."""

from __future__ import annotations

from typing import Protocol, TypeVar

from fzn_solver.engine.literals import Literal
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.random import Random

T = TypeVar("T")
FIRST_SIZE = 20
GROWTH = 1.08


class Neighbourhood:
    """A way to choose what to free, with a size that follows how its past episodes ended."""

    def __init__(self, name: str, most: int) -> None:
        self.name = name
        self._most = most
        self._size = max(2.0, min(FIRST_SIZE, most / 4))

    def size(self) -> int:
        return round(self._size)

    def adapt(self, outcome: Outcome) -> None:
        if outcome == Outcome.REFUTED:
            self._size = min(self._size * GROWTH, self._most)
        elif outcome == Outcome.PAUSED:
            self._size = max(self._size / GROWTH, 2)


class Neighbourhoods(Protocol):
    all: list[Neighbourhood]
    size: int

    def freeze(self, neighbourhood: Neighbourhood, best: list[int]) -> tuple[Literal, ...]:
        """At the root, gives the assumptions that keep the rest."""

    def thaw(self) -> None:
        """Undoes `freeze`, again at the root."""


def sample(items: list[T], count: int, random: Random) -> list[T]:
    items = items[:]
    for k in range(count := max(0, min(count, len(items)))):
        other = k + random.below(len(items) - k)
        items[k], items[other] = items[other], items[k]
    return items[:count]


def stretch(items: list[T], count: int, random: Random) -> list[T]:
    """So many in a row. The two ends come up as often as the middle."""
    if count <= 0 or not items:
        return []
    first = min(max(random.below(len(items) + count) - count, 0), max(len(items) - count, 0))
    return items[first : first + count]
