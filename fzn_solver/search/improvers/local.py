"""Runs the improvers that suit a model's outline, and keeps each in step with the engine."""

from __future__ import annotations

from fzn_solver.engine.literals import Literal
from fzn_solver.posting.problem import Problem
from fzn_solver.search.improvers.outline import LONGEST_TIME, Outline
from fzn_solver.search.improvers.outlining import outline_of
from fzn_solver.search.random import Random

LEAST_WORK_PER_TURN = 300_000
WORK_PER_SLICE = 300_000
WORK_FOR_A_FIRST_SCHEDULE = 30_000
MOST_SLICES_FOR_A_FIRST_SCHEDULE = 300
MOST_REJECTIONS = 3
SECOND_CHOICE = 0.05
Suggestion = tuple[Literal, ...]


class LocalSearch:
    """An improver only suggests. One whose outline keeps misleading is given up."""

    name: str
    modes_for_a_quick_proof = 60
    keenness = 1.0
    """Scales its share of the work."""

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
        # Handing a schedule to the engine costs work for each variable, so larger models take longer turns.
        work = 0
        while work < max(LEAST_WORK_PER_TURN, 100 * len(best)) and not self._problem.engine.is_stopping():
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


class MakespanSearch(LocalSearch):
    """For a plain outline: tabu search on a shop, and a genetic search on any other."""

    def __init__(self, problem: Problem, outline: Outline, random: Random) -> None:
        from fzn_solver.search.improvers.evolution import Evolution
        from fzn_solver.search.improvers.memetic import MemeticSearch

        super().__init__(problem, outline)
        self._random = random
        self.is_shop = outline.is_shop()
        self._improver = (MemeticSearch if self.is_shop else Evolution)(outline, random)
        self.name = "tabu search" if self.is_shop else "genetic search"
        self.modes_for_a_quick_proof = 200 if self.is_shop else 60
        self.can_improve = outline.makespan is not None

    def room_for_neighbourhoods(self) -> float:
        return self.difficulty() if self._outline.has_delays() else 1

    def first_schedule(self) -> Suggestion | None:
        from fzn_solver.search.improvers.serial import SerialScheduler

        if self._outline.has_delays():
            return None
        scheduler = SerialScheduler(self._outline, self._random)
        scheduler.run(1)
        return tuple(self._outline.literals(*scheduler.best()))

    def _adopt(self, starts: list[int], modes: list[int]) -> None:
        self._improver.adopt(starts, modes)

    def _run(self, work: int) -> int:
        began = self._improver.work
        self._improver.run(work)
        return self._improver.work - began

    def _better_than(self, best: list[int]) -> Suggestion | None:
        is_better = self._improver.best_makespan < best[self._outline.makespan or 0]
        return tuple(self._outline.literals(*self._improver.best())) if is_better else None


class CostSearch(LocalSearch):
    """For any outline."""

    name = "annealing"

    def __init__(self, problem: Problem, outline: Outline, random: Random) -> None:
        from fzn_solver.search.improvers.annealing import Annealing

        super().__init__(problem, outline)
        self._annealing = Annealing(outline, random)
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


def local_searches_for(problem: Problem, random: Random) -> list[LocalSearch]:
    """The first that has a first schedule gives it."""
    outline = outline_of(problem)
    if outline is None:
        return []
    searches: list[LocalSearch] = []
    suits_makespan = outline.is_plain and outline.makespan is not None and not outline.has_cycles()
    if suits_makespan and (not outline.has_delays() or (outline.is_shop() and outline.has_jobs())):
        searches.append(MakespanSearch(problem, outline, random))
    is_flow = not any(outline.is_machine) and outline.has_jobs()
    if not searches or is_flow or outline.has_delays():
        annealing = CostSearch(problem, outline, random)
        annealing.keenness = SECOND_CHOICE if (searches or outline.returns) and not is_flow else 1
        searches.append(annealing)
    return searches
