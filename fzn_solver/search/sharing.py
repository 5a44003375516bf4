"""Shares the work among ways of searching, by how recently each has paid."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import inf

from fzn_solver.search.episode import Episode

MEMORY = 2
GRACE = 1_000_000  # work


class Arm:
    """A way of searching, taken one turn at a time.

    Its weight is `most` until the run is `memory` times as old as at the arm's last success, and then falls to `least`.
    """

    def __init__(
        self, turn: Callable[[], Iterator[Episode]], least: float, most: float, memory: float = MEMORY
    ) -> None:
        self.turn = turn
        self.least = least
        self.most = most
        self.memory = memory
        self.last_success = 0
        self.debt = 0.0

    def weight(self, age: int) -> float:
        freshness: float = min(1.0, self.memory * (self.last_success + GRACE) / max(age, 1)) ** 2
        return max(self.least, self.most * freshness)


def share(arms: list[Arm], work: Callable[[], int], successes: Callable[[], int]) -> Iterator[Episode]:
    """Stride scheduling (Waldspurger and Weihl, 1995). An arm retires by taking a turn with no episode."""
    origin = work()
    while True:
        arm = min(arms, key=lambda arm: arm.debt)
        began, known, is_retired = work(), successes(), True
        for episode in arm.turn():
            is_retired = False
            yield episode
        if successes() > known:
            arm.last_success = work() - origin
        arm.debt += inf if is_retired else (work() - began + 1) / arm.weight(work() - origin)
