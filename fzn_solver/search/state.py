"""What the subsolvers of one search share."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from fzn_solver.engine.literals import INFINITY, ZERO, Literal, View, positive
from fzn_solver.heuristics.random import Random
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.activity import ActivityBrancher
from fzn_solver.search.branching.annotations import Directions
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.episode import Episode
from fzn_solver.search.params import Params
from fzn_solver.search.steps import ObjectiveStep

if TYPE_CHECKING:
    from fzn_solver.heuristics.scheduling.population import Population
    from fzn_solver.search.costs import Costs
    from fzn_solver.search.instance.binding import Binding


class State:
    """The best solution, the objective's bounds, the work done, and the branchers that learn from all episodes.

    Unless the search `is_free`, solutions do not steer the branchers.
    """

    def __init__(
        self,
        problem: Problem,
        cdcl: Cdcl,
        directions: Directions,
        random: Random,
        params: Params,
        *,
        is_free: bool,
    ) -> None:
        self.problem = problem
        self.context = problem.context
        self.cdcl = cdcl
        self.directions = directions
        self.random = random
        self.params = params
        self.objective = problem.objective or ZERO
        """The view to minimise, which is a constant if the model has no objective."""
        self.best: list[int] | None = None
        """The value of each view in the best solution."""
        self.outcome = Outcome.PAUSED
        """How the last episode ended."""
        self.solutions = 0
        """How many this search has found itself."""
        self.gains = 0
        """By how much this search, and no other worker, has improved the objective."""
        self.acceptance = 0
        """How many solutions of the heuristics the model has accepted, less those that it has rejected."""
        self.episode_work = params.descent.episode_work
        """A limit on an episode's work that is enough for a few descents."""
        self.views = decision_views(problem)
        self.completion = Completion(self.views)
        self.step = ObjectiveStep(0)
        """Twice the last gain."""
        self.population: Population | None = None
        """The one that a heuristic breeds, for other workers to share."""
        self.is_free = is_free
        self._other_work = 0

    @cached_property
    def activity(self) -> ActivityBrancher:
        views = [view for view in self.views if view != self.problem.objective]
        return ActivityBrancher(self.problem.engine.store, views, self.random, self.params.descent.decay)

    @cached_property
    def free_branchers(self) -> list[Brancher]:
        return [self.activity, self.completion]

    @cached_property
    def annotated_branchers(self) -> list[Brancher]:
        """Those of the model's search annotations, and then some that fix what is left."""
        return [*self.directions.branchers, *(self.free_branchers if self.is_free else [self.completion])]

    @cached_property
    def costs(self) -> Costs:
        from fzn_solver.search.costs import costs_of

        return costs_of(self.problem)

    @cached_property
    def binding(self) -> Binding | None:
        """The instance that the heuristics work on, if the model has one."""
        if not self.context.on_resources:
            return None
        from fzn_solver.search.instance.building import binding_of

        return binding_of(self.problem)

    @cached_property
    def _wanted_low(self) -> set[View]:
        """The views that completion takes at their least, whatever the best solution has."""
        times = (positive(side.view) for task in self.context.tasks for side in (task.head, task.tail))
        return {self.objective, *times}

    def work(self) -> int:
        return self.problem.engine.store.work + self._other_work

    def charge(self, work: int) -> None:
        """Count work that was done outside the engine."""
        self._other_work += work

    def pause(self) -> Episode:
        """Return an empty episode, so that the engine polls for signals after work that was done outside it."""
        return Episode(self.free_branchers, 0)

    def attempt(self, branchers: list[Brancher], conflicts: int, detail: str = "") -> Episode:
        """Return a try at a solution, which gives up early if its conflicts turn out to be costly."""
        params = self.params.opening
        return Episode(branchers, conflicts, (), params.most_work, params.least_conflicts, detail=detail)

    def bounds(self) -> tuple[int, int]:
        """Return the least and the greatest value that the objective may still have."""
        return self.context.lower(self.objective), self.context.upper(self.objective)

    def at_most(self, value: int) -> Literal:
        """Return the literal that limits the objective to this value."""
        return self.context.at_most(self.objective, value)

    def improve_on(self, solution: list[int], *, is_own: bool) -> None:
        """Return to the root, and from now on accept only what is better than this solution."""
        objective, context = self.objective, self.context
        self.cdcl.restart([], [])
        if self.best is not None:
            gain = self.best[objective] - solution[objective]
            self.step.adapt(gain, has_succeeded=True)
            self.gains += gain if is_own else 0
        context.enforce(self.at_most(solution[objective] - 1))
        for view in self.problem.held:
            context.enforce(context.at_most(view, solution[view]))
        self.best = solution
        if self.is_free:
            self.activity.aim_at(solution)
            self.completion.aim_at([-INFINITY if v in self._wanted_low else solution[v] for v in self.views])


def decision_views(problem: Problem) -> list[View]:
    """Return every variable that a solution must fix: the outputs first, and the objective last."""
    views = dict.fromkeys([*problem.output_views, *range(0, problem.engine.view_count(), 2)])
    for view in problem.context.windows():
        del views[view]
    if problem.objective is None:
        return list(views)
    del views[positive(problem.objective)]
    return [*views, problem.objective]
