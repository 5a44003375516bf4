"""Marks the derived nodes, makes a check of each requirement that is left, and numbers the nodes that are in use."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import combined, negation, span_of
from fzn_solver.structure.graph.nodes import (
    LARGEST_SUM,
    LARGEST_VALUE,
    GraphNode,
    ListResource,
    Op,
    Operand,
    Push,
    PushKind,
    Unsuitable,
)
from fzn_solver.structure.graph.roles import reachable
from fzn_solver.structure.graph.rows import Comparand, comparand_of
from fzn_solver.structure.graph.translation import Translation

_SUMMED = (Op.SUM, Op.CHECK, Op.AT_MOST_ZERO, Op.IS_ZERO, Op.OVERLOAD)


def narrow_domains(nodes: Iterable[GraphNode]) -> None:
    """Pull the bounds of decisions in to the values that they are allowed."""
    for node in polled(nodes):
        if allowed := node.allowed:
            node.low, node.high = allowed.ranges[0][0], allowed.ranges[-1][1]
            node.allowed = allowed if len(allowed.ranges) > 1 else None


def mark_derived(pushes: Sequence[Push], resources: Sequence[ListResource]) -> set[GraphNode]:
    """Make each target and each start a derived node. Return those of which the floor can matter.

    It cannot if one exact arc, or the two branches of an if-then-else, always set the node.
    """
    arcs: dict[GraphNode, list[Push]] = {}
    for push in pushes:
        arcs.setdefault(push.target, []).append(push)
    placed = {own.start[0] for resource in resources for own in resource.bookings}
    placed.update(cell for array in arcs if array.op is Op.ARRAY for cell, _, _ in array.operands)
    direct = {node: own for node, own in arcs.items() if node.op is not Op.ARRAY and node not in placed}
    determined = {node for node, own in polled(direct.items()) if _are_branches(own, direct)}
    for node in polled([*placed, *direct]):
        node.op = Op.DERIVED
        node.is_checked = node not in determined or not all(_is_within(push, node) for push in arcs[node])
    return (placed | direct.keys()) - determined


def _are_branches(pushes: list[Push], arcs: dict[GraphNode, list[Push]]) -> bool:
    guards = [_through_copy(push.guard, arcs) for push in pushes]
    is_total = guards == [negation(guards[-1]), guards[-1]] or (len(guards) == 1 and not guards[0][1])
    return is_total and all(push.kind is PushKind.EXACT for push in pushes)


def _through_copy(truth: Operand, arcs: dict[GraphNode, list[Push]]) -> Operand:
    """Return the truth that this one is an unconditional copy of, or else itself."""
    node, scale, offset = truth
    own = arcs.get(node, [])
    if len(own) != 1 or own[0].kind is not PushKind.EXACT or own[0].guard[1] or own[0].lag[1]:
        return truth
    source, source_scale, source_offset = own[0].source
    return source, scale * source_scale, scale * (source_offset + own[0].lag[2]) + offset


def _is_within(push: Push, target: GraphNode) -> bool:
    return target.domain().covers(*span_of(*combined((1, 1), (push.source, push.lag))))


def add_check(graph: Translation, requirement: Operand) -> None:
    """A comparison's violation is its distance from holding."""
    node, sign, offset = requirement
    terms, constant, is_equation = comparand_of(requirement) or Comparand({node: -sign}, 1 - offset)
    check = graph.new(Op.CHECK, [(other, weight, 0) for other, weight in terms.items()], constant, 0, 0)
    check.low = 0 if is_equation else max(min(0, span_of(terms, constant)[0]), -LARGEST_SUM)
    check.is_checked = True


def add_limit(graph: Translation, goal: Operand) -> GraphNode:
    """Return a check on an earlier goal, whose upper bound the search will set."""
    limit = graph.new(Op.CHECK, [goal], 0, -LARGEST_VALUE, LARGEST_VALUE)
    limit.is_checked = True
    return limit


def numbered(
    graph: Translation, costs: list[Operand], pushes: Sequence[Push], resources: Sequence[ListResource]
) -> list[GraphNode]:
    """Return the nodes that are in use, and number them anew. Raises Unsuitable if a sum could overflow."""
    operands = costs + [x for push in pushes for x in (push.source, push.lag, push.guard, push.pointer) if x]
    operands += [x for own in resources for booking in own.bookings for x in (*booking[:4], own.capacity)]
    roots = [graph.zero, *(node for node, _, _ in operands), *(push.target for push in pushes)]
    roots += [own.node for own in graph.counterparts] + list(graph.recoveries)
    used = reachable(roots + [node for node in graph.nodes if node.is_checked and node.op is not Op.ARRAY])
    nodes = [node for node in graph.nodes if node in used]
    for number, node in enumerate(polled(nodes)):
        node.number = number
        magnitudes = map(_magnitude, node.operands)
        total = sum(magnitudes) if node.op in _SUMMED else max(magnitudes, default=0)
        if max(total, abs(node.constant)) > LARGEST_SUM:
            raise Unsuitable
    if max(map(_magnitude, operands)) > LARGEST_VALUE:
        raise Unsuitable
    return nodes


def _magnitude(operand: Operand) -> int:
    node, scale, offset = operand
    return abs(scale) * max(1, -node.low, node.high) + abs(offset)
