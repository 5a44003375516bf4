"""Finds the decision that says where a task is, if the model keeps tasks apart in pairs and not by a resource."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from fzn_solver.polling import polled
from fzn_solver.structure.graph.nodes import GraphNode, Op, Push, PushKind
from fzn_solver.structure.graph.rows import SHORT_SUM

DEEPEST_GUARD = 3


def places_of(pushes: Sequence[Push]) -> dict[GraphNode, GraphNode]:
    """Return for a task the decision that alone has a part in the most guards of its disjunctions."""
    counts: dict[GraphNode, Counter[GraphNode]] = {}
    for push in polled(pushes):
        if push.kind is PushKind.IF_EARLIER and push.guard[1]:
            counts.setdefault(push.target, Counter()).update(_decisions_under(push.guard[0], DEEPEST_GUARD))
    places = {}
    for task, own in polled(counts.items()):
        ranking = own.most_common(2)
        if len(ranking) == 2 and ranking[0][1] > ranking[1][1]:
            places[task] = ranking[0][0]
    return places


def _decisions_under(node: GraphNode, depth: int) -> list[GraphNode]:
    if node.op is Op.DECISION:
        return [node] if node.low < node.high else []
    operands = node.operands if depth and len(node.operands) <= SHORT_SUM else ()
    return [decision for other, _, _ in operands for decision in _decisions_under(other, depth - 1)]
