"""Large neighbourhood search (Shaw, 1998), as an arm of the free search."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from fzn_solver.engine.literals import View, positive
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.neighbourhoods.kinds import Neighbourhood, Neighbourhoods, Option, pick
from fzn_solver.search.strategy import Strategy

CONFLICTS = 100
WORK_TO_FREEZE_A_TASK = 100  # what interpreted code costs, in the engine's units
WORK_TO_FREEZE_A_VALUE = 10
WORK_PER_EPISODE = 3000


class NeighbourhoodSearch:
    """If the model `is_schedule` and little else, it only keeps orders of tasks."""

    def __init__(self, strategy: Strategy, objective: View, *, is_schedule: bool) -> None:
        self._strategy = strategy
        self._objective = objective
        self._is_schedule = is_schedule

    @cached_property
    def _families_of(self) -> dict[Neighbourhood, tuple[Neighbourhoods, int]]:
        return {kind: (family, work) for family, work in self._families() for kind in family.all}

    @cached_property
    def _styles(self) -> dict[Option, list[Brancher]]:
        strategy = self._strategy
        styles = {Option(): strategy.free_branchers}
        if not self._is_schedule and len(strategy.costs.terms) > 1:
            styles[Option()] = [strategy.cheapest_first, *strategy.free_branchers]
        if not self._is_schedule and strategy.directions.branchers:
            styles[Option()] = [*strategy.directions.branchers, *strategy.free_branchers]
        return styles

    def _families(self) -> Iterator[tuple[Neighbourhoods, int]]:
        """Each with the work of freezing."""
        problem, random, resources = self._strategy.problem, self._strategy.random, []
        if problem.context.on_resources:
            from fzn_solver.search.neighbourhoods.orders import OrderNeighbourhoods, sequenced_resources

            if resources := sequenced_resources(problem):
                orders = OrderNeighbourhoods(problem, resources, random)
                yield orders, WORK_TO_FREEZE_A_TASK * orders.size
        if not resources or not self._is_schedule:
            from fzn_solver.search.neighbourhoods.values import ValueNeighbourhoods

            values = ValueNeighbourhoods(problem, self._decisions(), self._strategy.costs.terms, random)
            yield values, WORK_TO_FREEZE_A_VALUE * values.size

    def _decisions(self) -> list[View]:
        """The variables that the model's author thinks of as such."""
        strategy, objective = self._strategy, positive(self._objective)
        for views in (strategy.directions.views, strategy.problem.output_views):
            if own := [view for view in dict.fromkeys(map(positive, views)) if view != objective]:
                return own
        return strategy.views[:-1]

    def turn(self) -> Iterator[Episode]:
        strategy, best, began = self._strategy, self._strategy.best, self._strategy.work()
        assert best is not None
        kind, style = (
            pick(list(self._families_of), strategy.random),
            pick(list(self._styles), strategy.random),
        )
        family, work = self._families_of[kind]
        strategy.charge(WORK_PER_EPISODE + work)
        goal = strategy.problem.context.at_most(self._objective, best[self._objective] - kind.gain)
        kept, gained = (*family.freeze(kind, best), goal), strategy.gains()
        name, conflicts = f"neighbourhood: {kind.name}", round(strategy.role.depth * CONFLICTS)
        yield Episode(name, self._styles[style], conflicts, kept, strategy.episode_work, forgets=True)
        family.thaw()
        gain = strategy.gains() - gained if strategy.outcome == Outcome.SOLUTION else 0
        for option in (kind, style):
            option.record(gain, strategy.work() - began)
        kind.adapt(strategy.outcome, gain)
