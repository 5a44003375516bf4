"""Reads a clause as "one task ends before the other starts, or else something excuses them"."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.structure.draft import LARGEST_NUMBER
from fzn_solver.structure.normal.elimination import is_order
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.normal.linear import Condition, Linear, Relation, alone
from fzn_solver.structure.normal.logic import Clause


class Disjunction(NamedTuple):
    """starts[0] + gaps[0] <= starts[1], or starts[1] + gaps[1] <= starts[0], or an excuse holds."""

    starts: tuple[Linear, Linear]
    gaps: tuple[Linear, Linear]
    excuses: list[Condition]


def disjunction_in(form: NormalForm, clause: Clause) -> Disjunction | None:
    """Of several readings, as in two dimensions, that with the widest starts."""
    orders = [literal for literal in clause if is_order(literal)]
    readings = [
        reading
        for first, second in combinations(orders, 2)
        for b, a in product(first.sum.weighted(-1), second.sum.weighted(-1))
        if a is not b and (reading := _reading(form, clause, (first, second), a, b))
    ]
    if len(readings) <= 1:
        return readings[0] if readings else None
    return max(readings, key=lambda reading: form.sums.domain(reading.starts[0].terms[0][0]).size())


def _reading(
    form: NormalForm, clause: Clause, orders: tuple[Condition, Condition], a: Variable, b: Variable
) -> Disjunction | None:
    forward, backward = _gap(form, orders[0], a, b), _gap(form, orders[1], b, a)
    if forward is None or backward is None or not _are_modest(form, [a, b], [forward, backward]):
        return None
    lead, delay = _offset(form, orders[1], a), _offset(form, orders[0], b)
    gaps = forward.shifted(delay - lead), backward.shifted(lead - delay)
    return Disjunction(
        (alone(a, lead), alone(b, delay)),
        gaps,
        [x for x in clause if x is not orders[0] and x is not orders[1]],
    )


def _gap(form: NormalForm, order: Condition, before: Variable, after: Variable) -> Linear | None:
    """How far apart the order puts the two. It may do so through the first one's end."""
    if (before, 1) in order.sum.terms:
        return order.sum.without(before, after)
    for arc in form.timing.leaving.get(before, []):
        if (arc.after, 1) in order.sum.terms:
            end = order.sum.without(after)
            return end.without(arc.after).plus(arc.lag) if arc.is_tight else end.minus(alone(before))
    return None


def _offset(form: NormalForm, order: Condition, leader: Variable) -> int:
    """The start is the variable that the model wrote, which may be an alias of the leader."""
    for cell in order.cells:
        if type(cell) is Variable:
            own, sign, offset = form.aliases.resolve(cell)
            if own is leader and sign == 1:
                return offset
    return 0


def _are_modest(form: NormalForm, starts: list[Variable], gaps: list[Linear]) -> bool:
    for gap in gaps:
        if abs(gap.constant) >= LARGEST_NUMBER or any(abs(weight) >= 2**32 for _, weight in gap.terms):
            return False
    domains = [form.aliases.domain(x) for x in starts + gaps[0].variables() + gaps[1].variables()]
    return all(domain is None or domain.is_within(LARGEST_NUMBER) for domain in domains)


def clauses_of_extremes(form: NormalForm) -> Iterator[tuple[Constraint, Clause]]:
    """A maximum is at least some value if one of its operands is."""
    sums = form.sums
    maxima, minima = ({sums.of(c.args[2]): c for c in sums.named(name)} for name in ("int_max", "int_min"))
    for result, source in maxima.items():
        operands = [(form.spelt_out(sums.of(cell)), tuple(source.args[:2])) for cell in source.args[:2]]
        floors = [[Linear((), form.timing.least(result))]]
        for arc in form.timing.entering.get(result.terms[0][0], []) if result.variable() else []:
            if minimum := minima.get(alone(arc.before)):
                floors.append(
                    [sums.of(cell).plus(arc.lag).shifted(result.constant) for cell in minimum.args[:2]]
                )
        for floor in floors:
            literals = [
                Condition(low.minus(x), Relation.AT_MOST, cells) for low in floor for x, cells in operands
            ]
            possible = [x for x in literals if form.timing.least(x.sum) <= 0]
            yield source, tuple(possible)
