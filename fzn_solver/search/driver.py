"""Runs a strategy to the end: one solution, all of them, or ever better ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from fzn_solver.engine.literals import Literal, View, minus
from fzn_solver.posting.problem import Problem
from fzn_solver.search.annotations import Directions
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.random import Random
from fzn_solver.search.strategies import FreeSearch, Strategy

ROOT_WORK = 3_000_000


class Search:
    def __init__(self, problem: Problem, *, free: bool, seed: int, warn: Callable[[str], None]) -> None:
        self.problem = problem
        self.cdcl = Cdcl(problem.engine, problem.context.cases)
        self.exhausted = False
        random = Random(seed)
        directions = Directions(problem, random, warn)
        problem.propagate(ROOT_WORK)
        is_directed = directions.branchers and not free
        self._strategy = (Strategy if is_directed else FreeSearch)(problem, self.cdcl, directions, random)
        self._outputs = set(problem.output_views)

    def solutions(self) -> Iterator[list[int]]:
        """Each differs from all earlier ones in its outputs, or is better. Gives the value of every view."""
        while (outcome := self._strategy.next_solution()) == Outcome.SOLUTION:
            values = self.problem.engine.lower_bounds()
            yield values
            if self.problem.objective is None:
                self.cdcl.forbid(self._identity(values))
            else:
                self._demand_better(self.problem.objective, values)
        self.exhausted = outcome == Outcome.EXHAUSTED

    def _demand_better(self, objective: View, values: list[int]) -> None:
        self._strategy.improve_on(values)
        self.problem.context.enforce(self.problem.context.at_most(objective, values[objective] - 1))

    def _identity(self, values: list[int]) -> list[Literal]:
        """Literals that hold in exactly the solutions with these outputs."""
        decisions = self.cdcl.decisions_until(self.problem.output_views)
        if all(self.problem.engine.speaks_of(view) in self._outputs for view, _ in decisions):
            return decisions
        return [(v, values[v]) for view in self.problem.output_views for v in (view, minus(view))]
