"""Ways to find the next solution."""

from __future__ import annotations

from typing import Protocol

from fzn_solver.engine.literals import INFINITY, View, positive
from fzn_solver.posting.problem import Problem
from fzn_solver.search.activity import Activity
from fzn_solver.search.annotations import Directions
from fzn_solver.search.brancher import Brancher
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.completion import Completion
from fzn_solver.search.greedy import EarliestStart
from fzn_solver.search.random import Random
from fzn_solver.search.restarts import NEVER, luby

DIVE_CONFLICTS = 50
LEAP_CONFLICTS = 30
RESTART_CONFLICTS = 100


class Strategy(Protocol):
    def next_solution(self) -> Outcome:
        """Ends in SOLUTION, EXHAUSTED or INTERRUPTED."""

    def improve_on(self, lower_bounds: list[int]) -> None:
        """Return to the root, to look for something better than this solution."""


def decision_views(problem: Problem) -> list[View]:
    """Every variable that a solution must fix: the outputs first, and the objective last."""
    schedule = problem.context.schedule
    views = dict.fromkeys([*problem.output_views, *range(0, problem.engine.view_count(), 2)])
    for view in schedule.windows():
        del views[view]
    if problem.objective is None:
        return list(views)
    del views[positive(problem.objective)]
    return [*views, problem.objective]


class AnnotatedSearch:
    """Follows the model's annotations."""

    def __init__(self, problem: Problem, cdcl: Cdcl, directions: Directions) -> None:
        self._cdcl = cdcl
        self._branchers = [*directions.branchers, Completion(decision_views(problem))]
        cdcl.restart(self._branchers, [])

    def next_solution(self) -> Outcome:
        return self._cdcl.search(NEVER)

    def improve_on(self, lower_bounds: list[int]) -> None:
        self._cdcl.restart(self._branchers, [])


class FreeSearch:
    """A greedy dive, then restarts that branch by activity around the best solution."""

    def __init__(self, problem: Problem, cdcl: Cdcl, directions: Directions, random: Random) -> None:
        self._problem = problem
        self._cdcl = cdcl
        schedule = problem.context.schedule
        self._views = decision_views(problem)
        self._early = {positive(side.view) for task in schedule.tasks for side in (task.head, task.tail)}
        active = [view for view in self._views if view != problem.objective]
        self._activity = Activity(problem.engine.store, active, random)
        self._completion = Completion(self._views)
        self._branchers: list[Brancher] = [self._activity, self._completion]
        self._limits = luby(RESTART_CONFLICTS)
        self._best: int | None = None
        self._leap = 1
        tasks = list(schedule.on_resources)
        first: list[Brancher] = [EarliestStart(tasks)] if tasks else directions.branchers
        cdcl.restart([*first, *self._branchers], [])
        self._conflicts_left = DIVE_CONFLICTS

    def next_solution(self) -> Outcome:
        outcome = self._try_leap()
        while outcome in (Outcome.PAUSED, Outcome.REFUTED):
            outcome = self._cdcl.search(self._conflicts_left)
            if outcome == Outcome.PAUSED:
                self._cdcl.restart(self._branchers, [])
                self._conflicts_left = next(self._limits)
        return outcome

    def improve_on(self, lower_bounds: list[int]) -> None:
        assert self._problem.objective is not None
        self._cdcl.restart(self._branchers, [])
        self._activity.aim_at(lower_bounds)
        unaimed = self._early | {self._problem.objective}
        self._completion.aim_at([-INFINITY if v in unaimed else lower_bounds[v] for v in self._views])
        best = lower_bounds[self._problem.objective]
        self._leap = 1 if self._best is None else 2 * (self._best - best)
        self._best = best

    def _try_leap(self) -> Outcome:
        """Briefly ask for twice the last gain, so that a long way down takes few solutions."""
        objective, context = self._problem.objective, self._problem.context
        if objective is None or self._best is None or self._leap == 1:
            return Outcome.PAUSED
        goal = max(self._best - self._leap, (self._best + context.lower(objective)) // 2)
        leap = context.at_most(objective, goal)
        self._cdcl.restart(self._branchers, [leap])
        outcome = self._cdcl.search(LEAP_CONFLICTS)
        if outcome in (Outcome.PAUSED, Outcome.REFUTED):
            self._cdcl.restart(self._branchers, [])
        if outcome == Outcome.REFUTED:
            context.enforce(context.at_least(objective, goal + 1))
        return outcome
