"""Looks for the next solution in a sequence of episodes. This base follows the model's annotations."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import repeat

from fzn_solver.engine.literals import View, minus, negation, positive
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
WORK_BETWEEN_NEWS = 200_000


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
        self.name = ""
        """Of the last episode."""
        self.exchange: Callable[[bool], None] | None = None
        """Called now and then, with whether the search is at the root. It may call `improve_on`."""
        self._episodes = self.episodes()
        self._episode: Episode | None = None

    def next_solution(self) -> Outcome:
        """Ends in SOLUTION, EXHAUSTED or INTERRUPTED."""
        while True:
            episode = self._episode or self._begin()
            outcome = self._carry_on(episode)
            if outcome not in (Outcome.PAUSED, Outcome.REFUTED):
                self.outcome = outcome
                return outcome
            self.cdcl.restart([], [])
            if outcome == Outcome.REFUTED and len(episode.assumptions) == 1:
                self.problem.context.enforce(negation(episode.assumptions[0]))
            self.outcome, self._episode = outcome, None

    def _begin(self) -> Episode:
        if self.exchange:
            self.exchange(True)
        self._episode = episode = next(self._episodes)
        self.name = episode.name
        self.cdcl.restart(episode.branchers, list(episode.assumptions))
        return episode

    def _carry_on(self, episode: Episode) -> Outcome:
        if self.exchange is None:
            return self.cdcl.search(min(episode.conflicts, NEVER), episode.work)
        store = self.problem.engine.store
        last_conflict, last_work = (
            self.cdcl.conflicts + min(episode.conflicts, NEVER),
            store.work + episode.work,
        )
        while True:
            outcome = self.cdcl.search(last_conflict - self.cdcl.conflicts, WORK_BETWEEN_NEWS)
            if outcome != Outcome.PAUSED or self.cdcl.conflicts >= last_conflict or store.work >= last_work:
                return outcome
            self.exchange(False)
            if self._episode is None:
                return outcome

    def improve_on(self, solution: list[int]) -> None:
        """Return to the root, and from now on accept only what is better than this solution."""
        objective, context = self.problem.objective, self.problem.context
        assert objective is not None
        self.cdcl.restart([], [])
        context.enforce(context.at_most(objective, solution[objective] - 1))
        self.best = solution
        self._episode = None

    def close(self) -> None:
        """Break the reference cycles that hold the engine."""
        vars(self).clear()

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
    for view in problem.context.schedule.windows():
        del views[view]
    if problem.objective is None:
        return list(views)
    del views[positive(problem.objective)]
    return [*views, problem.objective]
