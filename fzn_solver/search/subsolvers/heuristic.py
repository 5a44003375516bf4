"""Runs any heuristic as a subsolver: the heuristic suggests, and the engine completes or rejects."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import inf

from fzn_solver.engine.literals import Literal
from fzn_solver.heuristics.heuristic import Heuristic, HeuristicMaker
from fzn_solver.heuristics.instance import LONGEST_TIME
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.params import PlanParams, Weight
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Subsolver

CONSTRUCTION_SLICE = 30_000  # work


def weight_for(weight: Weight, modes: int, provable_modes: int, params: PlanParams) -> Weight:
    """Return a heuristic's weight on an instance of some size, given the size up to which proofs are quick.

    The further a proof is out of reach, the more every worker improves, and the longer it persists.
    """
    difficulty = min(params.most_difficulty, (modes / provable_modes) ** 3)
    most = weight.most * max(params.improving, min(1, difficulty / params.hopeless_difficulty))
    weight = Weight(
        weight.least * params.improving, most, max(weight.memory, difficulty), lead=params.lead * modes**2
    )
    return weight.scaled(difficulty, if_rejected=params.rejected_difficulty)


class HeuristicSearch(Subsolver):
    """Keeps a heuristic in step with the best solution, and retires it if its instance keeps misleading.

    Handing a solution to the engine costs work for each view, so a turn takes at least `work_per_view`.
    """

    def __init__(self, state: State, make: HeuristicMaker, work_per_view: int = 0) -> None:
        super().__init__(state)
        assert state.binding is not None
        self._binding = state.binding
        self._make = make
        self._work_per_view = work_per_view
        self._known: list[int] | None = None  # the engine's solution that the heuristic has
        self._suggested_cost = inf
        self._rejections = 0
        self._repair = Completion([])

    @cached_property
    def _heuristic(self) -> Heuristic:
        return self._make(self._binding.instance, self.state.random, self.state.params.heuristics)

    def turn(self) -> Iterator[Episode]:
        state, params, best = self.state, self.state.params, self.state.best
        assert best is not None
        if self._rejections >= params.suggestions.rejections or not self._catch_up(best):
            state.acceptance = -1
            return
        last_work = state.work() + max(params.suggestions.turn_work, self._work_per_view * len(best))
        while state.work() < last_work and not state.problem.engine.is_stopping():
            state.charge(self._heuristic.run(params.suggestions.turn_work))
        if not (literals := self._suggestion()):
            yield state.pause()
            return
        yield from self._try(literals, params.opening.dive_conflicts)
        if state.outcome == Outcome.SOLUTION:
            self._rejections = 0
            # The earlier goals may have fallen, and then the heuristic has to hold them there.
            self._known = None if self._binding.instance.holds_goals else state.best
        elif state.best is best:  # or else another worker was quicker
            self._rejections += 1
            self._known = None

    def _catch_up(self, best: list[int]) -> bool:
        """Give the heuristic the best solution if that is new, and return False if its times are too large."""
        if best is self._known:
            return True
        state, self._known = self.state, best
        state.context.catch_up(best)
        solution = self._binding.solution(best)
        if max(map(abs, solution.starts)) > LONGEST_TIME:
            return False
        self._heuristic.adopt(solution)
        if self._suggested_cost < inf:  # it may have dropped what it suggested
            self._suggested_cost = max(self._suggested_cost, self._heuristic.best_cost())
        if len(solution.starts) <= state.params.portfolio.most_shared_activities:
            state.population = state.population or self._heuristic.shared_population()
        return True

    def _suggestion(self) -> list[Literal]:
        """Return the heuristic's best solution as literals, or none unless it is new and may be better."""
        state, cost, base = self.state, self._heuristic.best_cost(), self._binding.base_cost
        if cost >= self._suggested_cost:
            return []
        self._suggested_cost = cost
        if base is None or state.best is None:
            return self._binding.literals(self._heuristic.best())
        if (value := base + round(cost)) >= state.best[state.objective]:
            return []
        return [*self._binding.literals(self._heuristic.best()), state.at_most(value)]

    def _try(self, literals: list[Literal], repair_conflicts: int) -> Iterator[Episode]:
        """Have the engine complete a suggestion. If the model rejects it, follow it as far as it holds."""
        state, best = self.state, self.state.best
        yield Episode(state.free_branchers, state.params.opening.dive_conflicts, literals)
        if state.outcome == Outcome.SOLUTION:
            state.acceptance += 1
        elif state.best is best:
            state.acceptance -= 1
            self._repair.follow(literals)
            yield state.attempt([self._repair, *state.free_branchers], repair_conflicts, "repaired")


class Construction(HeuristicSearch):
    """Has a heuristic build a schedule from nothing, and suggests it unless there is a better one already."""

    def turn(self) -> Iterator[Episode]:
        state, heuristic = self.state, self._heuristic
        last_work = state.work() + state.params.suggestions.construction_work
        while state.work() < last_work and not state.problem.engine.is_stopping():
            state.charge(heuristic.run(CONSTRUCTION_SLICE))
            if heuristic.best_cost() < inf:
                break
        # Without a solution, even a schedule that does not fit the instance is worth repairing.
        literals = self._binding.literals(heuristic.best()) if state.best is None else self._suggestion()
        if literals:
            yield from self._try(literals, state.params.opening.repair_conflicts)
