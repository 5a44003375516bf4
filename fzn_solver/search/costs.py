"""The objective as a weighted sum of the engine's views."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.engine.literals import View, positive
from fzn_solver.posting.linear import Terms, simplified
from fzn_solver.posting.problem import Problem
from fzn_solver.structure.normal.sums import Sums
from fzn_solver.structure.objective import Decomposer


class Costs(NamedTuple):
    """The objective is at least the sum plus the constant."""

    terms: Terms
    constant: int
    subtotals: list[View]
    """The variables that were replaced by their sums, from the objective on."""


def costs_of(problem: Problem) -> Costs:
    context, model, sums = problem.context, problem.model, Sums(problem.context.aliases)
    # The engine need not have the variables of a constraint that presolve has dropped.
    dropped = set(context.aliases.remaining).difference(problem.constraints)
    decomposer = Decomposer(sums, unusable=dropped, keeps_bounds=True)
    objective = sums.of(model.objective)
    costs, subtotals, _ = decomposer.decomposed(
        objective if model.goal == "minimize" else objective.negated()
    )
    terms, rest = simplified(
        context, [(weight, context.view(x)) for x, weight in costs.terms], -costs.constant
    )
    return Costs(terms, -rest, [positive(context.view(x)) for x in subtotals])
