"""Finds `a + d <= b \\/ b + e <= a`, and the disjunctive resources that such pairs spell out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fzn_solver.flatzinc.model import Annotation, Constraint, Expr, Model, Variable
from fzn_solver.presolve.cliques import cover_edges

_CONDITIONALS = frozenset({"int_lin_le_reif", "int_lin_le_imp"})


class Precedence(NamedTuple):
    """If the flag is true, first + gap <= second."""

    first: Variable
    gap: int
    second: Variable
    flag: Variable
    constraint: Constraint


class Disjunctions:
    def __init__(self, model: Model, constraints: list[Constraint]) -> None:
        self.pairs: list[tuple[Precedence, Precedence]] = []
        """The pairs whose flags nothing else uses, so that one Boolean can replace them."""
        self.replaced: set[Constraint] = set()
        self.durations: dict[Variable, int] = {}
        self.resources: list[list[Variable]] = []
        found = list(_find_pairs(constraints))
        if not found:
            return
        uses = _count_uses(model)
        for clause, a, b in found:
            for precedence in (a, b):
                self.durations[precedence.first] = min(
                    precedence.gap, self.durations.get(precedence.first, precedence.gap)
                )
            if uses[a.flag] == uses[b.flag] == 2:
                self.pairs.append((a, b))
                self.replaced |= {clause, a.constraint, b.constraint}
        self.resources = cover_edges([(a.first, a.second) for _, a, _ in found])


def _find_pairs(constraints: list[Constraint]) -> Iterator[tuple[Constraint, Precedence, Precedence]]:
    conditionals = (_precedence(c) for c in constraints if c.name in _CONDITIONALS)
    by_flag = {precedence.flag: precedence for precedence in conditionals if precedence}
    for constraint in constraints if by_flag else []:
        flags = _alternatives(constraint)
        if len(flags) == 2 and flags[0] in by_flag and flags[1] in by_flag:
            a, b = by_flag[flags[0]], by_flag[flags[1]]
            if a.first is b.second and a.second is b.first:
                yield constraint, a, b


def _precedence(constraint: Constraint) -> Precedence | None:
    coefficients, args, limit, flag = constraint.args
    if coefficients not in ([1, -1], [-1, 1]) or not 0 <= -limit < 2**40:
        return None
    first, second = args if coefficients[0] == 1 else reversed(args)
    if first is second or not all(isinstance(x, Variable) for x in (first, second, flag)):
        return None
    return (
        Precedence(first, -limit, second, flag, constraint) if _is_time(first) and _is_time(second) else None
    )


def _is_time(variable: Variable) -> bool:
    """Whether it is sure to fit in a task."""
    return variable.domain is not None and variable.domain.is_within(2**50)


def _alternatives(constraint: Constraint) -> list[Expr]:
    """The Booleans of a constraint that just says "one of these"."""
    name, args = constraint.name, constraint.args
    if (name == "bool_clause" and not args[1]) or (name == "array_bool_or" and args[1:] in ([], [True])):
        return list(args[0])
    return args[:2] if name == "bool_or" and args[2:] in ([], [True]) else []


def _count_uses(model: Model) -> Counter[Variable]:
    uses: Counter[Variable] = Counter()
    pending = [
        model.objective,
        model.search,
        *(o.value for o in model.outputs),
        *(c.args for c in model.constraints),
    ]
    while pending:
        item = pending.pop()
        if type(item) is Variable:
            uses[item] += 1
        elif type(item) is list:
            pending += item
        elif type(item) is Annotation:
            pending += item.args
    return uses
