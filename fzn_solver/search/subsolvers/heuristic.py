"""Runs the improvers that suit a model's outline, and keeps each in step with the engine."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.engine.literals import Literal
from fzn_solver.heuristics.instance import LONGEST_TIME, Outline
from fzn_solver.heuristics.random import Random
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.instance.building import outline_of
from fzn_solver.search.params import Params
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.base import Subsolver

if TYPE_CHECKING:
    from fzn_solver.heuristics.scheduling.pool import Pool

LEAST_WORK_PER_TURN = 300_000
WORK_PER_SLICE = 300_000
WORK_FOR_A_FIRST_SCHEDULE = 30_000
MOST_SLICES_FOR_A_FIRST_SCHEDULE = 300
MOST_REJECTIONS = 3
SECOND_CHOICE = 0.05
Suggestion = tuple[Literal, ...]


class Population(NamedTuple):
    pool: Pool
    outline: Outline
    """Its members make sense only to a worker with the same one."""


class LocalSearch:
    """An improver only suggests. One whose outline keeps misleading is given up."""

    name = ""
    modes_for_a_quick_proof = 60
    keenness = 1.0
    """Scales its share of the work."""
    work_per_view = 100
    """Of a turn. Handing a schedule to the engine costs work for each view, so larger models take longer turns."""

    def __init__(self, problem: Problem, outline: Outline) -> None:
        self._problem = problem
        self._outline = outline
        self.can_improve = True
        self._known: list[int] | None = None
        self._rejections = 0

    def difficulty(self) -> float:
        """Grows with the size, as a proof becomes unlikely. It is 1 where a proof takes seconds."""
        return min(20.0, (len(self._outline.modes()) / self.modes_for_a_quick_proof) ** 3)

    def room_for_neighbourhoods(self) -> float:
        """Scales their share of the work. They make up for what an improver does badly."""
        return self.difficulty()

    def population(self) -> Population | None:
        return None

    def first_schedule(self) -> Suggestion | None:
        raise NotImplementedError

    def improve(self, best: list[int]) -> tuple[int, Suggestion | None]:
        """Search for a while. Gives the work done and, if there is one, a schedule that looks better."""
        if best is not self._known:
            self._known = best
            starts, modes = self._outline.read(best)
            if max(map(abs, starts)) > LONGEST_TIME:
                self.can_improve = False
                return 0, None
            self._adopt(starts, modes)
        work, most_work = 0, max(LEAST_WORK_PER_TURN, self.work_per_view * len(best))
        while work < most_work and not self._problem.engine.is_stopping():
            work += self._run(WORK_PER_SLICE)
        return work, self._better_than(best)

    def hear(self, is_accepted: bool, best: list[int]) -> None:
        """The engine's verdict on the last schedule."""
        self._known = best if is_accepted else None
        self._rejections = 0 if is_accepted else self._rejections + 1
        self.can_improve = self._rejections < MOST_REJECTIONS

    def _adopt(self, starts: list[int], modes: list[int]) -> None:
        raise NotImplementedError

    def _run(self, work: int) -> int:
        raise NotImplementedError

    def _better_than(self, best: list[int]) -> Suggestion | None:
        raise NotImplementedError


class CostSearch(LocalSearch):
    """For any outline."""

    name = "annealing"

    def __init__(self, problem: Problem, outline: Outline, random: Random, role: Params) -> None:
        from fzn_solver.heuristics.scheduling.annealing import Annealing

        super().__init__(problem, outline)
        self._annealing = Annealing(outline, random, role.annealing.heat, role.annealing.patience)
        self._suggested = float("inf")
        if outline.is_shop() and outline.has_jobs() and not outline.has_one_order:
            self.modes_for_a_quick_proof = 140
        self.can_improve = bool(outline.time_costs()) or any(mode.cost for mode in outline.modes())
        self._holds_goals = outline.holds_goals()

    def first_schedule(self) -> Suggestion | None:
        for _ in range(MOST_SLICES_FOR_A_FIRST_SCHEDULE):
            self._annealing.run(WORK_FOR_A_FIRST_SCHEDULE)
            if self._annealing.best_cost < self._suggested or self._problem.engine.is_stopping():
                break
        return self._better_than(None) or tuple(self._outline.literals(*self._annealing.best()))

    def _adopt(self, starts: list[int], modes: list[int]) -> None:
        if self._holds_goals:
            self._annealing.hold(starts, modes)
            self._suggested = self._annealing.best_cost
        else:
            self._annealing.adopt(starts, modes)

    def hear(self, is_accepted: bool, best: list[int]) -> None:
        super().hear(is_accepted, best)
        if self._holds_goals:  # they may have fallen
            self._known = None

    def _run(self, work: int) -> int:
        began = self._annealing.work
        self._annealing.run(work)
        return self._annealing.work - began

    def _better_than(self, best: list[int] | None) -> Suggestion | None:
        """Where the costs are not the whole objective, each new best is worth a try."""
        cost, base, objective = self._annealing.best_cost, self._outline.base_cost, self._problem.objective
        if cost >= self._suggested:
            return None
        schedule = tuple(self._outline.literals(*self._annealing.best()))
        self._suggested = cost
        if base is None or objective is None or best is None:
            return schedule
        goal = base + round(cost)
        return (*schedule, self._problem.context.at_most(objective, goal)) if goal < best[objective] else None


def local_searches_for(problem: Problem, random: Random, role: Params) -> list[LocalSearch]:
    """The first that has a first schedule gives it."""
    outline = outline_of(problem)
    if outline is None:
        return []
    searches: list[LocalSearch] = []
    suits_makespan = outline.is_plain and outline.makespan is not None and not outline.has_cycles()
    if suits_makespan and (not outline.has_delays() or (outline.is_shop() and outline.has_jobs())):
        from fzn_solver.search.subsolvers.makespan import makespan_searches

        searches += makespan_searches(problem, outline, random, role)
    is_flow = not any(outline.is_machine) and outline.has_jobs()
    if not searches or is_flow or outline.has_delays():
        annealing = CostSearch(problem, outline, random, role)
        annealing.keenness = SECOND_CHOICE if (searches or outline.returns) and not is_flow else 1
        searches.append(annealing)
    return searches


class HeuristicSearch(Subsolver):
    def __init__(self, state: State, local: LocalSearch) -> None:
        super().__init__(state)
        self._local = local
        self._repair = Completion([])

    def turn(self) -> Iterator[Episode]:
        state, local = self.state, self._local
        assert state.best is not None
        if not local.can_improve:
            return
        state.context.catch_up(state.best)
        work, schedule = local.improve(state.best)
        state.charge(work)
        if schedule is None:
            yield state.pause()
            return
        best = state.best
        yield from self._try(schedule, state.params.opening.dive_conflicts)
        if state.outcome == Outcome.SOLUTION or state.best is best:  # or else another worker was quicker
            local.hear(state.outcome == Outcome.SOLUTION, state.best)

    def _try(self, schedule: Suggestion, repair_conflicts: int) -> Iterator[Episode]:
        state, best = self.state, self.state.best
        yield Episode(state.free_branchers, state.params.opening.dive_conflicts, schedule, is_schedule=True)
        if state.outcome != Outcome.SOLUTION and state.best is best:
            self._repair.follow(list(schedule))
            yield Episode([self._repair, *state.free_branchers], repair_conflicts, detail="repaired")


class Construction(HeuristicSearch):
    def turn(self) -> Iterator[Episode]:
        if self.state.best is None and (schedule := self._local.first_schedule()):
            yield from self._try(schedule, self.state.params.opening.repair_conflicts)
