"""pyfzn's own search: a quick first solution, then improving and proving side by side."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

from fzn_solver.engine.literals import INFINITY, ZERO, Literal, View, positive
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.annotations import Directions
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.random import Random
from fzn_solver.search.restarts import NEVER, luby
from fzn_solver.search.sharing import MEMORY, Arm, share
from fzn_solver.search.strategy import RESTART_CONFLICTS, Strategy

if TYPE_CHECKING:
    from fzn_solver.search.improvers.local import LocalSearch
    from fzn_solver.search.neighbourhoods.kinds import Neighbourhoods

DIVE_CONFLICTS = 50
FIRST_REPAIR_CONFLICTS = 300
STEP_CONFLICTS = 5
NEIGHBOURHOOD_CONFLICTS = 100
HOPELESS_DIFFICULTY = 8
LEAST_EPISODE_WORK = 10_000_000
WORK_TO_FREEZE_ONE = 100  # what interpreted code costs, in the engine's units


class FreeSearch(Strategy):
    """`zeal` scales the share of improving against proving."""

    def __init__(
        self, problem: Problem, cdcl: Cdcl, directions: Directions, random: Random, zeal: float
    ) -> None:
        super().__init__(problem, cdcl, directions, random)
        self._zeal = zeal
        self._lowest = {
            problem.objective,
            *(positive(side.view) for t in problem.context.tasks for side in (t.head, t.tail)),
        }
        self._free: list[Brancher] = [self.activity, self.completion]
        self._repair = Completion([])
        self._directed = [*directions.branchers, *self._free]
        self._limits = luby(RESTART_CONFLICTS)
        self._episode_work = LEAST_EPISODE_WORK
        self._locals: list[LocalSearch] = []
        self._other_work = 0
        self._successes = 0
        self._bound_step = INFINITY

    def improve_on(self, solution: list[int]) -> None:
        super().improve_on(solution)
        self._successes += self.outcome == Outcome.SOLUTION
        self.activity.aim_at(solution)
        self.completion.aim_at([-INFINITY if view in self._lowest else solution[view] for view in self.views])

    def episodes(self) -> Iterator[Episode]:
        began = self._work()
        yield from self.hinted(self._directed)
        yield from self._first_solution()
        while self.best is None:
            yield from self._prove()
        self._episode_work = max(LEAST_EPISODE_WORK, 3 * (self._work() - began))
        yield from share(self._arms(), self._work, lambda: self._successes)

    def _first_solution(self) -> Iterator[Episode]:
        tasks = list(self.problem.context.on_resources)
        if not tasks:
            yield Episode("the model's search", self._directed, DIVE_CONFLICTS)
            return
        from fzn_solver.search.branching.greedy import EarliestStart
        from fzn_solver.search.improvers.local import local_searches_for

        self._locals = local_searches_for(self.problem, self.random)
        for local in self._locals:
            if self.best is None and (schedule := local.first_schedule()):
                yield from self._try("list scheduling", schedule, FIRST_REPAIR_CONFLICTS)
        if self.best is None:
            yield Episode("greedy dive", [EarliestStart(tasks), *self._free], DIVE_CONFLICTS)

    def _try(self, name: str, schedule: tuple[Literal, ...], repair_conflicts: int) -> Iterator[Episode]:
        """If the model says more than the improver knows, follow the schedule as far as it holds."""
        yield Episode(name, self._free, DIVE_CONFLICTS, schedule)
        if self.outcome != Outcome.SOLUTION:
            self._repair.follow(list(schedule))
            yield Episode(f"{name}, repaired", [self._repair, *self._free], repair_conflicts)

    def _arms(self) -> list[Arm]:
        tasks = len(self.problem.context.on_resources)
        zeal = self._zeal * max([1, *(local.room_for_neighbourhoods() for local in self._locals[:1])])
        arms = [
            Arm(self._prove, least=1, most=1),
            Arm(self._probe_bound, least=0.02, most=0.1),
            Arm(self._search_neighbourhood, least=0.03 * zeal, most=0.5 * zeal, memory=max(MEMORY, zeal / 5)),
        ]
        if improvers := [local for local in self._locals if local.can_improve]:
            for arm in arms:  # on thousands of tasks one descent takes seconds, so the improvers go first
                arm.debt = tasks**2 / 10 / arm.most
            arms += map(self._improver_arm, improvers)
        return arms

    def _improver_arm(self, local: LocalSearch) -> Arm:
        """The further a proof is out of reach, the more every worker improves, and the longer it persists."""
        difficulty = local.difficulty()
        zeal = max(self._zeal, min(1, difficulty / HOPELESS_DIFFICULTY))
        least, most = 0.1 * difficulty * self._zeal, 0.7 * difficulty * zeal
        return Arm(
            partial(self._search_locally, local),
            local.keenness * least,
            local.keenness * most,
            memory=max(MEMORY, difficulty),
        )

    def _work(self) -> int:
        return self.problem.engine.store.work + self._other_work

    def _prove(self) -> Iterator[Episode]:
        """Branch by activity. Without tasks, take turns with the model's own search."""
        limit = next(self._limits)
        work = NEVER if self.best is None else self._episode_work * limit // RESTART_CONFLICTS
        yield from self.relaxed(self._free, RESTART_CONFLICTS)
        yield from self.leaps("activity", self._free, self._episode_work)
        yield Episode("activity", self._free, limit, work=min(work, NEVER))
        if self.directions.branchers and not self.problem.context.on_resources:
            yield from self.leaps("the model's search", self._directed, self._episode_work)
            yield Episode("the model's search", self._directed, limit, work=min(work, NEVER))

    def _probe_bound(self) -> Iterator[Episode]:
        """Try to refute values near the objective's bound, in steps that double on success."""
        objective, context = self.problem.objective or ZERO, self.problem.context
        low, high = context.lower(objective), context.upper(objective)
        step = max(1, min(self._bound_step, (high - low) // 2 + 1))
        goal = context.at_most(objective, low + step - 1 if low > -INFINITY else high)
        conflicts = RESTART_CONFLICTS if step == 1 else STEP_CONFLICTS
        yield Episode("bound probing", self._free, conflicts, (goal,), self._episode_work)
        self._bound_step = 2 * step if self.outcome == Outcome.REFUTED else step // 4

    def _search_neighbourhood(self) -> Iterator[Episode]:
        from fzn_solver.search.neighbourhoods.kinds import pick

        assert self.best is not None
        kinds = self._neighbourhoods
        neighbourhood, began = pick(kinds.all, self.random), self._work()
        self._other_work += WORK_TO_FREEZE_ONE * kinds.size
        kept = kinds.freeze(neighbourhood, self.best)
        objective = self.problem.objective or ZERO
        kept += (self.problem.context.at_most(objective, self.best[objective] - neighbourhood.gain),)
        name = f"neighbourhood: {neighbourhood.name}"
        yield Episode(name, self._free, NEIGHBOURHOOD_CONFLICTS, kept, self._episode_work)
        kinds.thaw()
        neighbourhood.adapt(self.outcome, self._work() - began)

    @cached_property
    def _neighbourhoods(self) -> Neighbourhoods:
        from fzn_solver.search.neighbourhoods.orders import OrderNeighbourhoods, sequenced_resources
        from fzn_solver.search.neighbourhoods.values import ValueNeighbourhoods

        if resources := sequenced_resources(self.problem):
            return OrderNeighbourhoods(self.problem, resources, self.random)
        return ValueNeighbourhoods(self._choices(), self.random)

    def _choices(self) -> list[View]:
        """The variables that the model's author thinks of as decisions."""
        views = dict.fromkeys(map(positive, self.directions.views or self.problem.output_views or self.views))
        return [view for view in views if view != positive(self.problem.objective or 0)]

    def _search_locally(self, local: LocalSearch) -> Iterator[Episode]:
        assert self.best is not None
        if not local.can_improve:
            return
        self.problem.context.catch_up(self.best)
        work, schedule = local.improve(self.best)
        self._other_work += work
        if schedule is None:
            yield Episode("", self._free, 0)  # lets the engine look for signals and news
            return
        yield from self._try(local.name, schedule, DIVE_CONFLICTS)
        local.hear(self.outcome == Outcome.SOLUTION, self.best)
