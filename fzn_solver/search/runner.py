"""Has the engine run the scheduler's episodes, one after another, until there is a solution."""

from __future__ import annotations

from collections.abc import Callable

from fzn_solver.engine.literals import negation
from fzn_solver.errors import Stopped
from fzn_solver.polling import giving_up, polling
from fzn_solver.search.branching.activity import ActivityBrancher
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.restarts import NEVER
from fzn_solver.search.scheduler import Scheduler
from fzn_solver.search.state import State

WORK_BETWEEN_NEWS = 200_000


class Runner:
    def __init__(self, state: State, scheduler: Scheduler) -> None:
        self.name = ""
        """The subsolver of the last episode, with that episode's detail."""
        self.exchange: Callable[[bool], None] | None = None
        """Called now and then, with whether the search is at the root. It may call `improve_on`."""
        self._state = state
        self._cdcl = state.cdcl
        self._scheduler = scheduler
        self._poll = giving_up(state.problem.engine.is_stopping)
        self._episodes = scheduler.episodes()
        self._episode: Episode | None = None

    def next_solution(self) -> Outcome:
        """Search on, and return SOLUTION, EXHAUSTED or INTERRUPTED."""
        state = self._state
        while True:
            try:
                episode = self._episode or self._begin()
            except Stopped:
                state.problem.engine.raise_pending_error()
                return Outcome.INTERRUPTED
            state.outcome = outcome = self._carry_on(episode)
            if outcome not in (Outcome.PAUSED, Outcome.REFUTED):
                state.solutions += outcome == Outcome.SOLUTION
                return outcome
            self._cdcl.restart([], [])
            if outcome == Outcome.REFUTED and len(episode.assumptions) == 1:
                state.context.enforce(negation(episode.assumptions[0]))
            self._episode = None

    def improve_on(self, solution: list[int], *, is_own: bool) -> None:
        """Give up the episode at hand, and from now on accept only what is better than this solution."""
        self._state.improve_on(solution, is_own=is_own)
        self._episode = None

    def _begin(self) -> Episode:
        if self.exchange:
            with self._scheduler.crediting_nobody():
                self.exchange(True)
        with polling(self._poll):  # preparing an episode can take long, as when it builds the instance
            self._episode = episode = next(self._episodes)
        self.name = ": ".join(filter(None, [self._scheduler.name, episode.detail]))
        self._cdcl.wants_cores = episode.wants_core
        for brancher in episode.branchers:
            if isinstance(brancher, ActivityBrancher):
                brancher.prefers_cheap = episode.prefers_cheap
        self._cdcl.restart(episode.branchers, list(episode.assumptions), forgets=episode.forgets)
        return episode

    def _carry_on(self, episode: Episode) -> Outcome:
        cdcl, store = self._cdcl, self._state.problem.engine.store
        first_conflict, last_work = cdcl.conflicts, store.work + episode.work
        last_conflict = first_conflict + min(episode.conflicts, NEVER)
        while True:
            work = WORK_BETWEEN_NEWS if self.exchange else episode.work
            outcome = cdcl.search(last_conflict - cdcl.conflicts, work)
            if outcome != Outcome.PAUSED or cdcl.conflicts >= last_conflict:
                return outcome
            may_end = cdcl.conflicts - first_conflict >= episode.least_conflicts
            if may_end and (store.work >= last_work or self.exchange is None):
                if cdcl.conflicts == first_conflict:  # the limit was too low for one descent
                    self._state.episode_work *= 2
                return outcome
            if self.exchange:
                self.exchange(False)
            if self._episode is None:
                return outcome
