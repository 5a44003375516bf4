"""The interface between the scheduler and a method of search, and the table in which a plan lists those."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from fzn_solver.search.episode import Episode
from fzn_solver.search.params import Weight
from fzn_solver.search.state import State


class Subsolver:
    """A method of search that runs in turns. Whatever is costly to set up should wait for the first turn."""

    def __init__(self, state: State) -> None:
        self.state = state

    def turn(self) -> Iterator[Episode]:
        """Yield episodes for the engine to run. After each, it is at the root and `state.outcome` is set.

        A turn with no episode retires the subsolver.
        """
        raise NotImplementedError

    def promise(self) -> float:
        """Return the weight that it has earned by other means than solutions, such as by raising the bound."""
        return 0


class PlanRow(NamedTuple):
    name: str
    applies: bool
    make: Callable[[State], Subsolver]
    weight: Weight = Weight(1, 1)


class Plan(NamedTuple):
    opening: list[PlanRow]
    """Each has one turn, in this order."""
    searching: list[PlanRow]
    """These then share the work."""
    improving: list[PlanRow]
    """These join them once there is a solution to improve."""
