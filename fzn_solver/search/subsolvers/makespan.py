"""The improvers for the makespan of a plain outline, as arms of the search."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from fzn_solver.heuristics.instance import Outline
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.project import Project
from fzn_solver.heuristics.scheduling.serial import SerialScheduler
from fzn_solver.posting.problem import Problem
from fzn_solver.search.params import Params
from fzn_solver.search.subsolvers.heuristic import LocalSearch, Population, Suggestion

if TYPE_CHECKING:
    from fzn_solver.heuristics.scheduling.evolution import Evolution
    from fzn_solver.heuristics.scheduling.memetic import MemeticSearch
    from fzn_solver.heuristics.scheduling.windows import WindowSearch

LARGE = 1000  # activities
MOST_ACTIVITIES_TO_BREED = 5000


class MakespanSearch(LocalSearch):
    """The improver is made when it is first needed, since the first schedule should not wait for it."""

    def __init__(
        self, problem: Problem, outline: Outline, random: Random, role: Params, is_shop: bool
    ) -> None:
        super().__init__(problem, outline)
        self._is_shop = is_shop
        self.name = self.name or ("tabu search" if is_shop else "genetic search")
        self._random = random
        self._role = role
        self.modes_for_a_quick_proof = 200 if self._is_shop else 60

    @cached_property
    def _scheduler(self) -> SerialScheduler:
        return SerialScheduler(self._outline, self._random)

    @property
    def _improver(self) -> Project | WindowSearch:
        raise NotImplementedError

    def room_for_neighbourhoods(self) -> float:
        return self.difficulty() if self._outline.has_delays() else 1

    def first_schedule(self) -> Suggestion | None:
        if self._outline.has_delays():
            return None
        self._scheduler.run(1)
        return tuple(self._outline.literals(*self._scheduler.best()))

    def _adopt(self, starts: list[int], modes: list[int]) -> None:
        self._improver.adopt(starts, modes)

    def _run(self, work: int) -> int:
        began = self._improver.work
        self._improver.run(work)
        return self._improver.work - began

    def _better_than(self, best: list[int]) -> Suggestion | None:
        found = self._improver if isinstance(self._improver, Project) else self._improver.gather()
        is_better = found.best_makespan < best[self._outline.makespan or 0]
        return tuple(self._outline.literals(*found.best())) if is_better else None


class WholeSearch(MakespanSearch):
    """Tabu search on a shop, and a genetic search on any other outline."""

    @cached_property
    def _improver(self) -> MemeticSearch | Evolution:
        from fzn_solver.heuristics.scheduling.evolution import Evolution
        from fzn_solver.heuristics.scheduling.memetic import MemeticSearch

        outline, random = self._outline, self._random
        improver = MemeticSearch(outline, random) if self._is_shop else Evolution(outline, random)
        improver.pool.enlarge(self._role.portfolio.breeders)
        return improver

    def population(self) -> Population | None:
        is_small = len(self._outline.activities) <= MOST_ACTIVITIES_TO_BREED
        return Population(self._improver.pool, self._outline) if is_small else None


class WindowedSearch(MakespanSearch):
    name = "windows"
    work_per_view = 500

    @cached_property
    def _improver(self) -> WindowSearch:
        from fzn_solver.heuristics.scheduling.windows import WindowSearch

        return WindowSearch(self._outline, self._scheduler, self._random)


class DispatchingSearch(MakespanSearch):
    """What it can gain comes early."""

    name = "dispatching"
    keenness = 0.2
    work_per_view = 200

    @cached_property
    def _improver(self) -> Project:
        from fzn_solver.heuristics.scheduling.dispatching import Dispatching

        return Dispatching(self._outline, self._random)


def makespan_searches(problem: Problem, outline: Outline, random: Random, role: Params) -> list[LocalSearch]:
    kinds: list[type[MakespanSearch]] = [WholeSearch]
    is_shop = outline.is_shop()
    if len(outline.activities) >= LARGE and not outline.has_delays():
        is_bred = is_shop or len(outline.activities) <= MOST_ACTIVITIES_TO_BREED
        kinds = [*[DispatchingSearch] * is_shop, WindowedSearch, *kinds * is_bred]
    return [kind(problem, outline, random, role, is_shop) for kind in kinds]
