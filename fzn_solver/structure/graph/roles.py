"""Tells apart the decisions that name something from those that measure something."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_solver.polling import polled
from fzn_solver.structure.graph.nodes import GraphNode, Op, Operand
from fzn_solver.structure.graph.rows import SHORT_SUM, literals_of

_NAMING = (Op.EQUALS, Op.IS_ZERO, Op.LOOKUP, Op.ELEMENT, Op.DUPLICATES, Op.STRAYS)
_EQUATIONS = (Op.EQUALS, Op.IS_ZERO)


def reachable(origins: Iterable[GraphNode]) -> dict[GraphNode, None]:
    """Return the nodes, and all that they read."""
    seen = dict.fromkeys(origins)
    pending = list(seen)
    for node in pending:  # which grows
        for other, _, _ in node.operands:
            if other not in seen:
                seen[other] = None
                pending.append(other)
        if node.array and node.array not in seen:
            seen[node.array] = None
            pending.append(node.array)
    return seen


def labels_in(requirements: Iterable[Operand], others: Iterable[Operand]) -> set[GraphNode]:
    """Return the nodes that serve as an index, or are tested for equality other than to set them."""
    origins = [node for node, _, _ in others]
    for requirement in polled(requirements):
        for node, sign, _ in literals_of(requirement):
            is_setting = node.op in _EQUATIONS and sign > 0
            origins += [other for other, _, _ in node.operands] if is_setting else [node]
    labels = set()
    for node in polled(reachable(origins)):
        for other, _, _ in node.operands if node.op in _NAMING else ():
            labels.add(other)
            if other.op is Op.SUM and len(other.operands) <= SHORT_SUM:
                labels.update([inner for inner, _, _ in other.operands])
    return labels
