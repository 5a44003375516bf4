"""What all neighbourhoods share: a size that adapts, and ways to pick at random."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate
from typing import Protocol, TypeVar

from fzn_solver.engine.literals import Literal
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.random import Random

Item = TypeVar("Item")
Chosen = TypeVar("Chosen", bound="Option")
FIRST_SIZE = 20
GROWTH = 1.08
MEMORY = 0.97
HOPE = 0.3  # of a success, which keeps every neighbourhood in use


class Option:
    """One of several ways to do something, with what it has gained of late."""

    def __init__(self) -> None:
        self.gains, self.work, self.successes = 0.0, 1.0, 0.0

    def record(self, gain: int, work: int) -> None:
        self.gains = MEMORY * self.gains + gain
        self.successes = MEMORY * self.successes + (gain > 0)
        self.work = MEMORY * self.work + work


class Neighbourhood(Option):
    """A way to choose what to free, with a size that follows how its past episodes ended."""

    def __init__(self, name: str, most: int) -> None:
        super().__init__()
        self.name = name
        self.gain = 1
        """By how much its next episode has to improve."""
        self._most = most
        self._size = max(2.0, min(FIRST_SIZE, most / 4), most / 20)
        self._episodes = 0

    def size(self) -> int:
        return round(self._size)

    def adapt(self, outcome: Outcome, gain: int) -> None:
        """Its first steps are long ones."""
        self._episodes += 1
        growth = GROWTH + 1 / (1 + self._episodes)
        was_leap = self.gain > 1
        self.gain = max(2 * self.gain, gain // 2) if outcome == Outcome.SOLUTION else max(self.gain // 2, 1)
        if outcome == Outcome.REFUTED:
            self._size = min(self._size * growth, self._most)
        elif outcome == Outcome.PAUSED and not was_leap:
            self._size = max(self._size / growth, 2)


class Neighbourhoods(Protocol):
    all: list[Neighbourhood]
    size: int

    def freeze(self, neighbourhood: Neighbourhood, best: list[int]) -> tuple[Literal, ...]:
        """At the root, gives the assumptions that keep the rest."""

    def thaw(self) -> None:
        """Undoes `freeze`, again at the root."""


def pick(options: list[Chosen], random: Random) -> Chosen:
    """By what has paid of late (Laborie and Godard, Self-adapting large neighborhood search, 2007)."""
    usual_gain = (1 + sum(option.gains for option in options)) / (
        1 + sum(option.successes for option in options)
    )
    rates = list(accumulate((option.gains + HOPE * usual_gain) / option.work for option in options))
    return options[min(bisect_right(rates, random.fraction() * rates[-1]), len(rates) - 1)]


def sample(items: list[Item], count: int, random: Random) -> list[Item]:
    items = items[:]
    for k in range(count := max(0, min(count, len(items)))):
        other = k + random.below(len(items) - k)
        items[k], items[other] = items[other], items[k]
    return items[:count]


def stretch(items: list[Item], count: int, random: Random) -> list[Item]:
    """So many in a row. The two ends come up as often as the middle."""
    if count <= 0 or not items:
        return []
    first = min(max(random.below(len(items) + count) - count, 0), max(len(items) - count, 0))
    return items[first : first + count]
