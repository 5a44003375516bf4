"""Runs the scheduler's episodes, one after another, until there is a solution."""

from __future__ import annotations

from collections.abc import Callable

from fzn_solver.engine.literals import negation
from fzn_solver.errors import Stopped
from fzn_solver.polling import giving_up, polling
from fzn_solver.search.branching.activity import Activity
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode, Phases
from fzn_solver.search.restarts import NEVER
from fzn_solver.search.scheduler import Scheduler
from fzn_solver.search.state import State

WORK_BETWEEN_NEWS = 200_000


class Runner:
    def __init__(self, state: State, scheduler: Scheduler) -> None:
        self.name = ""
        """Of the last episode."""
        self.exchange: Callable[[bool], None] | None = None
        """Called now and then, with whether the search is at the root. It may call `improve_on`."""
        self._state = state
        self._cdcl = state.cdcl
        self._poll = giving_up(state.problem.engine.is_stopping)
        self._episodes = scheduler.episodes()
        self._scheduler = scheduler
        self._episode: Episode | None = None

    def next_solution(self) -> Outcome:
        """Ends in SOLUTION, EXHAUSTED or INTERRUPTED."""
        while True:
            try:
                episode = self._episode or self._begin()
            except Stopped:
                self._state.problem.engine.raise_pending_error()
                return Outcome.INTERRUPTED
            outcome = self._carry_on(episode)
            if outcome not in (Outcome.PAUSED, Outcome.REFUTED):
                self._state.outcome = outcome
                self._state.is_schedule |= episode.is_schedule and outcome == Outcome.SOLUTION
                return outcome
            self._cdcl.restart([], [])
            if outcome == Outcome.REFUTED and len(episode.assumptions) == 1:
                self._state.problem.context.enforce(negation(episode.assumptions[0]))
            self._state.outcome, self._episode = outcome, None

    def _begin(self) -> Episode:
        if self.exchange:
            self.exchange(True)
        with polling(self._poll):  # preparing an episode can take long, as when it makes the outline
            self._episode = episode = next(self._episodes)
        self.name, self._cdcl.wants_cores = (
            ": ".join(filter(None, [self._scheduler.name, episode.detail])),
            episode.wants_core,
        )
        self._cdcl.is_restless = episode.phases == Phases.SAVED
        for brancher in episode.branchers:
            if isinstance(brancher, Activity):
                brancher.phases = episode.phases
        self._cdcl.restart(episode.branchers, list(episode.assumptions), forgets=episode.forgets)
        return episode

    def _carry_on(self, episode: Episode) -> Outcome:
        if self.exchange is None:
            return self._cdcl.search(min(episode.conflicts, NEVER), episode.work)
        store = self._state.problem.engine.store
        last_conflict, last_work = (
            self._cdcl.conflicts + min(episode.conflicts, NEVER),
            store.work + episode.work,
        )
        while True:
            outcome = self._cdcl.search(last_conflict - self._cdcl.conflicts, WORK_BETWEEN_NEWS)
            if outcome != Outcome.PAUSED or self._cdcl.conflicts >= last_conflict or store.work >= last_work:
                return outcome
            self.exchange(False)
            if self._episode is None:
                return outcome

    def improve_on(self, solution: list[int]) -> None:
        """Give up the episode at hand, and from now on accept only what is better than this solution."""
        self._state.improve_on(solution)
        self._episode = None
