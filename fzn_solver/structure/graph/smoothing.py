"""Finds the maxima in an objective, and gives each a norm of its operands, which shows progress below the top."""

from __future__ import annotations

from collections.abc import Sequence

from fzn_solver.structure.graph.expressions import Terms, bounds, combined
from fzn_solver.structure.graph.nodes import LARGEST_VALUE, GraphNode, Op, Operand, Push, PushKind
from fzn_solver.structure.graph.translation import Translation

LEAST_OPERANDS = 4  # fewer are a hinge or an absolute value, and no makespan
NORM_UNIT = 256  # a norm counts in such parts of a unit
DEEPEST_COST = 4


def costs_in(objective: Operand) -> Terms:
    """Return the objective with its sums opened."""
    terms, _ = combined([1], [objective])
    for _ in range(DEEPEST_COST):
        parts = [
            (a, x)
            for node, a in terms.items()
            for x in (node.operands if node.op is Op.SUM else [(node, 1, 0)])
        ]
        terms, _ = combined([weight for weight, _ in parts], [operand for _, operand in parts])
    return terms


def smoothing_of(graph: Translation, objective: Operand, pushes: Sequence[Push]) -> Operand:
    costs = {node: weight for node, weight in costs_in(objective).items() if weight > 0}
    pairs: dict[GraphNode, list[Operand]] = {node: [] for node in costs}
    for push in pushes:
        if push.target in pairs and push.kind is PushKind.LEAST and not push.guard[1]:
            pairs[push.target] += push.source, push.lag
    for node in (node for node in costs if node.op is Op.MAXIMUM):
        pairs[node] = [half for operand in node.operands for half in (operand, graph.false)]
    norms = {
        graph.new(Op.NORM, own, NORM_UNIT, 0, NORM_UNIT * (node.high - min(node.low, 0))): costs[node]
        for node, own in pairs.items()
        if len(own) >= 2 * LEAST_OPERANDS and node.high > 0
    }
    for norm in norms:
        norm.is_checked = False
    total = graph.total(norms, 0)
    return total if bounds(total)[1] < LARGEST_VALUE else graph.false
