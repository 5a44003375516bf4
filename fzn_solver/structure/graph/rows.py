"""Reads a requirement as a clause, and a truth as a linear comparison."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fzn_solver.structure.graph.expressions import Terms, negation, opened
from fzn_solver.structure.graph.nodes import Op, Operand

SHORT_SUM = 4  # terms of a sum that is looked through
DEEPEST_SUM = 3


class Comparand(NamedTuple):
    """A sum that is at most zero, or else is zero."""

    terms: Terms
    constant: int
    is_equation: bool = False

    def readings(self) -> Iterator[Comparand]:
        """Yield itself, and then the same with more and more of its short sums opened."""
        terms, constant = self.terms, self.constant
        yield self
        for _ in range(DEEPEST_SUM):
            totals = [node for node in terms if node.op is Op.SUM and len(node.operands) <= SHORT_SUM]
            if not totals or len(terms) > 2 * SHORT_SUM:
                return
            for total in totals:
                terms, constant = opened(terms, constant, total) if total in terms else (terms, constant)
            yield Comparand(terms, constant, self.is_equation)

    def opened(self) -> Comparand:
        return list(self.readings())[-1]


def literals_of(requirement: Operand) -> list[Operand]:
    """Return truths of which one must hold."""
    node, scale, _ = requirement
    return [negation(part) for part in node.parts] if node.parts and scale < 0 else [requirement]


def comparand_of(truth: Operand) -> Comparand | None:
    """Return what a truth compares with zero, or None if it says that a sum is not zero."""
    node, sign, offset = truth
    if node.op in (Op.AT_MOST, Op.EQUALS):
        terms, constant = {node.operands[0][0]: 1}, -node.constant
    elif node.op in (Op.AT_MOST_ZERO, Op.IS_ZERO):
        terms, constant = {other: weight for other, weight, _ in node.operands}, node.constant
    else:
        return Comparand({node: -sign} if sign else {}, 1 - offset)
    if node.op is Op.EQUALS and sign < 0 and node.constant == node.operands[0][0].low:
        return Comparand({node.operands[0][0]: -1}, node.constant + 1)
    if node.op in (Op.EQUALS, Op.IS_ZERO):
        return Comparand(terms, constant, is_equation=True) if sign > 0 else None
    if sign > 0:
        return Comparand(terms, constant)
    return Comparand({other: -weight for other, weight in terms.items()}, 1 - constant)


def equation_of(truth: Operand) -> Comparand | None:
    """Return the sum, opened, that a truth says is zero."""
    row = comparand_of(truth) if truth[1] > 0 and truth[0].op in (Op.EQUALS, Op.IS_ZERO) else None
    return row and row.opened()


def inequality_of(truth: Operand) -> Comparand | None:
    """Return the sum that a truth says is at most zero, unless it is a clause or a conjunction."""
    node = truth[0]
    row = (
        comparand_of(truth)
        if node.op in (Op.AT_MOST, Op.AT_MOST_ZERO, Op.EQUALS) and not node.parts
        else None
    )
    return row if row and not row.is_equation else None
