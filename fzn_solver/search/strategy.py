"""Decides what episodes to run. This base follows the model's annotations."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import repeat

from fzn_solver.engine.literals import View, minus, positive
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.annotations import Directions
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.random import Random
from fzn_solver.search.restarts import NEVER, luby

HINT_CONFLICTS = 1000
RESTART_CONFLICTS = 100


class Strategy:
    def __init__(self, problem: Problem, cdcl: Cdcl, directions: Directions, random: Random) -> None:
        self.problem = problem
        self.cdcl = cdcl
        self.directions = directions
        self.random = random
        self.views = _decision_views(problem)
        self.completion = Completion(self.views)
        self.best: list[int] | None = None
        self.outcome = Outcome.PAUSED
        """How the last episode ended."""

    def improve_on(self, solution: list[int]) -> None:
        """Return to the root, and from now on accept only what is better than this solution."""
        objective, context = self.problem.objective, self.problem.context
        assert objective is not None
        self.cdcl.restart([], [])
        context.enforce(context.at_most(objective, solution[objective] - 1))
        self.best = solution

    def episodes(self) -> Iterator[Episode]:
        branchers = [*self.directions.branchers, self.completion]
        yield from self.hinted(branchers)
        plain = repeat(NEVER) if self.directions.relaxation is None else luby(RESTART_CONFLICTS)
        for limit in self.directions.restarts or plain:
            yield from self.relaxed(branchers, limit)
            yield Episode("the model's search", branchers, limit)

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


def _decision_views(problem: Problem) -> list[View]:
    """Every variable that a solution must fix: the outputs first, and the objective last."""
    views = dict.fromkeys([*problem.output_views, *range(0, problem.engine.view_count(), 2)])
    for view in problem.context.windows():
        del views[view]
    if problem.objective is None:
        return list(views)
    del views[positive(problem.objective)]
    return [*views, problem.objective]
