"""Ways to find the next solution, each a sequence of episodes that start from the root."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

from fzn_solver.engine.literals import INFINITY, Literal, View, minus, negation, positive
from fzn_solver.posting.problem import Problem
from fzn_solver.search.activity import Activity
from fzn_solver.search.annotations import Directions
from fzn_solver.search.brancher import Brancher
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.completion import Completion
from fzn_solver.search.greedy import EarliestStart
from fzn_solver.search.random import Random
from fzn_solver.search.restarts import NEVER, luby

HINT_CONFLICTS = 1000
DIVE_CONFLICTS = 50
LEAP_CONFLICTS = 30
RESTART_CONFLICTS = 100


class Episode(NamedTuple):
    branchers: list[Brancher]
    conflicts: int
    assumptions: tuple[Literal, ...] = ()


class Strategy:
    """Follows the model's annotations."""

    def __init__(self, problem: Problem, cdcl: Cdcl, directions: Directions, random: Random) -> None:
        self.problem = problem
        self.cdcl = cdcl
        self.directions = directions
        self.random = random
        self.views = _decision_views(problem)
        self.completion = Completion(self.views)
        self.best: list[int] | None = None
        self._episodes = self.episodes()
        self._episode: Episode | None = None

    def next_solution(self) -> Outcome:
        """Ends in SOLUTION, EXHAUSTED or INTERRUPTED."""
        while True:
            if self._episode is None:
                self._episode = next(self._episodes)
                self.cdcl.restart(self._episode.branchers, list(self._episode.assumptions))
            outcome = self.cdcl.search(min(self._episode.conflicts, NEVER))
            if outcome not in (Outcome.PAUSED, Outcome.REFUTED):
                return outcome
            if outcome == Outcome.REFUTED and len(self._episode.assumptions) == 1:
                self.problem.context.enforce(negation(self._episode.assumptions[0]))
            self._episode = None

    def improve_on(self, solution: list[int]) -> None:
        """Return to the root, to look for something better than this solution."""
        self.cdcl.restart([], [])
        self.best = solution
        self._episode = None

    def episodes(self) -> Iterator[Episode]:
        branchers = [*self.directions.branchers, self.completion]
        yield from self.hinted(branchers)
        plain = repeat(NEVER) if self.directions.relaxation is None else luby(RESTART_CONFLICTS)
        for limit in self.directions.restarts or plain:
            yield from self.relaxed(branchers, limit)
            yield Episode(branchers, limit)

    def hinted(self, branchers: list[Brancher]) -> Iterator[Episode]:
        if self.directions.hints:
            hints = Completion(list(self.directions.hints))
            hints.aim_at(list(self.directions.hints.values()))
            yield Episode([hints, *branchers], HINT_CONFLICTS)

    def relaxed(self, branchers: list[Brancher], limit: int) -> Iterator[Episode]:
        """The neighbourhoods of relax_and_reconstruct. Complete episodes between them still give proofs."""
        for _ in range(4):
            if self.directions.relaxation is None or self.best is None:
                return
            views, percent = self.directions.relaxation
            kept = [view for view in views if self.random.below(100) < percent]
            yield Episode(
                branchers, limit, tuple((v, self.best[v]) for view in kept for v in (view, minus(view)))
            )


class FreeSearch(Strategy):
    """A greedy dive, then restarts that branch by activity around the best solution."""

    def __init__(self, problem: Problem, cdcl: Cdcl, directions: Directions, random: Random) -> None:
        super().__init__(problem, cdcl, directions, random)
        sides = [side for task in problem.context.schedule.tasks for side in (task.head, task.tail)]
        self._lowest = {problem.objective, *(positive(side.view) for side in sides)}
        self._activity = Activity(
            problem.engine.store, [v for v in self.views if v != problem.objective], random
        )
        self._leap = 0

    def improve_on(self, solution: list[int]) -> None:
        objective = self.problem.objective
        if self.best is not None and objective is not None:
            self._leap = 2 * (self.best[objective] - solution[objective])
        super().improve_on(solution)
        self._activity.aim_at(solution)
        self.completion.aim_at([-INFINITY if view in self._lowest else solution[view] for view in self.views])

    def episodes(self) -> Iterator[Episode]:
        free: list[Brancher] = [self._activity, self.completion]
        tasks = list(self.problem.context.schedule.on_resources)
        directed = [*self.directions.branchers, *free]
        yield from self.hinted(directed)
        yield Episode([EarliestStart(tasks), *free] if tasks else directed, DIVE_CONFLICTS)
        for limit in luby(RESTART_CONFLICTS):
            yield from self._leaps(free)
            yield from self.relaxed(free, RESTART_CONFLICTS)
            yield Episode(free, limit)
            if self.directions.branchers and not tasks:
                yield from self._leaps(directed)
                yield Episode(directed, limit)

    def _leaps(self, branchers: list[Brancher]) -> Iterator[Episode]:
        """Briefly ask for twice the last gain, so that a long way down takes few solutions."""
        objective, context = self.problem.objective, self.problem.context
        while self._leap and self.best is not None and objective is not None:
            best, leap, self._leap = self.best[objective], self._leap, 0
            goal = max(best - leap, (best + context.lower(objective)) // 2)
            yield Episode(branchers, LEAP_CONFLICTS, (context.at_most(objective, goal),))


def _decision_views(problem: Problem) -> list[View]:
    """Every variable that a solution must fix: the outputs first, and the objective last."""
    views = dict.fromkeys([*problem.output_views, *range(0, problem.engine.view_count(), 2)])
    for view in problem.context.schedule.windows():
        del views[view]
    if problem.objective is None:
        return list(views)
    del views[positive(problem.objective)]
    return [*views, problem.objective]
