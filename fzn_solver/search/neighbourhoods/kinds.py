"""What all neighbourhoods share: a size that adapts, and ways to pick at random."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate
from typing import Protocol, TypeVar

from fzn_solver.engine.literals import Literal
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.random import Random

T = TypeVar("T")
FIRST_SIZE = 20
GROWTH = 1.08
MEMORY = 0.97
HOPE = 0.3  # of a success, which keeps every neighbourhood in use


class Neighbourhood:
    """A way to choose what to free, with a size that follows how its past episodes ended."""

    def __init__(self, name: str, most: int) -> None:
        self.name = name
        self.gain = 1
        """By how much its next episode has to improve."""
        self._most = most
        self._size = max(2.0, min(FIRST_SIZE, most / 4))
        self._successes, self._work = 1.0, 1.0

    def size(self) -> int:
        return round(self._size)

    def yield_rate(self) -> float:
        """Recent successes per unit of work."""
        return (self._successes + HOPE) / self._work

    def adapt(self, outcome: Outcome, work: int) -> None:
        self._successes = MEMORY * self._successes + self.gain * (outcome == Outcome.SOLUTION)
        self._work = MEMORY * self._work + work
        was_leap = self.gain > 1
        self.gain = 2 * self.gain if outcome == Outcome.SOLUTION else max(self.gain // 2, 1)
        if outcome == Outcome.REFUTED:
            self._size = min(self._size * GROWTH, self._most)
        elif outcome == Outcome.PAUSED and not was_leap:
            self._size = max(self._size / GROWTH, 2)


class Neighbourhoods(Protocol):
    all: list[Neighbourhood]
    size: int

    def freeze(self, neighbourhood: Neighbourhood, best: list[int]) -> tuple[Literal, ...]:
        """At the root, gives the assumptions that keep the rest."""

    def thaw(self) -> None:
        """Undoes `freeze`, again at the root."""


def pick(neighbourhoods: list[Neighbourhood], random: Random) -> Neighbourhood:
    """By what has paid of late (Laborie and Godard, Self-adapting large neighborhood search, 2007)."""
    rates = list(accumulate(neighbourhood.yield_rate() for neighbourhood in neighbourhoods))
    return neighbourhoods[min(bisect_right(rates, random.fraction() * rates[-1]), len(rates) - 1)]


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
