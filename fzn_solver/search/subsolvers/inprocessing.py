"""Simplifies the model at the root, between descents."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from fzn_solver.search.episode import Episode
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Subsolver

if TYPE_CHECKING:
    from fzn_solver.search.probing import Prober

FIRST_PROMISE = 0.2
SMOOTHING = 4  # turns, over which the yield is averaged


class Probing(Subsolver):
    """Tries both values of each Boolean. Its weight follows the share of the probes that infer something."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._params = state.params.probing
        self._yield = FIRST_PROMISE * self._params.full_yield

    @cached_property
    def _prober(self) -> Prober:
        from fzn_solver.search.probing import Prober

        return Prober(self.state.problem.engine)

    def turn(self) -> Iterator[Episode]:
        state, began, probes = self.state, self.state.work(), self._prober.probes
        successes = self._prober.probe_booleans(self._params.turn_work)
        self._yield += (successes / (1 + self._prober.probes - probes) - self._yield) / SMOOTHING
        state.charge(max(0, began + self._params.least_turn_work - state.work()))
        yield state.pause()

    def promise(self) -> float:
        return min(1, self._yield / self._params.full_yield)
