"""Finds the sets of 0/1 variables of which exactly one is 1, and gives each a selector."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.structure.normal.linear import Condition, Linear, Relation
from fzn_solver.structure.normal.sums import COMPARISONS, CONDITIONALS, Sums


class OneOf(NamedTuple):
    """The selector takes the value of the flag that is 1."""

    selector: Variable
    values: dict[Variable, int]
    sources: tuple[Constraint, ...]
    is_real: bool
    """Whether the model has the selector, as it has a start beside a flag per instant. Others only have a name."""


def one_of(sums: Sums, flag: Variable) -> OneOf | None:
    if sums.flag_values(flag) != (0, 1):
        return None
    for source in sums.uses(flag):
        flags = _at_most_one(sums, source)
        if len(flags) < 2 or flag not in flags:
            continue
        is_exact = source.name == "pyfzn_alternative" or COMPARISONS[source.name] == Relation.EQUAL
        partner = source if is_exact else _at_least_one(sums, flags)
        if partner is not None:
            return _with_selector(sums, flags, tuple(dict.fromkeys([source, partner])))
    return None


def _plain(sums: Sums, constraint: Constraint) -> Condition | None:
    is_plain = constraint.name in COMPARISONS and constraint.name not in CONDITIONALS
    return sums.comparison(constraint) if is_plain else None


def _counted(sums: Sums, total: Linear) -> list[Variable]:
    """The flags of a sum that is their count less one."""
    flags, constant = [], total.constant
    for variable, weight in total.terms:
        domain = sums.domain(variable)
        if weight == 1 and sums.flag_values(variable) == (0, 1):
            flags.append(variable)
        elif domain.size() == 1:
            constant += weight * domain.ranges[0][0]
        else:
            return []
    return flags if constant == -1 else []


def _at_most_one(sums: Sums, constraint: Constraint) -> list[Variable]:
    if constraint.name == "pyfzn_alternative":
        presences = constraint.args[3]
        return (
            _counted(sums, sums.weighted([1] * len(presences), presences, -1))
            if constraint.args[0] is True
            else []
        )
    condition = _plain(sums, constraint)
    if condition is None or condition.relation == Relation.UNEQUAL:
        return []
    flags = _counted(sums, condition.sum)
    return flags if flags or condition.relation != Relation.EQUAL else _counted(sums, condition.sum.negated())


def _at_least_one(sums: Sums, flags: list[Variable]) -> Constraint | None:
    return next(
        (use for use in sums.uses(flags[0]) if _counted(sums, _not_negative(sums, use)) == flags), None
    )


def _not_negative(sums: Sums, constraint: Constraint) -> Linear:
    """A sum that the constraint keeps from being negative. Zero will do."""
    name, args = constraint.name, constraint.args
    if (name == "bool_clause" and not args[1]) or (name == "array_bool_or" and args[1:] == [True]):
        return sums.weighted([1] * len(args[0]), args[0], -1)
    condition = _plain(sums, constraint)
    return condition.sum.negated() if condition and condition.relation == Relation.AT_MOST else Linear()


def _with_selector(sums: Sums, flags: list[Variable], sources: tuple[Constraint, ...]) -> OneOf:
    for use in (*sums.uses(flags[0]), *sums.uses(flags[-1])):
        if use.name == "int_lin_eq" and len(use.args[1]) >= len(flags) and use not in sources:
            total = sums.comparison(use).sum
            rest = total.without(*flags)
            if len(rest.terms) == 1 and abs(sign := rest.terms[0][1]) == 1:
                weights = dict(total.terms)
                values = {flag: -sign * (weights.get(flag, 0) + total.constant) for flag in flags}
                if sorted(values.values()) == list(range(least := min(values.values()), least + len(flags))):
                    return OneOf(rest.terms[0][0], values, (*sources, use), True)
    selector = Variable(f"the choice of {flags[0]}", flags[0].index, "int", None, flags[0].offset)
    return OneOf(selector, {flag: position for position, flag in enumerate(flags)}, sources, False)
