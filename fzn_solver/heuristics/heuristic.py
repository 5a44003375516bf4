"""The interface between the search and a heuristic."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol, TypeAlias

from fzn_solver.heuristics.instance import Instance, Solution
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random

if TYPE_CHECKING:
    from fzn_solver.heuristics.scheduling.population import Population


class Heuristic(Protocol):
    """A search on an instance that can be paused. What it finds is only a suggestion."""

    def run(self, work: int) -> int:
        """Search for about so much work, in the engine's units, and return the work that was done."""

    def adopt(self, solution: Solution) -> None:
        """Take up a solution that was found elsewhere. It need not fit the instance."""

    def best_cost(self) -> float:
        """Return the cost of the best solution, which is infinite while none fits the instance."""

    def best(self) -> Solution: ...

    def shared_population(self) -> Population | None:
        """Return the population that it can breed together with other workers, if it has one."""


HeuristicMaker: TypeAlias = Callable[[Instance, Random, HeuristicParams], Heuristic]
