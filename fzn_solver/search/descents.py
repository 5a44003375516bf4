"""Arms that search the whole model, each with its own branching and its own sequence of restarts."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.episode import Episode, Phases
from fzn_solver.search.restarts import NEVER, luby
from fzn_solver.search.strategy import RESTART_CONFLICTS, Strategy

CONFLICTS_OF_A_NEW_TARGET = 8 * RESTART_CONFLICTS


class Descents:
    """Their limits grow without bound, so each of them alone is complete."""

    def __init__(
        self, strategy: Strategy, name: str, branchers: list[Brancher], phases: Phases = Phases.GUIDED
    ) -> None:
        self._strategy = strategy
        self._episode = Episode(name, branchers, 0, phases=phases, is_restless=phases == Phases.SAVED)
        self._limits = luby(round(strategy.role.restarts * RESTART_CONFLICTS))

    def turn(self) -> Iterator[Episode]:
        strategy, limit = self._strategy, next(self._limits)
        if limit >= CONFLICTS_OF_A_NEW_TARGET:
            strategy.activity.forget_trails()
        work = NEVER if strategy.best is None else strategy.episode_work * limit // RESTART_CONFLICTS
        yield self._episode._replace(conflicts=limit, work=min(work, NEVER))
        yield from strategy.leaps(self._episode.name, self._episode.branchers, strategy.episode_work)


class ThriftyDescents:
    """They try low costs: by turns before all else, and only where activity comes to them."""

    def __init__(self, strategy: Strategy) -> None:
        self._strategy = strategy
        self._descents: list[Descents] = []

    def turn(self) -> Iterator[Episode]:
        strategy = self._strategy
        if len(strategy.costs.terms) < 2:
            return
        if not self._descents:
            strategy.activity.set_costs([view for _, view in strategy.costs.terms])
            greedy = [strategy.cheapest_first, *strategy.free_branchers]
            self._descents = [
                Descents(strategy, "thrifty phases", strategy.free_branchers, Phases.THRIFTY),
                Descents(strategy, "cheapest first", greedy, Phases.THRIFTY),
            ]
        self._descents.reverse()
        yield from self._descents[0].turn()
