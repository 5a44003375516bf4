"""Large neighbourhood search (Shaw, 1998): keep part of the best solution, and solve the rest again."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from fzn_solver.engine.literals import View, positive
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.neighbourhoods.kinds import Family, Neighbourhood, Option, pick
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Subsolver

WORK_PER_EPISODE = 3000  # of interpreted code, in the engine's units


class Lns(Subsolver):
    """Each turn picks a neighbourhood and a way to branch in it, both by their recent gain per work.

    With `only_tasks`, it frees only tasks and branches only by activity.
    """

    def __init__(self, state: State, only_tasks: bool = False) -> None:
        super().__init__(state)
        self._params = state.params.lns
        self._only_tasks = only_tasks

    @cached_property
    def _neighbourhoods(self) -> list[Neighbourhood]:
        families = self._families()
        return [Neighbourhood(family, kind, self._params) for family in families for kind in family.kinds]

    @cached_property
    def _branchings(self) -> dict[Option, list[Brancher]]:
        state, branchings = self.state, [self.state.free_branchers]
        if not self._only_tasks and len(state.costs.terms) > 1:
            branchings.append(state.cheapest_branchers)
        if not self._only_tasks and state.directions.branchers:
            branchings.append(state.annotated_branchers)
        return {Option(self._params): branchers for branchers in branchings}

    def _families(self) -> Iterator[Family]:
        state, resources = self.state, []
        if state.context.on_resources:
            from fzn_solver.search.neighbourhoods.orders import OrderNeighbourhoods, sequenced_resources

            if resources := sequenced_resources(state.problem):
                yield OrderNeighbourhoods(state.problem, resources, state.random)
        if not resources or not self._only_tasks:
            from fzn_solver.search.neighbourhoods.values import ValueNeighbourhoods

            yield ValueNeighbourhoods(state.problem, self._decisions(), state.costs.terms, state.random)

    def _decisions(self) -> list[View]:
        """Return the variables that the model's author thinks of as decisions."""
        state, objective = self.state, positive(self.state.objective)
        for views in (state.directions.views, state.problem.output_views):
            if own := [view for view in dict.fromkeys(map(positive, views)) if view != objective]:
                return own
        return state.views[:-1]

    def turn(self) -> Iterator[Episode]:
        state, best, began, gained = self.state, self.state.best, self.state.work(), self.state.gains
        assert best is not None
        neighbourhood = pick(self._neighbourhoods, self._params.hope, state.random)
        branching = pick(list(self._branchings), self._params.hope, state.random)
        family, kind = neighbourhood.family, neighbourhood.kind
        state.charge(WORK_PER_EPISODE + family.work)
        goal = state.at_most(best[state.objective] - max(neighbourhood.step.size, 1))
        kept, branchers = (
            [*family.freeze(kind, neighbourhood.size(), best), goal],
            self._branchings[branching],
        )
        yield Episode(branchers, self._params.conflicts, kept, state.episode_work, forgets=True, detail=kind)
        family.thaw()
        gain = state.gains - gained if state.outcome == Outcome.SOLUTION else 0
        for option in (neighbourhood, branching):
            option.record(gain, state.work() - began)
        neighbourhood.adapt(state.outcome, gain)
