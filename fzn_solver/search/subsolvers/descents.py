"""The subsolvers that search the whole model, each with its own branching and its own restarts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.episode import Episode
from fzn_solver.search.restarts import NEVER, luby
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Subsolver


class Descents(Subsolver):
    """Conflict-driven search with Luby restarts. Its limits grow without bound, so it is complete on its own."""

    def __init__(
        self, state: State, branchers: list[Brancher] | None = None, *, prefers_cheap: bool = False
    ) -> None:
        super().__init__(state)
        self._branchers = branchers or state.free_branchers
        self._params = params = state.params.descent
        self._prefers_cheap = prefers_cheap
        self._limits = luby(round(params.restart_scale * params.restart_conflicts))

    def turn(self) -> Iterator[Episode]:
        state, limit = self.state, next(self._limits)
        if limit >= self._params.rephase_conflicts:
            state.activity.forget_trails()
        work = NEVER if state.best is None else state.episode_work * limit // self._params.restart_conflicts
        yield Episode(self._branchers, limit, work=min(work, NEVER), prefers_cheap=self._prefers_cheap)
        yield from objective_steps(state, self._branchers, state.episode_work)


class AnnotatedOrder(Descents):
    """Takes its variables and values from the model's search annotations."""

    def __init__(self, state: State) -> None:
        super().__init__(state, state.annotated_branchers)


class ObjectiveFirst(Subsolver):
    """Tries low costs: in one turn before all else, and in the next only where activity comes to them."""

    @cached_property
    def _descents(self) -> list[Descents]:
        state = self.state
        state.activity.set_costs([view for _, view in state.costs.terms])
        heaviest_first = Completion(
            [view for _, view in sorted(state.costs.terms, key=lambda term: -term[0])]
        )
        orders = state.free_branchers, [heaviest_first, *state.free_branchers]
        return [Descents(state, branchers, prefers_cheap=True) for branchers in orders]

    def turn(self) -> Iterator[Episode]:
        self._descents.reverse()
        return self._descents[0].turn()


def objective_steps(state: State, branchers: list[Brancher], work: int) -> Iterator[Episode]:
    """Briefly ask for twice the last gain while that succeeds, so that a long way down takes few solutions."""
    while state.step.size and state.best is not None:
        best = state.best[state.objective]
        goal = state.at_most(max(best - state.step.size, (best + state.bounds()[0]) // 2))
        state.step.size = 0  # until the next solution
        yield Episode(branchers, state.params.descent.step_conflicts, [goal], work, detail="objective step")
