"""Decides what episodes to run. This base follows the model's annotations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING

from fzn_solver.engine.literals import ZERO, View, minus, positive
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.activity import Activity
from fzn_solver.search.branching.annotations import Directions
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.random import Random
from fzn_solver.search.restarts import NEVER, luby
from fzn_solver.search.roles import Role

if TYPE_CHECKING:
    from fzn_solver.search.cliques import Clique
    from fzn_solver.search.costs import Costs
    from fzn_solver.search.improvers.local import Population

HINT_CONFLICTS = 1000
LEAST_EPISODE_WORK = 10_000_000
RESTART_CONFLICTS = 100
LEAP_CONFLICTS = 30
CREEPING_SOLUTIONS = 8
CREEPING_STEPS = 50  # a gain creeps if it would take more such steps to reach the bound


class Strategy:
    def __init__(
        self, problem: Problem, cdcl: Cdcl, directions: Directions, random: Random, role: Role
    ) -> None:
        self.problem = problem
        self.cdcl = cdcl
        self.directions = directions
        self.random = random
        self.role = role
        self.is_schedule = False
        """Whether an improver's schedule has been a solution as it stood, so that the model says little else."""
        self.views = decision_views(problem)
        self.completion = Completion(self.views)
        self.best: list[int] | None = None
        self.outcome = Outcome.PAUSED
        """How the last episode ended."""
        self.episode_work = LEAST_EPISODE_WORK
        """Enough for a few descents."""
        self._own_gains = 0
        self._other_work = 0
        self._leap = 0
        self._small_gains = 0

    @cached_property
    def activity(self) -> Activity:
        views = [view for view in self.views if view != self.problem.objective]
        return Activity(self.problem.engine.store, views, self.random, self.role.decay)

    @cached_property
    def free_branchers(self) -> list[Brancher]:
        return [self.activity, self.completion]

    @cached_property
    def costs(self) -> Costs:
        from fzn_solver.search.costs import costs_of

        return costs_of(self.problem.context, self.problem.objective or ZERO)

    @cached_property
    def cheapest_first(self) -> Completion:
        """Decides the costs at their least, the heaviest first."""
        return Completion([view for _, view in sorted(self.costs.terms, key=lambda term: -term[0])])

    @cached_property
    def cliques(self) -> list[Clique]:
        from fzn_solver.search.cliques import cliques_among

        return cliques_among(self.problem.engine, self.costs.terms)

    def population(self) -> Population | None:
        """The one that it breeds, for other workers to share."""
        return None

    def pause(self) -> Episode:
        """For a turn that was spent outside the search. It lets the engine look for signals and news."""
        return Episode("", self.free_branchers, 0)

    def work(self) -> int:
        return self.problem.engine.store.work + self._other_work

    def gains(self) -> int:
        """By how much this search itself has improved the objective."""
        return self._own_gains

    def charge(self, work: int) -> None:
        """For what is done outside the engine."""
        self._other_work += work

    def improve_on(self, solution: list[int]) -> None:
        """Return to the root, and from now on accept only what is better than this solution."""
        objective, context = self.problem.objective, self.problem.context
        assert objective is not None
        self.cdcl.restart([], [])
        if self.best is not None:
            gain = self.best[objective] - solution[objective]
            self._leap = 2 * gain
            self._own_gains += gain if self.outcome == Outcome.SOLUTION else 0
            self._small_gains += CREEPING_STEPS * gain < solution[objective] - context.lower(objective)
        context.enforce(context.at_most(objective, solution[objective] - 1))
        for view in self.problem.held:
            context.enforce(context.at_most(view, solution[view]))
        self.best = solution

    def episodes(self) -> Iterator[Episode]:
        branchers = [*self.directions.branchers, self.completion]
        yield from self.hinted(branchers)
        plain = repeat(NEVER) if self.directions.relaxation is None else luby(RESTART_CONFLICTS)
        limits = self.directions.restarts or plain
        while self._small_gains < CREEPING_SOLUTIONS:
            limit = next(limits)
            yield from self.relaxed(branchers, limit)
            yield Episode("the model's search", branchers, limit)
        for limit in luby(RESTART_CONFLICTS):
            yield from self.relaxed(branchers, limit)
            yield from self.leaps("the model's search, leaping", branchers, NEVER)
            yield from self._with_a_leap(Episode("the model's search", branchers, limit))

    def _with_a_leap(self, episode: Episode) -> Iterator[Episode]:
        """A search that creeps also refutes one value at a time. When it is stuck, try to halve the gap without it."""
        yield episode
        if self.outcome == Outcome.PAUSED or self._leap <= 2:
            objective, context = self.problem.objective or ZERO, self.problem.context
            goal = context.at_most(objective, (context.lower(objective) + context.upper(objective)) // 2)
            goals = (goal,) if context.is_bounded(objective) else ()
            yield Episode("leaping", [self.activity, self.completion], episode.conflicts, goals)

    def leaps(self, name: str, branchers: list[Brancher], work: int) -> Iterator[Episode]:
        """Briefly ask for twice the last gain, so that a long way down takes few solutions."""
        objective, context = self.problem.objective, self.problem.context
        while self._leap and self.best is not None and objective is not None:
            best, leap, self._leap = self.best[objective], self._leap, 0
            goal = context.at_most(objective, max(best - leap, (best + context.lower(objective)) // 2))
            yield Episode(name, branchers, LEAP_CONFLICTS, (goal,), work)

    def hinted(self, branchers: list[Brancher]) -> Iterator[Episode]:
        if self.directions.hints:
            hints = Completion(list(self.directions.hints))
            hints.aim_at(list(self.directions.hints.values()))
            yield Episode("warm start", [hints, *branchers], HINT_CONFLICTS)

    def relaxed(self, branchers: list[Brancher], limit: int) -> Iterator[Episode]:
        """The neighbourhoods of relax_and_reconstruct. Complete episodes between them still give proofs."""
        for _ in range(4):
            if self.directions.relaxation is None or self.best is None:
                return
            views, percent = self.directions.relaxation
            kept = [view for view in views if self.random.below(100) < percent]
            values = tuple((v, self.best[v]) for view in kept for v in (view, minus(view)))
            yield Episode("relax_and_reconstruct", branchers, limit, values)


def decision_views(problem: Problem) -> list[View]:
    """Every variable that a solution must fix: the outputs first, and the objective last."""
    views = dict.fromkeys([*problem.output_views, *range(0, problem.engine.view_count(), 2)])
    for view in problem.context.windows():
        del views[view]
    if problem.objective is None:
        return list(views)
    del views[positive(problem.objective)]
    return [*views, problem.objective]
