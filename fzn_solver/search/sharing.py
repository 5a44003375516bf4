"""Shares the work among ways of searching, by how recently and how well each has paid."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import exp

from fzn_solver.search.episode import Episode

MEMORY = 2
GRACE = 1_000_000  # work
LIFETIME_OF_GAINS = 0.2  # of the run's age
LEAST_STANDING = 0.15


class Arm:
    """A way of searching, taken one turn at a time. It sits out the first `delay` units of work.

    Its weight is `most` until the run is `memory` times as old as at the arm's last solution, and then falls
    to `least`, unless `promise` gives more. If it `competes`, it gets less of `most` while others gain faster.
    """

    def __init__(
        self,
        turn: Callable[[], Iterator[Episode]],
        least: float,
        most: float,
        *,
        memory: float = MEMORY,
        delay: float = 0,
        promise: Callable[[], float] = float,
        competes: bool = False,
    ) -> None:
        self.turn = turn
        self.least = least
        self.most = most
        self.memory = memory
        self.delay = delay
        self.promise = promise
        self.competes = competes
        self.favour = 1.0
        """Scales its weight."""
        self.credit = 0.0
        self._last_success = delay
        self._gain = self._work = 0.0

    def record(self, age: int, work: int, gain: int) -> None:
        self.credit -= work
        self._gain += gain
        self._work += work
        if gain:
            self._last_success = age

    def fade(self, factor: float) -> None:
        self._gain *= factor
        self._work *= factor

    def pace(self) -> float:
        return self._gain / (self._work + GRACE / 10)

    def weight(self, age: int, best_pace: float) -> float:
        if age < self.delay:
            return 0
        freshness: float = min(1.0, self.memory * (self._last_success + GRACE) / max(age, 1)) ** 2
        standing = max(LEAST_STANDING, self.pace() / best_pace) if self.competes and best_pace else 1
        return self.favour * max(self.least, self.most * freshness * standing, self.promise())


def share(arms: list[Arm], work: Callable[[], int], gains: Callable[[], int]) -> Iterator[Episode]:
    """The work of each turn is credited to all arms by weight, and the arm that is owed most goes next.

    An arm retires by taking a turn with no episode.
    """
    origin = work()
    while True:
        began, gained, is_retired = work(), gains(), True
        arm = max((arm for arm in arms if arm.delay <= began - origin), key=lambda arm: arm.credit)
        for episode in arm.turn():
            is_retired = False
            yield episode
        age, spent = work() - origin, work() - began + 1
        arm.record(age, spent, gains() - gained)
        _credit(arms, age, spent)
        if is_retired:
            arms.remove(arm)


def _credit(arms: list[Arm], age: int, work: int) -> None:
    best_pace = max(arm.pace() for arm in arms)
    weights = [arm.weight(age, best_pace) for arm in arms]
    rate, fading = work / sum(weights), exp(-work / (LIFETIME_OF_GAINS * age + GRACE))
    for arm, weight in zip(arms, weights, strict=True):
        arm.credit += rate * weight
        arm.fade(fading)
