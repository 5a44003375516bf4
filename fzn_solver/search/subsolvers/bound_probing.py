"""Raises the objective's bound by refuting the values next to it."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.engine.literals import INFINITY
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.state import State
from fzn_solver.search.steps import ObjectiveStep
from fzn_solver.search.subsolvers.base import Subsolver


class BoundProbing(Subsolver):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._step = ObjectiveStep(INFINITY)

    def turn(self) -> Iterator[Episode]:
        state, (low, high) = self.state, self.state.bounds()
        step = max(1, min(self._step.size, (high - low) // 2 + 1))
        goal = state.at_most(low + step - 1 if low > -INFINITY else high)
        conflicts = (
            state.params.descent.restart_conflicts if step == 1 else state.params.bound_probe_conflicts
        )
        yield Episode(state.free_branchers, conflicts, [goal], state.episode_work)
        self._step.adapt(step, has_succeeded=state.outcome == Outcome.REFUTED)
