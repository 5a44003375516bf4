"""The arms that raise the objective's bound: probing it, cores, and the linear relaxation."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from fzn_solver.engine.literals import INFINITY, View
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.sharing import Arm
from fzn_solver.search.strategy import RESTART_CONFLICTS, Strategy

if TYPE_CHECKING:
    from fzn_solver.search.cores import CoreSearch
    from fzn_solver.search.relaxation.search import RelaxedSearch

STEP_CONFLICTS = 5
WORK_BEFORE_CORES = 300_000
WORK_BEFORE_RELAXING = 4_000_000
ROOT_PATIENCE = 5_000_000
WORK_TO_RELAX_A_VARIABLE = 1000


class Bounding:
    """Each is made when its turn first comes, so that a quick proof pays for neither."""

    def __init__(self, strategy: Strategy, objective: View) -> None:
        self._strategy = strategy
        self._context = strategy.problem.context
        self._objective = objective
        self._step = INFINITY
        self._relaxed_work = 0
        self._core_history: list[tuple[int, int]] = []  # their work so far, and their bound
        self._first_bound = self._context.lower(objective)

    def arms(self) -> list[Arm]:
        delay = WORK_BEFORE_RELAXING + WORK_TO_RELAX_A_VARIABLE * self._context.engine.view_count() // 2
        relaxing = Arm(
            self._search_relaxed,
            least=0.01,
            most=1,
            competes=True,
            delay=delay,
            promise=self._promise_of_relaxation,
        )
        return [
            Arm(
                self._search_cores,
                least=0.05,
                most=1,
                competes=True,
                delay=WORK_BEFORE_CORES,
                promise=self._promise_of_cores,
            ),
            relaxing,
        ]

    def probing_arm(self) -> Arm:
        return Arm(self._probe_bound, least=0.02, most=0.1)

    def _probe_bound(self) -> Iterator[Episode]:
        """Try to refute values near the objective's bound, in steps that double on success."""
        strategy, low, high = (
            self._strategy,
            self._context.lower(self._objective),
            self._context.upper(self._objective),
        )
        step = max(1, min(self._step, (high - low) // 2 + 1))
        goal = self._context.at_most(self._objective, low + step - 1 if low > -INFINITY else high)
        conflicts = RESTART_CONFLICTS if step == 1 else STEP_CONFLICTS
        yield Episode("bound probing", strategy.free_branchers, conflicts, (goal,), strategy.episode_work)
        self._step = 2 * step if strategy.outcome == Outcome.REFUTED else step // 4

    @cached_property
    def _cores(self) -> CoreSearch | None:
        if len(self._strategy.costs.terms) < 2:
            return None
        from fzn_solver.search.cores import CoreSearch

        lower, upper = self._context.lower, self._context.upper
        fits = (
            sum(weight * max(upper(view), -lower(view)) for weight, view in self._strategy.costs.terms)
            < 2**60
        )
        return CoreSearch(self._strategy, self._objective, self._strategy.costs) if fits else None

    def _search_cores(self) -> Iterator[Episode]:
        if not self._cores:
            return
        began, (spent, _) = self._strategy.work(), self._core_history[-1] if self._core_history else (0, 0)
        self._core_history = self._core_history or [(0, self._cores.bound())]
        yield from self._cores.turn()
        self._core_history.append((spent + self._strategy.work() - began, self._cores.bound()))

    def _promise_of_cores(self) -> float:
        """How much of the gap they would close in as long as the run has taken, at the pace of their later half."""
        if len(self._core_history) < 2:
            return 0
        spent, bound = self._core_history[-1]
        earlier, before = self._core_history[max(0, bisect_right(self._core_history, (spent // 2,)) - 1)]
        gap = max(1, self._context.upper(self._objective) + 1 - bound)
        pace = (bound - before) / max(1, spent - earlier)
        return min(2, pace * self._strategy.work() / gap)

    @cached_property
    def _relaxed(self) -> RelaxedSearch | None:
        if (
            self._context.on_resources and len(self._strategy.costs.terms) < 2
        ):  # it knows nothing of resources
            return None
        from fzn_solver.search.relaxation.search import relaxed_search

        return relaxed_search(self._strategy, self._objective, self._strategy.costs)

    def _search_relaxed(self) -> Iterator[Episode]:
        began = self._strategy.work()
        if self._relaxed:
            yield from self._relaxed.turn()
        self._relaxed_work += self._strategy.work() - began

    def _promise_of_relaxation(self) -> float:
        """By how much of the gap it closes."""
        if not self._relaxed_work or self._relaxed is None:
            return 0
        gap = self._context.upper(self._objective) + 1 - self._first_bound
        closed = min(1, max(0, self._relaxed.root_value - self._first_bound) / max(gap, 1))
        hope = 0.05 * (closed > 0) if self._relaxed.has_root else min(1, ROOT_PATIENCE / self._relaxed_work)
        return max(hope, 1.5 * closed**4)
