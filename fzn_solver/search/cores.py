"""Raises the objective's bound by cores: sets of costs that cannot all be at their least.

See Gange, Berg, Demirović and Stuckey, Core-guided and core-boosted search for CP, 2020.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

from fzn_solver.engine.literals import TRUE, Literal, View, minus, negation
from fzn_solver.posting import linear
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.costs import Costs
from fzn_solver.search.episode import Episode
from fzn_solver.search.restarts import luby
from fzn_solver.search.strategy import RESTART_CONFLICTS, Strategy

NAME = "cores"
TRIAL_CONFLICTS = 10
MINIMISING_CONFLICTS = 3
MOST_MINIMISED = 200
LEAST_MINIMISING_WORK = 100_000
WORK_PER_COST = 25  # of interpreted code, in the engine's units
RESTATING_GAIN = 0.2  # of the gap


class CoreSearch:
    """The objective is always at least the weighted costs plus a constant.

    A core's costs hand their common weight to a new cost, which is their sum and has a higher bound.
    """

    def __init__(self, strategy: Strategy, objective: View, costs: Costs) -> None:
        self._strategy = strategy
        self._context = strategy.problem.context
        self._objective = objective
        self._weights = {view: weight for weight, view in costs.terms}
        self._constant = costs.constant
        self._waiting: set[View] = (
            set()
        )  # new costs sit out until the others have no core (Berg and Järvisalo, 2017)
        self._stratum = max(self._weights.values())  # lighter costs are left free
        self._limits = luby(RESTART_CONFLICTS)
        self._restated_bound = self.bound()
        for clique in strategy.cliques:
            if all(view in self._weights for view, _ in clique):
                self._merge([view for view, _ in clique], sum(bound + 1 for _, bound in clique) - 1)

    def bound(self) -> int:
        return self._constant + sum([w * self._context.lower(view) for view, w in self._weights.items()])

    def turn(self) -> Iterator[Episode]:
        strategy, began = self._strategy, self._strategy.work()
        strategy.charge(WORK_PER_COST * len(self._weights))
        self._harden()
        assumptions = self._assumptions()
        is_all = not self._waiting and self._stratum <= min(self._weights.values())
        if assumptions:
            yield self._episode(assumptions, next(self._limits) if is_all else 2 * TRIAL_CONFLICTS)
        else:
            yield strategy.pause()
        if not assumptions or strategy.outcome != Outcome.REFUTED:
            self._widen()
        else:
            self._limits = luby(RESTART_CONFLICTS)
            effort = max(LEAST_MINIMISING_WORK, 2 * (strategy.work() - began))
            core = yield from self._minimised(strategy.cdcl.core(), effort)
            yield from self._exhaust(self._relax(core))
            self._context.enforce(self._context.at_least(self._objective, self.bound()))

    def _episode(self, assumptions: list[Literal], conflicts: int) -> Episode:
        branchers, work = self._strategy.free_branchers, self._strategy.episode_work
        return Episode(NAME, branchers, conflicts, tuple(assumptions), work, wants_core=True)

    def _assumptions(self) -> list[Literal]:
        lower = self._context.lower
        return [
            (minus(view), -lower(view))
            for view, weight in self._weights.items()
            if weight >= self._stratum and view not in self._waiting and not self._context.is_fixed(view)
        ]

    def _harden(self) -> None:
        """No cost can rise by more than the gap."""
        context = self._context
        gap = context.upper(self._objective) - self.bound()
        for view, weight in self._weights.items():
            if (top := context.at_most(view, context.lower(view) + gap // weight)) != TRUE:
                context.enforce(top)
        if self.bound() - self._restated_bound > RESTATING_GAIN * max(gap, 0):
            self._restated_bound = self.bound()
            terms = [(weight, view) for view, weight in self._weights.items()]
            linear.at_most(context, [*terms, (-1, self._objective)], -self._constant)

    def _widen(self) -> None:
        """Take in the new costs or, if there are none, the lighter ones.

        This does not wait for a solution, which would have to be better than the best.
        """
        if not self._waiting:
            lighter = [weight for weight in self._weights.values() if weight < self._stratum]
            self._stratum = (max(lighter, default=1) + 1) // 2
        self._waiting.clear()

    def _minimised(self, core: list[Literal], effort: int) -> Generator[Episode, None, list[Literal]]:
        """Try without each in turn, the lightest first."""
        strategy, last_work = self._strategy, self._strategy.work() + effort
        open_ones = sorted(core, key=lambda literal: -self._weights[minus(literal[0])])
        needed: list[Literal] = []
        while (
            open_ones and 2 < len(needed) + len(open_ones) <= MOST_MINIMISED and strategy.work() < last_work
        ):
            trial = open_ones.pop()
            yield self._episode(needed + open_ones, MINIMISING_CONFLICTS)
            if strategy.outcome == Outcome.REFUTED:
                culprits = set(strategy.cdcl.core())
                needed, open_ones = ([x for x in part if x in culprits] for part in (needed, open_ones))
            else:
                needed.append(trial)
        return needed + open_ones

    def _relax(self, core: list[Literal]) -> View:
        """Gives the cost whose bound has risen."""
        context, views = self._context, [minus(view) for view, _ in core]
        context.clause([negation(literal) for literal in core])
        return views[0] if len(views) == 1 else self._merge(views, 1 - sum(bound for _, bound in core))

    def _merge(self, views: list[View], least: int) -> View:
        """For costs whose sum is at least so much."""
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
        self._strategy.activity.admit(total)
        return total

    def _exhaust(self, view: View) -> Iterator[Episode]:
        """Raise a cost's bound while that is easy, in steps that double."""
        context, step = self._context, 1
        while step and not context.is_fixed(view):
            goal = context.at_most(view, min(context.lower(view) + step, context.upper(view)) - 1)
            yield self._episode([goal], TRIAL_CONFLICTS)
            step = 2 * step if self._strategy.outcome == Outcome.REFUTED else step // 4
