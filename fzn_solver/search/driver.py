"""Runs a search to its end: one solution, all of them, or ever better ones."""

from __future__ import annotations

from collections.abc import Callable, Generator
from functools import cached_property

from fzn_solver.engine.literals import INFINITY, Literal, View, minus
from fzn_solver.errors import PyfznError
from fzn_solver.heuristics.random import Random
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.annotations import Directions
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.earnings import Earnings
from fzn_solver.search.params import configured
from fzn_solver.search.runner import Runner
from fzn_solver.search.scheduler import Scheduler
from fzn_solver.search.state import State


class Search:
    """One engine's search. Its plan is made only when it begins, so a worker can first take its role."""

    def __init__(self, problem: Problem, *, free: bool, seed: int, warn: Callable[[str], None]) -> None:
        self.problem = problem
        self._params = configured()
        self._warn = warn
        self.cdcl = Cdcl(problem.engine, problem.context.cases, self._params.learning)
        self.exhausted = False
        self._random = Random(seed)
        self._directions = Directions(problem, self._random, warn)
        self._is_free = free or not self._directions.branchers
        self._outputs = set(problem.output_views)
        problem.propagate(self._params.opening.root_work)
        self._bound_by_workloads()

    def _bound_by_workloads(self) -> None:
        problem, context = self.problem, self.problem.context
        if problem.objective is None or not context.workloads or not problem.engine.consistent:
            return
        from fzn_solver.search.workloads import Workloads

        makespan = problem.schedule.objective.makespan()
        target = context.view(makespan) if makespan and context.has_view(makespan) else problem.objective
        workloads = Workloads(problem.engine, target)
        bounds = (
            workloads.bound(tasks, demands, context.upper(room)) for tasks, demands, room in context.workloads
        )
        if (bound := max(bounds)) > context.lower(target):
            context.enforce((target, bound))
            problem.propagate(0)

    @cached_property
    def state(self) -> State:
        return State(
            self.problem, self.cdcl, self._directions, self._random, self._params, is_free=self._is_free
        )

    @cached_property
    def scheduler(self) -> Scheduler:
        return Scheduler(self.state, self._warn)

    @cached_property
    def runner(self) -> Runner:
        return Runner(self.state, self.scheduler)

    def become_worker(self, number: int, workers: int) -> None:
        """Take a role in a portfolio. Only the first worker obeys the annotations."""
        from fzn_solver.search.portfolio.roles import with_role

        self._random.jump(number)
        self._is_free |= number > 0
        self._params = with_role(self._params, number, workers, self._random)

    def start_from(self, hints: dict[View, int]) -> None:
        """Have the first descent go for these values. Call it before the search."""
        self._directions.hints = hints
        self.problem.propagate(0)

    def follows_annotations(self) -> bool:
        return not self._is_free

    def solutions(self) -> Generator[list[int], None, None]:
        """Yield the value of every view in each solution, which is better than the last or has other outputs."""
        while (outcome := self.runner.next_solution()) == Outcome.SOLUTION:
            values = self.problem.engine.lower_bounds()
            yield values
            if self.problem.objective is None:
                self.cdcl.forbid(self._identity(values))
            else:
                self.runner.improve_on(values, is_own=True)
        self.exhausted = outcome == Outcome.EXHAUSTED

    def _identity(self, values: list[int]) -> list[Literal]:
        """Return literals that hold in exactly the solutions with these outputs."""
        decisions = self.cdcl.decisions_until(self.problem.output_views)
        if all(self.problem.engine.speaks_of(v) in self._outputs for v, _ in decisions):
            return decisions
        return [(v, values[v]) for view in self.problem.output_views for v in (view, minus(view))]

    def finder(self) -> str:
        """Return what found the last solution."""
        return self.runner.name

    def bound(self) -> int | None:
        """Return a value that `problem.objective` cannot be below in any solution better than those found."""
        engine, objective = self.problem.engine, self.problem.objective
        if objective is None or engine.store.overflow_view >= 0:
            return None
        if not engine.consistent:
            return INFINITY
        return None if engine.root_lower(objective) == -INFINITY else engine.root_lower(objective)

    def doubt(self) -> PyfznError | None:
        """Return why the search ended with nothing proved, if it was not told to stop."""
        return self.problem.range_error() if self.exhausted else None

    def earnings(self) -> dict[str, Earnings]:
        """Return what each subsolver has earned so far."""
        return self.scheduler.earnings() if "scheduler" in vars(self) else {}

    def counts(self) -> dict[str, int]:
        cdcl, engine = self.cdcl, self.problem.engine
        return {
            "nodes": cdcl.decisions,
            "failures": cdcl.conflicts,
            "restarts": cdcl.restarts,
            "backjumps": cdcl.backjumps,
            "peakDepth": cdcl.peak_depth,
            "nogoods": engine.clauses.learnt,
            "propagations": engine.propagations,
        }
