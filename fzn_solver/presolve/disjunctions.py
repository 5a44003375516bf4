"""Finds `a + d <= b \\/ b + e <= a`, and the disjunctive resources that such pairs spell out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fzn_solver.flatzinc.model import Annotation, Constraint, Expr, Model, Variable
from fzn_solver.presolve.aliases import Aliases, is_modest
from fzn_solver.presolve.cliques import cover_edges

_LIMITS = {"int_le": 0, "int_lt": -1}
_CONDITIONALS = frozenset(f"{name}_{form}" for name in ("int_lin_le", *_LIMITS) for form in ("reif", "imp"))


class Precedence(NamedTuple):
    """If the flag is true, first + gap <= second."""

    first: Variable
    gap: int
    second: Variable
    flag: Variable
    constraint: Constraint


class Disjunctions:
    def __init__(self, model: Model, aliases: Aliases) -> None:
        self.pairs: list[tuple[Precedence, Precedence]] = []
        """The pairs whose flags nothing else uses, so that one Boolean can replace them."""
        self.replaced: set[Constraint] = set()
        self.durations: dict[Variable, int] = {}
        self.resources: list[list[Variable]] = []
        found = list(_find_pairs(aliases))
        self.first_halves = [a for _, a, _ in found]
        """One precedence of every pair, replaced or not."""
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
        self.resources = cover_edges([(a.first, a.second) for a in self.first_halves])


def _find_pairs(aliases: Aliases) -> Iterator[tuple[Constraint, Precedence, Precedence]]:
    constraints = aliases.remaining
    conditionals = (_precedence(c, aliases) for c in constraints if c.name in _CONDITIONALS)
    by_flag = {precedence.flag: precedence for precedence in conditionals if precedence}
    for constraint in constraints if by_flag else []:
        flags = _alternatives(constraint)
        if len(flags) == 2 and flags[0] in by_flag and flags[1] in by_flag:
            a, b = by_flag[flags[0]], by_flag[flags[1]]
            if a.first is b.second and a.second is b.first:
                yield constraint, a, b


def _precedence(constraint: Constraint, aliases: Aliases) -> Precedence | None:
    *args, flag = constraint.args
    if len(args) == 2:
        args = [[1, -1], args, _LIMITS[constraint.name[:6]]]
    coefficients, cells, limit = args
    if (
        coefficients not in ([1, -1], [-1, 1])
        or not isinstance(flag, Variable)
        or not all(map(is_modest, cells))
    ):
        return None
    (first, sign, ahead), (second, other_sign, behind) = map(aliases.resolve, cells[:: coefficients[0]])
    gap = ahead - behind - limit
    if first is second or not sign == other_sign == 1 or not 0 <= gap < 2**40:
        return None
    return Precedence(first, gap, second, flag, constraint)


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
