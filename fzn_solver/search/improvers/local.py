"""Runs the improver that suits a model's outline, and keeps it in step with the engine."""

from __future__ import annotations

from fzn_solver.engine.literals import Literal
from fzn_solver.posting.problem import Problem
from fzn_solver.search.improvers.evolution import Evolution
from fzn_solver.search.improvers.memetic import MemeticSearch
from fzn_solver.search.improvers.outline import LONGEST_TIME, Outline, outline_of
from fzn_solver.search.improvers.serial import SerialScheduler
from fzn_solver.search.random import Random

LEAST_WORK_PER_TURN = 300_000
WORK_PER_SLICE = 300_000
MOST_REJECTIONS = 3


class LocalSearch:
    def __init__(self, problem: Problem, outline: Outline, random: Random) -> None:
        self._problem = problem
        self._outline = outline
        self._random = random
        uses = [mode.uses for mode in outline.modes()]
        self._is_shop = max(outline.capacities) == 1 and max(map(len, uses)) <= 1
        self._improver = (MemeticSearch if self._is_shop else Evolution)(outline, random)
        self.name = "tabu search" if self._is_shop else "genetic search"
        self.can_improve = outline.makespan is not None
        self._known: list[int] | None = None
        self._rejections = 0

    def difficulty(self) -> float:
        """Grows with the size, as a proof becomes unlikely. It is 1 where a proof takes seconds."""
        return min(20.0, (len(self._outline.modes()) / (200 if self._is_shop else 60)) ** 3)

    def first_schedule(self) -> tuple[Literal, ...]:
        scheduler = SerialScheduler(self._outline, self._random)
        scheduler.run(1)
        return tuple(self._outline.literals(*scheduler.best()))

    def improve(self, best: list[int]) -> tuple[int, tuple[Literal, ...] | None]:
        """Search for a while. Gives the work done and, if there is one, a schedule that looks better."""
        improver, engine = self._improver, self._problem.engine
        if best is not self._known:
            self._known = best
            starts, modes = self._outline.read(best)
            if max(map(abs, starts)) > LONGEST_TIME:
                self.can_improve = False
                return 0, None
            improver.adopt(starts, modes)
        # Handing a schedule to the engine costs work for each variable, so larger models take longer turns.
        began, work = improver.work, max(LEAST_WORK_PER_TURN, 100 * len(best))
        while improver.work < began + work and not engine.is_stopping():
            improver.run(WORK_PER_SLICE)
        is_better = improver.best_makespan < best[self._outline.makespan or 0]
        return improver.work - began, tuple(self._outline.literals(*improver.best())) if is_better else None

    def hear(self, is_accepted: bool, best: list[int]) -> None:
        """The engine's verdict on the last schedule. An outline that keeps misleading is given up."""
        self._known = best if is_accepted else None
        self._rejections = 0 if is_accepted else self._rejections + 1
        self.can_improve = self._rejections < MOST_REJECTIONS


def local_search_for(problem: Problem, random: Random) -> LocalSearch | None:
    outline = outline_of(problem)
    return LocalSearch(problem, outline, random) if outline else None
