"""pyfzn's own search: a quick first solution, then improving and proving side by side."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from fzn_solver.engine.literals import INFINITY, Literal, View, positive
from fzn_solver.posting.problem import Problem
from fzn_solver.search.bounding import Bounding
from fzn_solver.search.branching.annotations import Directions
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.branching.guided import Guided
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.descents import Descents, ThriftyDescents
from fzn_solver.search.episode import Episode, Phases
from fzn_solver.search.inprocessing import Inprocessing
from fzn_solver.search.neighbourhoods.search import NeighbourhoodSearch
from fzn_solver.search.random import Random
from fzn_solver.search.roles import Role
from fzn_solver.search.sharing import MEMORY, Arm, share
from fzn_solver.search.strategy import LEAST_EPISODE_WORK, RESTART_CONFLICTS, Strategy

if TYPE_CHECKING:
    from fzn_solver.search.improvers.local import LocalSearch, Population

DIVE_CONFLICTS = 50
FIRST_REPAIR_CONFLICTS = 300
HOPELESS_DIFFICULTY = 8
DIFFICULTY_OF_A_PART = 0.2  # where the schedule is only part of the model


class FreeSearch(Strategy):
    def __init__(
        self, problem: Problem, cdcl: Cdcl, directions: Directions, random: Random, role: Role
    ) -> None:
        super().__init__(problem, cdcl, directions, random, role)
        self._lowest = {
            problem.objective,
            *(positive(side.view) for t in problem.context.tasks for side in (t.head, t.tail)),
        }
        self._repair = Completion([])
        self._directed = [*directions.branchers, *self.free_branchers]

    @cached_property
    def _locals(self) -> list[LocalSearch]:
        if not self.problem.context.on_resources:
            return []
        from fzn_solver.search.improvers.local import local_searches_for

        return local_searches_for(self.problem, self.random, self.role)

    def population(self) -> Population | None:
        return next(filter(None, (local.population() for local in self._locals)), None)

    def improve_on(self, solution: list[int]) -> None:
        super().improve_on(solution)
        self.activity.aim_at(solution)
        self.completion.aim_at([-INFINITY if view in self._lowest else solution[view] for view in self.views])

    def episodes(self) -> Iterator[Episode]:
        began, objective = self.work(), self.problem.objective
        yield from self.hinted(self._directed)
        yield from self._first_solution()
        arms = self._proving_arms()
        bounding = None if objective is None else Bounding(self, objective)
        arms += self._as_bounding(bounding.arms()) if bounding else []
        searching = share(arms, self.work, self.gains)
        while self.best is None:
            yield next(searching)
        assert objective is not None and bounding is not None
        self.episode_work = max(LEAST_EPISODE_WORK, 3 * (self.work() - began))
        arms += [*self._as_bounding([bounding.probing_arm()]), *self._improving_arms(objective)]
        yield from share(self._with_improvers(arms), self.work, self.gains)

    def _as_bounding(self, arms: list[Arm]) -> list[Arm]:
        for arm in arms:
            arm.favour = self.role.bounding
        return arms

    def _first_solution(self) -> Iterator[Episode]:
        tasks = list(self.problem.context.on_resources)
        if not tasks:
            yield Episode("the model's search", self._directed, DIVE_CONFLICTS)
            return
        from fzn_solver.search.branching.greedy import EarliestStart

        for local in self._locals:
            if self.best is None and (schedule := local.first_schedule()):
                yield from self._try("list scheduling", schedule, FIRST_REPAIR_CONFLICTS)
        if self.best is None:
            yield Episode("greedy dive", [EarliestStart(tasks), *self.free_branchers], DIVE_CONFLICTS)

    def _try(self, name: str, schedule: tuple[Literal, ...], repair_conflicts: int) -> Iterator[Episode]:
        """If the model says more than the improver knows, follow the schedule as far as it holds."""
        best = self.best
        yield Episode(name, self.free_branchers, DIVE_CONFLICTS, schedule, is_schedule=True)
        if self.outcome != Outcome.SOLUTION and self.best is best:
            self._repair.follow(list(schedule))
            yield Episode(f"{name}, repaired", [self._repair, *self.free_branchers], repair_conflicts)

    def _proving_arms(self) -> list[Arm]:
        main = Descents(self, "activity", self.free_branchers, self.role.phases)
        arms = [Arm(partial(self._prove, main), least=1, most=1), *Inprocessing(self).arms()]
        if self.is_schedule:
            return arms
        saved = Descents(self, "saved phases", self.free_branchers, Phases.SAVED)
        arms.append(Arm(saved.turn, least=0.5, most=0.5))
        if self.directions.branchers:
            directed = Descents(self, "the model's search", self._directed)
            arms.append(Arm(directed.turn, least=0.25, most=2, competes=True))
        return arms

    def _prove(self, descents: Descents) -> Iterator[Episode]:
        yield from self.relaxed(self.free_branchers, RESTART_CONFLICTS)
        yield from descents.turn()

    def _improving_arms(self, objective: View) -> list[Arm]:
        thrift = Arm(ThriftyDescents(self).turn, least=0.1, most=2, competes=True)
        turn = NeighbourhoodSearch(self, objective, is_schedule=self.is_schedule).turn
        zeal = self.role.zeal * self.role.neighbourhoods
        if not self.is_schedule:
            neighbourhoods = Arm(turn, least=0.5 * zeal, most=3 * zeal, competes=True)
            return [thrift, *self._guided_arms(), neighbourhoods]
        zeal *= max(1, self._locals[0].room_for_neighbourhoods())
        return [thrift, Arm(turn, least=0.03 * zeal, most=0.5 * zeal, memory=max(MEMORY, zeal / 5))]

    def _guided_arms(self) -> Iterator[Arm]:
        values = self.problem.engine.values
        if guided := [Guided(brancher, self.activity, values) for brancher in self.directions.branchers]:
            descents = Descents(self, "guided search", [*guided, *self.free_branchers])
            yield Arm(descents.turn, least=0.2, most=2, competes=True)

    def _with_improvers(self, arms: list[Arm]) -> list[Arm]:
        """On thousands of tasks one descent takes seconds, so the improvers go first."""
        improvers = [self._improver_arm(local) for local in self._locals if local.can_improve]
        head_start = len(self.problem.context.on_resources) ** 2 / 10 if self.is_schedule else 0
        for arm in arms:
            arm.credit = -head_start if improvers else 0
        return arms + improvers

    def _improver_arm(self, local: LocalSearch) -> Arm:
        """The further a proof is out of reach, the more every worker improves, and the longer it persists."""
        difficulty = local.difficulty() if self.is_schedule else DIFFICULTY_OF_A_PART
        zeal = max(self.role.zeal, min(1, difficulty / HOPELESS_DIFFICULTY))
        least, most = 0.1 * difficulty * self.role.zeal, 0.7 * difficulty * zeal
        return Arm(
            partial(self._search_locally, local),
            local.keenness * least,
            local.keenness * most,
            memory=max(MEMORY, difficulty),
        )

    def _search_locally(self, local: LocalSearch) -> Iterator[Episode]:
        assert self.best is not None
        if not local.can_improve:
            return
        self.problem.context.catch_up(self.best)
        work, schedule = local.improve(self.best)
        self.charge(work)
        if schedule is None:
            yield self.pause()
            return
        best = self.best
        yield from self._try(local.name, schedule, DIVE_CONFLICTS)
        if self.outcome == Outcome.SOLUTION or self.best is best:  # or else another worker was quicker
            local.hear(self.outcome == Outcome.SOLUTION, self.best)
