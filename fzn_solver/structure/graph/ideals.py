"""Finds when each task would ideally start, if it pays for being early or for leaving a planned time."""

from __future__ import annotations

from collections.abc import Sequence

from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import bounds
from fzn_solver.structure.graph.nodes import GraphNode, Op, Operand, Push, PushKind
from fzn_solver.structure.graph.smoothing import costs_in


def ideals_of(objective: Operand, pushes: Sequence[Push]) -> dict[GraphNode, int]:
    """Return for some derived nodes the value up to which a cost falls while they rise."""
    costs = costs_in(objective)
    pieces = {node: _pieces_of(node) for node, weight in polled(costs.items()) if weight > 0}
    for push in polled(pushes):
        if push.target in pieces and push.kind is PushKind.LEAST and not push.guard[1]:
            node, scale, offset = push.source
            pieces[push.target].append((node, scale, offset + bounds(push.lag)[0]))
    ideals = {x.operands[0][0]: x.constant for x, weight in costs.items() if x.op is Op.EQUALS and weight < 0}
    for cost, own in polled(pieces.items()):
        ideals.update(_kinks(cost, [_on_time(piece) for piece in own]))
    return {
        node: min(value, node.high)
        for node, value in ideals.items()
        if node.op is Op.DERIVED and not node.is_boolean() and value > node.low
    }


def _pieces_of(cost: GraphNode) -> list[Operand]:
    return list(cost.operands) if cost.op is Op.MAXIMUM else []


def _on_time(piece: Operand) -> Operand:
    """Read a sum of one time and other terms, such as an end, as that time with the others at their least."""
    node, scale, offset = piece
    times = [term for term in node.operands if term[0].op is Op.DERIVED] if node.op is Op.SUM else []
    if len(times) != 1:
        return piece
    time, weight, shift = times[0]
    rest = sum(bounds(term)[0] for term in node.operands if term[0] is not time) + node.constant + shift
    return time, scale * weight, scale * rest + offset


def _kinks(cost: GraphNode, pieces: list[Operand]) -> dict[GraphNode, int]:
    """Return where each falling piece of a maximum meets its least value, or a piece that rises with the same node."""
    rising = {node: (scale, offset) for node, scale, offset in pieces if scale > 0}
    kinks = {}
    for node, scale, offset in (piece for piece in pieces if piece[1] < 0):
        slope, level = rising.get(node, (0, cost.low))
        kinks[node] = min((offset - level) // (slope - scale), (offset - cost.low) // -scale)
    return kinks
