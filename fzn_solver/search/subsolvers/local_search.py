"""Local search on the model as a subsolver: it suggests, and the engine completes, repairs or rejects."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from fzn_solver.engine.literals import Literal
from fzn_solver.polling import collector_paused
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.episode import Episode
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Subsolver

if TYPE_CHECKING:
    from fzn_solver.heuristics.model.search import LocalSearch
    from fzn_solver.search.instance.counterparts import Counterparts

BUILDING_WORK = 600  # for each node of the graph
CHECKING_WORK = 20  # for each variable of a solution


class ModelSearch(Subsolver):
    """It retires if the model keeps rejecting solutions for a reason that the graph lacks."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._known: list[int] | None = None  # the engine's solution that local search has heard of
        self._rejections = 0
        self._building_work = self._suggestion_work = 0
        self._has_walked = False
        self._repair_credit = 0.0
        self._repair = Completion([])

    @cached_property
    def _parts(self) -> tuple[LocalSearch, Counterparts] | None:
        from fzn_solver.heuristics.model.search import LocalSearch
        from fzn_solver.search.instance.counterparts import Counterparts
        from fzn_solver.structure.graph.building import graph_of
        from fzn_solver.structure.graph.nodes import Unsuitable

        state, problem = self.state, self.state.problem
        try:
            with collector_paused():
                graph = graph_of(
                    problem.model, problem.context.aliases, problem.schedule, problem.constraints
                )
        except Unsuitable:
            return None
        self._building_work = BUILDING_WORK * len(graph.nodes)
        state.charge(self._building_work)
        search = LocalSearch(graph, state.random, state.params.heuristics.local_search)
        return search, Counterparts(problem, graph.counterparts)

    def turn(self) -> Iterator[Episode]:
        state, params = self.state, self.state.params.suggestions
        is_satisfied = state.problem.objective is None and state.solutions > 0
        if is_satisfied or self._rejections >= params.rejections or self._parts is None:
            return
        search, counterparts = self._parts
        if (best := state.best) is not None and best is not self._known:
            self._known = best
            search.adopt(
                counterparts.values(best), best[state.objective], [best[x] for x in state.problem.held]
            )
        self._walk(search)
        if self._is_better(objective := search.best_objective()):
            yield from self._suggest(
                search, [*counterparts.literals(search.best()), state.at_most(objective or 0)]
            )
        elif self._repair_credit > 0 and (near_miss := search.take_near_miss()):
            yield from self._mend(counterparts.literals(near_miss))
        else:
            yield state.pause()

    def _is_better(self, objective: int | None) -> bool:
        best = self.state.best
        return objective is not None and (best is None or objective < best[self.state.objective])

    def _walk(self, search: LocalSearch) -> None:
        """Search for long enough to make a suggestion worth its cost, or until there is a first solution."""
        state, params = self.state, self.state.params.suggestions
        began, length = state.work(), params.walk_per_suggestion * self._suggestion_work
        if not self._has_walked:  # and worth that of the graph
            length = max(self._building_work, params.first_walk if state.best is None else 0)
        self._has_walked = True
        while not state.problem.engine.is_stopping():
            state.charge(search.run(params.turn_work))
            if state.best is None and search.is_building():
                continue
            if state.work() >= began + length or (state.best is None and search.best_objective() is not None):
                break
        self._repair_credit += params.repair_share * (state.work() - began)

    def _suggest(self, search: LocalSearch, literals: list[Literal]) -> Iterator[Episode]:
        state, best, found = self.state, self.state.best, self.state.solutions
        began = state.work()
        state.charge(CHECKING_WORK * len(state.problem.model.variables))
        yield Episode(state.free_branchers, state.params.opening.dive_conflicts, literals)
        self._suggestion_work = state.work() - began
        if state.solutions > found:
            self._rejections = 0
        elif state.best is best:  # or else another worker was quicker
            self._rejections += not search.retract_best()
            yield from self._mend(literals)

    def _mend(self, literals: list[Literal]) -> Iterator[Episode]:
        """Have the engine follow some values as far as they hold. A repair that succeeds earns further ones."""
        state, began, found = self.state, self.state.work(), self.state.solutions
        self._repair.follow(literals)
        yield state.attempt(
            [self._repair, *state.free_branchers], state.params.opening.dive_conflicts, "repaired"
        )
        self._repair_credit += (state.work() - began) * (1 if state.solutions > found else -1)
