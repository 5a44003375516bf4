"""What all neighbourhoods share: a size that adapts, and ways to pick at random."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate
from typing import Protocol, TypeVar

from fzn_solver.engine.literals import Literal
from fzn_solver.heuristics.random import Random
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.params import LnsParams
from fzn_solver.search.steps import SHRINKING, ObjectiveStep

Item = TypeVar("Item")
Chosen = TypeVar("Chosen", bound="Option")
LEAST_SIZE = 2
LEAST_FIRST_SHARE, MOST_FIRST_SHARE = 1 / 20, 1 / 4  # of all that can be freed


class Family(Protocol):
    """Kinds of neighbourhood that keep the rest of a solution in the same way."""

    kinds: list[str]
    size: int
    """How many things there are to free."""
    work: int
    """What freezing costs, in the engine's units."""

    def freeze(self, kind: str, count: int, best: list[int]) -> list[Literal]:
        """Return the assumptions that keep all but about `count` things as they are. Call it at the root."""

    def thaw(self) -> None:
        """Undo `freeze`, again at the root."""


class Option:
    """One of several ways to do something, with what it has gained of late."""

    def __init__(self, params: LnsParams) -> None:
        self.gains, self.work, self.successes = 0.0, 1.0, 0.0
        self._params = params

    def record(self, gain: int, work: int) -> None:
        memory = self._params.memory
        self.gains = memory * self.gains + gain
        self.successes = memory * self.successes + (gain > 0)
        self.work = memory * self.work + work


class Neighbourhood(Option):
    """One kind of a family, with a size and an objective step that follow how its episodes ended."""

    def __init__(self, family: Family, kind: str, params: LnsParams) -> None:
        super().__init__(params)
        self.family = family
        self.kind = kind
        self.step = ObjectiveStep(1)
        self._size = max(
            LEAST_SIZE,
            min(params.first_size, MOST_FIRST_SHARE * family.size),
            LEAST_FIRST_SHARE * family.size,
        )
        self._episodes = 0

    def size(self) -> int:
        return round(self._size)

    def adapt(self, outcome: Outcome, gain: int) -> None:
        """Grow after a refutation and shrink after a limit, by large factors at first."""
        self._episodes += 1
        growth = self._params.growth + 1 / (1 + self._episodes)
        asked = max(self.step.size, 1)
        self.step.adapt(max(asked, gain // SHRINKING), has_succeeded=outcome == Outcome.SOLUTION)
        if outcome == Outcome.REFUTED:
            self._size = min(self._size * growth, self.family.size)
        elif outcome == Outcome.PAUSED and asked == 1:
            self._size = max(self._size / growth, LEAST_SIZE)


def pick(options: list[Chosen], hope: float, random: Random) -> Chosen:
    """Draw one by its recent gain per work (Laborie and Godard, Self-adapting large neighborhood search, 2007)."""
    gains, successes = sum(option.gains for option in options), sum(option.successes for option in options)
    usual_gain = (1 + gains) / (1 + successes)
    rates = list(accumulate((option.gains + hope * usual_gain) / option.work for option in options))
    return options[min(bisect_right(rates, random.fraction() * rates[-1]), len(rates) - 1)]


def sample(items: list[Item], count: int, random: Random) -> list[Item]:
    items = items[:]
    for k in range(count := max(0, min(count, len(items)))):
        other = k + random.below(len(items) - k)
        items[k], items[other] = items[other], items[k]
    return items[:count]


def stretch(items: list[Item], count: int, random: Random) -> list[Item]:
    """Return so many items in a row. The two ends come up as often as the middle."""
    if count <= 0 or not items:
        return []
    first = min(max(random.below(len(items) + count) - count, 0), max(len(items) - count, 0))
    return items[first : first + count]
