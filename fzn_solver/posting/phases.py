"""Puts constraints in the order in which they are posted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from fzn_solver.flatzinc.model import Constraint, Expr, Variable, cells_of
from fzn_solver.posting.predicate import Phase, Predicate, parameters_of

Predicates = Mapping[Constraint, Predicate]


def by_phase(constraints: list[Constraint], predicates: Predicates) -> dict[Phase, list[Constraint]]:
    on_tasks = [c for c in constraints if predicates[c].phase in (Phase.ALTERNATIVES, Phase.RESOURCES)]
    starts = {
        x for c in on_tasks for arg in _starts(c, predicates[c]) for x in cells_of(arg) if type(x) is Variable
    }
    phases: dict[Phase, list[Constraint]] = {phase: [] for phase in Phase}
    has_alternatives = any(predicates[c].phase == Phase.ALTERNATIVES for c in on_tasks)
    for constraint in constraints:
        is_sum = starts and constraint.name.startswith("int_lin")
        is_late = is_sum and (has_alternatives or not starts.isdisjoint(constraint.args[1]))
        phases[Phase.TIMING if is_late else predicates[constraint].phase].append(constraint)
    return phases


def pair_count(resources: list[Constraint], predicates: Predicates) -> int:
    """How many pairs of tasks share a resource."""
    return sum(len(cells_of(next(_starts(c, predicates[c])))) ** 2 // 2 for c in resources)


def _starts(constraint: Constraint, predicate: Predicate) -> Iterator[Expr]:
    """Start times are a scheduling predicate's first integer variables, and any that follow presences."""
    is_due = True
    for parameter, arg in zip(parameters_of(predicate.signature), constraint.args, strict=True):
        if parameter.is_variable:
            if is_due and parameter.kind == "int":
                yield arg
            is_due = parameter.kind == "bool"
