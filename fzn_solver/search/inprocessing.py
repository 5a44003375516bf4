"""The arms that simplify the model at the root, between descents."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from fzn_solver.search.episode import Episode
from fzn_solver.search.sharing import Arm
from fzn_solver.search.strategy import Strategy

if TYPE_CHECKING:
    from fzn_solver.search.probing import Prober

WORK_PER_TURN = 300_000
LEAST_WORK_PER_TURN = 100_000
WORK_BEFORE_VIVIFYING = 3_000_000
FULL_YIELD = 0.1  # of the probes


class Inprocessing:
    def __init__(self, strategy: Strategy) -> None:
        self._strategy = strategy
        self._yield = FULL_YIELD / 5

    def arms(self) -> list[Arm]:
        probing = Arm(self._probe, least=0.01, most=0.01, delay=WORK_PER_TURN, promise=self._promise)
        return [probing, Arm(self._vivify, least=0.05, most=0.05, delay=WORK_BEFORE_VIVIFYING)]

    @cached_property
    def _prober(self) -> Prober:
        from fzn_solver.search.probing import Prober

        return Prober(self._strategy.problem.engine)

    def _promise(self) -> float:
        return min(1, self._yield / FULL_YIELD)

    def _probe(self) -> Iterator[Episode]:
        began, probes = self._strategy.work(), self._prober.probes
        successes = self._prober.probe_booleans(WORK_PER_TURN)
        self._yield += (successes / (1 + self._prober.probes - probes) - self._yield) / 4
        yield self._end_turn(began)

    def _vivify(self) -> Iterator[Episode]:
        began = self._strategy.work()
        self._prober.vivify_clauses(WORK_PER_TURN)
        yield self._end_turn(began)

    def _end_turn(self, began: int) -> Episode:
        """With nothing to do, it should not come again at once."""
        self._strategy.charge(max(0, began + LEAST_WORK_PER_TURN - self._strategy.work()))
        return self._strategy.pause()
