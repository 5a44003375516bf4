"""Undoes if-then-else: the values that a variable must take, each under some conditions."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.structure.normal.linear import Condition, Linear, Relation
from fzn_solver.structure.normal.logic import Clause, Logic

MOST_CASES = 200
_EQUALITIES = frozenset({"int_eq_imp", "int_eq_reif", "int_lin_eq_imp", "int_lin_eq_reif"})


class Case(NamedTuple):
    guards: list[Condition]
    value: Linear


class GuardedValues(NamedTuple):
    cases: list[Case]
    sources: tuple[Constraint, ...]
    flags: tuple[Variable, ...]  # to which some of the sources give their meaning
    is_all: bool  # whether the sources say nothing else


def cases_of(logic: Logic, variable: Variable) -> GuardedValues:
    names = ("bool_clause", "array_bool_or") if logic.sums.aliases.is_boolean(variable) else _EQUALITIES
    uses = [use for use in logic.sums.uses(variable) if use.name in names]
    speakers = list(dict.fromkeys([speaker for use in uses[:MOST_CASES] for speaker in logic.speakers(use)]))
    if len(uses) > MOST_CASES or len(speakers) > MOST_CASES:
        return GuardedValues([], (), (), False)
    cases, is_all = [], True
    for speaker in speakers:
        clauses = logic.clauses(speaker)
        found = [_case(logic, clause, variable) for clause in clauses or []]
        cases += [case for case in found if case is not None]
        is_all = is_all and clauses is not None and None not in found
    flags = [flag for flag in map(logic.defined_by, uses) if flag is not None]
    return GuardedValues(cases, tuple(dict.fromkeys(uses + speakers)), tuple(flags), is_all)


def _case(logic: Logic, clause: Clause, variable: Variable) -> Case | None:
    own = [literal for literal in clause if variable in literal.sum.variables()]
    is_simple = all(len(literal.sum.terms) <= 2 or literal in own for literal in clause)
    if len(own) != 1 or own[0].relation != Relation.EQUAL or not is_simple:
        return None
    weight, rest = dict(own[0].sum.terms)[variable], own[0].sum.without(variable)
    guards = [logic.sums.negation(literal) for literal in clause if literal is not own[0]]
    # For a flag, `x -> y = 3` can be read both ways. The older variable is then the one that decides.
    others = [x for guard in guards if guard.relation != Relation.AT_MOST for x in guard.sum.variables()]
    if logic.sums.flag_values(variable) and any(other.index > variable.index for other in others):
        return None
    if any(other.index > variable.index for other in rest.variables()):
        return None  # it is rather a case of the newer one
    return Case(guards, rest.negated() if weight == 1 else rest) if abs(weight) == 1 else None
