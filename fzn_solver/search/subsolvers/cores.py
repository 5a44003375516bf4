"""Raises the objective's bound by cores: sets of costs that cannot all be at their least.

See Gange, Berg, Demirović and Stuckey, Core-guided and core-boosted search for CP, 2020.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Generator, Iterator

from fzn_solver.engine.literals import TRUE, Literal, View, minus, negation
from fzn_solver.posting import linear
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.restarts import luby
from fzn_solver.search.state import State
from fzn_solver.search.steps import ObjectiveStep
from fzn_solver.search.subsolvers.base import Subsolver

WORK_PER_COST = 25  # of interpreted code, in the engine's units
LARGEST_SUM = 2**60  # of the weighted costs, so that each new cost fits a variable


class CoreSearch(Subsolver):
    """Keeps the objective at least the weighted costs plus a constant, and assumes the costs at their least.

    A core's costs hand their common weight to a new cost, which is their sum and has a higher bound.
    """

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._context = state.context
        self._params = state.params.cores
        self._weights: dict[View, int] = {}
        self._waiting: set[View] = set()
        """New costs sit out until the others have no core (Berg and Järvisalo, 2017)."""
        self._limits = luby(state.params.descent.restart_conflicts)
        self._history: list[tuple[int, int]] = []  # its work so far and its bound, after each turn

    def turn(self) -> Iterator[Episode]:
        if not self._history and not self._set_up():
            return
        began = self.state.work()
        yield from self._find_a_core()
        self._history.append((self._history[-1][0] + self.state.work() - began, self._bound()))

    def promise(self) -> float:
        """Return the share of the gap that it would close in the time of the run so far, at its recent pace."""
        if len(self._history) < 2:
            return 0
        spent, bound = self._history[-1]
        earlier, before = self._history[max(0, bisect_right(self._history, (spent // 2,)) - 1)]
        gap = max(1, self.state.bounds()[1] + 1 - bound)
        pace = (bound - before) / max(1, spent - earlier)
        return min(self._params.most_promise, pace * self.state.work() / gap)

    def _set_up(self) -> bool:
        """Take over the costs, and return whether they are small enough."""
        context, costs = self._context, self.state.costs
        if sum(w * max(context.upper(view), -context.lower(view)) for w, view in costs.terms) >= LARGEST_SUM:
            return False
        self._weights = {view: weight for weight, view in costs.terms}
        self._stratum = max(self._weights.values())  # lighter costs are left free
        self._restated_bound = self._bound()
        self._history.append((0, self._bound()))
        return True

    def _bound(self) -> int:
        least = sum([weight * self._context.lower(view) for view, weight in self._weights.items()])
        return self.state.costs.constant + least

    def _find_a_core(self) -> Iterator[Episode]:
        state, params, began = self.state, self._params, self.state.work()
        state.charge(WORK_PER_COST * len(self._weights))
        self._harden()
        assumptions = self._assumptions()
        is_all = not self._waiting and self._stratum <= min(self._weights.values())
        if assumptions:
            yield self._episode(assumptions, next(self._limits) if is_all else 2 * params.trial_conflicts)
        else:
            yield state.pause()
        if not assumptions or state.outcome != Outcome.REFUTED:
            self._widen()
        else:
            self._limits = luby(state.params.descent.restart_conflicts)
            effort = max(params.least_minimising_work, 2 * (state.work() - began))
            core = yield from self._minimised(state.cdcl.core(), effort)
            yield from self._exhaust(self._relax(core))
            self._context.enforce(self._context.at_least(state.objective, self._bound()))

    def _episode(self, assumptions: list[Literal], conflicts: int) -> Episode:
        branchers, work = self.state.free_branchers, self.state.episode_work
        return Episode(branchers, conflicts, assumptions, work, wants_core=True)

    def _assumptions(self) -> list[Literal]:
        lower = self._context.lower
        return [
            (minus(view), -lower(view))
            for view, weight in self._weights.items()
            if weight >= self._stratum and view not in self._waiting and not self._context.is_fixed(view)
        ]

    def _harden(self) -> None:
        """Bound each cost from above, since none can rise by more than the gap."""
        context = self._context
        gap = context.upper(self.state.objective) - self._bound()
        for view, weight in self._weights.items():
            if (top := context.at_most(view, context.lower(view) + gap // weight)) != TRUE:
                context.enforce(top)
        if self._bound() - self._restated_bound > self._params.restating_gain * max(gap, 0):
            self._restated_bound = self._bound()
            terms = [(weight, view) for view, weight in self._weights.items()]
            linear.at_most(context, [*terms, (-1, self.state.objective)], -self.state.costs.constant)

    def _widen(self) -> None:
        """Take in the new costs or, if there are none, the lighter ones.

        This does not wait for a solution, which would have to be better than the best.
        """
        if not self._waiting:
            lighter = [weight for weight in self._weights.values() if weight < self._stratum]
            self._stratum = (max(lighter, default=1) + 1) // 2
        self._waiting.clear()

    def _minimised(self, core: list[Literal], effort: int) -> Generator[Episode, None, list[Literal]]:
        """Return a smaller core, by trying without each member in turn, the lightest first."""
        state, last_work = self.state, self.state.work() + effort
        open_ones = sorted(core, key=lambda literal: -self._weights[minus(literal[0])])
        needed: list[Literal] = []
        most = self._params.most_minimised
        while open_ones and 2 < len(needed) + len(open_ones) <= most and state.work() < last_work:
            trial = open_ones.pop()
            yield self._episode(needed + open_ones, self._params.minimising_conflicts)
            if state.outcome == Outcome.REFUTED:
                culprits = set(state.cdcl.core())
                needed, open_ones = ([x for x in part if x in culprits] for part in (needed, open_ones))
            else:
                needed.append(trial)
        return needed + open_ones

    def _relax(self, core: list[Literal]) -> View:
        """Post that the core cannot hold, and return the cost whose bound has risen."""
        context, views = self._context, [minus(view) for view, _ in core]
        context.clause([negation(literal) for literal in core])
        return views[0] if len(views) == 1 else self._merge(views, 1 - sum(bound for _, bound in core))

    def _merge(self, views: list[View], least: int) -> View:
        """Return a new cost that is the sum of these, which is known to be at least `least`."""
        context = self._context
        weight = min(self._weights[view] for view in views)
        least = max(least, sum(map(context.lower, views)))
        total = context.new_int(least, sum(map(context.upper, views)))
        linear.at_most(context, [*((1, view) for view in views), (-1, total)], 0)
        for view in views:
            self._weights[view] -= weight
            if not self._weights[view]:
                del self._weights[view]
        self._weights[total] = weight
        self._waiting.add(total)
        self.state.activity.admit(total)
        return total

    def _exhaust(self, view: View) -> Iterator[Episode]:
        """Raise a cost's bound while that is easy, in steps that double."""
        context, step = self._context, ObjectiveStep(1)
        while step.size and not context.is_fixed(view):
            goal = context.at_most(view, min(context.lower(view) + step.size, context.upper(view)) - 1)
            yield self._episode([goal], self._params.trial_conflicts)
            step.adapt(step.size, has_succeeded=self.state.outcome == Outcome.REFUTED)
