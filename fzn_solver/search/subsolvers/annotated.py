"""The subsolvers that do as the model's annotations say."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, repeat

from fzn_solver.engine.literals import minus
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.restarts import NEVER, luby
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Subsolver
from fzn_solver.search.subsolvers.descents import objective_steps


class AnnotatedSearch(Subsolver):
    """The whole search of a run without `-f`, in one turn that never ends.

    It follows the annotations to the letter until the objective creeps, and then also takes objective steps.
    """

    def turn(self) -> Iterator[Episode]:
        state, directions = self.state, self.state.directions
        branchers, unit = state.annotated_branchers, state.params.descent.restart_conflicts
        limits = directions.restarts or (repeat(NEVER) if directions.relaxation is None else luby(unit))
        small_gains = 0
        while small_gains < state.params.annotated.small_gains:
            limit = next(limits)
            for episode in chain(_relaxed_episodes(state, branchers, limit), [Episode(branchers, limit)]):
                best = state.best
                yield episode
                small_gains += self._is_small_gain_on(best)
        for limit in luby(unit):
            yield from _relaxed_episodes(state, branchers, limit)
            yield from objective_steps(state, branchers, NEVER)
            yield Episode(branchers, limit)
            if state.outcome == Outcome.PAUSED or state.step.size <= 2:
                yield self._bisection(limit)

    def _is_small_gain_on(self, earlier: list[int] | None) -> bool:
        state, best = self.state, self.state.best
        if earlier is None or best is None or best is earlier:
            return False
        gain, gap = (
            earlier[state.objective] - best[state.objective],
            best[state.objective] - state.bounds()[0],
        )
        return gain < state.params.annotated.small_gain * gap

    def _bisection(self, conflicts: int) -> Episode:
        """Try to halve the gap by activity, since a search that creeps also refutes one value at a time."""
        state = self.state
        goals = [state.at_most(sum(state.bounds()) // 2)] if state.context.is_bounded(state.objective) else []
        return Episode(state.free_branchers, conflicts, goals, detail="bisection")


class RelaxAndReconstruct(Subsolver):
    """The neighbourhoods of the model's `relax_and_reconstruct`, as part of the free search."""

    def turn(self) -> Iterator[Episode]:
        state = self.state
        return _relaxed_episodes(state, state.free_branchers, state.params.descent.restart_conflicts)


def _relaxed_episodes(state: State, branchers: list[Brancher], conflicts: int) -> Iterator[Episode]:
    for _ in range(state.params.annotated.relaxed_episodes):
        if state.directions.relaxation is None or state.best is None:
            return
        views, percent = state.directions.relaxation
        kept = [view for view in views if state.random.below(100) < percent]
        values = [(v, state.best[v]) for view in kept for v in (view, minus(view))]
        yield Episode(branchers, conflicts, values, detail="neighbourhood")
