"""Searches for any solution under assumptions, again and again, and keeps what it learns."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_solver.engine.literals import Literal, negation
from fzn_solver.flatzinc.model import Variable
from fzn_solver.heuristics.random import Random
from fzn_solver.posting.problem import Problem
from fzn_solver.search.branching.activity import ActivityBrancher
from fzn_solver.search.branching.completion import Completion
from fzn_solver.search.cdcl import Cdcl, Outcome
from fzn_solver.search.params import Params
from fzn_solver.search.restarts import luby
from fzn_solver.search.state import decision_views


class Assuming:
    def __init__(self, problem: Problem, booleans: list[Variable]) -> None:
        self.problem = problem
        self.literals = {variable: problem.context.literal(variable) for variable in booleans}
        views = decision_views(problem)
        self._params = Params()
        self._cdcl = Cdcl(problem.engine, problem.context.cases, self._params.learning)
        self._cdcl.wants_cores = True
        self._activity = ActivityBrancher(problem.engine.store, views, Random(0), self._params.descent.decay)
        self._completion = Completion(views)
        self._omitted = Completion([])

    def enforce(self, literals: Iterable[Literal]) -> None:
        self._cdcl.restart([], [])
        for literal in literals:
            self.problem.context.enforce(literal)

    def solve(self, assumed: list[Variable], work: int) -> Outcome:
        """The other Booleans are tried false, which usually asks less. PAUSED if the work runs out."""
        store, chosen = self.problem.engine.store, set(assumed)
        assumptions = [self.literals[variable] for variable in assumed]
        self._cdcl.restart([], [])
        self._omitted.follow([negation(own) for x, own in self.literals.items() if x not in chosen])
        last_work, limits, outcome = (
            store.work + work,
            luby(self._params.descent.restart_conflicts),
            Outcome.PAUSED,
        )
        while outcome == Outcome.PAUSED and store.work < last_work:
            self._cdcl.restart([self._omitted, self._activity, self._completion], assumptions)
            outcome = self._cdcl.search(next(limits), last_work - store.work)
        return outcome

    def core(self, assumed: list[Variable], outcome: Outcome) -> list[Variable]:
        """After REFUTED or EXHAUSTED: those that cannot all hold with what is enforced."""
        culprits = set(self._cdcl.core() if outcome == Outcome.REFUTED else [])
        return [variable for variable in assumed if self.literals[variable] in culprits]
