"""Finds which of some Booleans cannot all be true, by unsatisfiable cores in one engine."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import negation
from fzn_solver.errors import Stopped
from fzn_solver.flatzinc.model import Expr, Model, Variable
from fzn_solver.polling import giving_up, polling
from fzn_solver.posting.problem import Problem
from fzn_solver.search.assuming import Assuming
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.restarts import NEVER
from fzn_solver.solving.shrinking import Shrinking, Verdict

ASSUME = "fzn_assume"
FIRST_EFFORT = 5_000_000  # work


class CoreFinder:
    """For Booleans that cannot all hold in the model. `core` is always such a set.

    If they are `guards`, a solution stays one when any of them is made false.
    """

    def __init__(self, model: Model, booleans: list[Variable], *, guards: bool = False) -> None:
        self._model = model.but(goal="satisfy", objective=0, search=[], outputs=[])
        self._booleans = booleans
        self._are_guards = guards
        self._checker = SolutionChecker(self._model)
        self._shrinking = Shrinking(booleans)

    @property
    def core(self) -> list[Variable]:
        return self._shrinking.members

    def needed_count(self) -> int:
        return len(self._shrinking.needed)

    def is_minimal(self) -> bool:
        return self._shrinking.is_minimal()

    def shrink(self, is_stopping: Callable[[], bool]) -> None:
        engine, poll = Engine(), giving_up(is_stopping)
        engine.set_poll(poll)
        with suppress(Stopped), polling(poll):
            self._search = Assuming(Problem(self._model, engine, kept=self._booleans), self._booleans)
            self._shrinking.run(self._test, FIRST_EFFORT)
        engine.set_poll(None)

    def _test(self, subset: list[Variable], effort: int) -> Collection[Variable] | Verdict:
        search, problem = self._search, self._search.problem
        self._settle()
        outcome = search.solve(subset, min(effort, NEVER))
        if outcome == Outcome.SOLUTION:
            self._checker.check(problem.values(problem.engine.lower_bounds()))
            return Verdict.FEASIBLE
        if outcome == Outcome.PAUSED:
            return Verdict.TOO_HARD
        return Verdict.UNTESTABLE if problem.range_error() else search.core(subset, outcome)

    def _settle(self) -> None:
        """What every later test would assume is cheaper as a fact."""
        search, present = self._search, set(self.core)
        search.enforce([search.literals[x] for x in self._shrinking.needed])
        if self._are_guards:
            search.enforce([negation(search.literals[x]) for x in self._booleans if x not in present])


def core_of(model: Model, assumptions: list[Expr], is_stopping: Callable[[], bool]) -> list[Expr]:
    """Of a model that has been proved infeasible with its assumptions as facts."""
    if any(cell is False for cell in assumptions):
        return [False]
    rest = model.but(
        constraints=[constraint for constraint in model.constraints if constraint.name != ASSUME]
    )
    finder = CoreFinder(rest, [cell for cell in assumptions if isinstance(cell, Variable)])
    finder.shrink(is_stopping)
    return finder.core
