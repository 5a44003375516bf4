"""The subsolvers that simplify the model at the root, between descents."""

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


class Inprocessing(Subsolver):
    """Spends each turn outside the search, on the root's bounds and clauses."""

    @cached_property
    def _prober(self) -> Prober:
        from fzn_solver.search.probing import Prober

        return Prober(self.state.problem.engine)

    def turn(self) -> Iterator[Episode]:
        state, began = self.state, self.state.work()
        self._simplify(state.params.inprocessing.turn_work)
        state.charge(max(0, began + state.params.inprocessing.least_turn_work - state.work()))
        yield state.pause()

    def _simplify(self, work: int) -> None:
        raise NotImplementedError


class Probing(Inprocessing):
    """Tries both values of each Boolean. Its weight follows the share of the probes that infer something."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._full_yield = state.params.inprocessing.full_yield
        self._yield = FIRST_PROMISE * self._full_yield

    def _simplify(self, work: int) -> None:
        probes = self._prober.probes
        successes = self._prober.probe_booleans(work)
        self._yield += (successes / (1 + self._prober.probes - probes) - self._yield) / SMOOTHING

    def promise(self) -> float:
        return min(1, self._yield / self._full_yield)


class Vivification(Inprocessing):
    """Shortens the best learnt clauses."""

    def _simplify(self, work: int) -> None:
        self._prober.vivify_clauses(work)
