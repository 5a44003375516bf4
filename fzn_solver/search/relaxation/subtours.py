"""Cuts for circuits: a tour must leave any set of its nodes (Dantzig, Fulkerson and Johnson, 1954)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fzn_solver.engine.literals import FALSE, Literal, positive
from fzn_solver.polling import checkpoint
from fzn_solver.posting.linear import simplified
from fzn_solver.posting.linearising.rows import Row, Rows
from fzn_solver.search.relaxation.pool import RowPool

LEAST_VIOLATION = 0.05
MOST_CUTS = 50
Flows = list[dict[int, float]]


def subtour_cuts(rows: Rows, pool: RowPool, point: Sequence[float]) -> Iterator[Row]:
    def flow(literal: Literal) -> float:
        view, offset = rows.indicator(literal)
        if rows.context.is_fixed(view) or (column := pool.column_of(view)) < 0:
            return rows.context.lower(view) + offset
        return offset + (point[column] if view == positive(view) else -point[column])

    for tour in rows.tours:
        flows = [{target: f for target, arc in arcs.items() if (f := flow(arc)) > 1e-6} for arcs in tour]
        cuts = (cut for nodes in _clusters(flows) if (cut := _cut(rows, tour, flows, nodes)))
        for cut, _ in zip(cuts, range(MOST_CUTS), strict=False):
            if all(pool.column_of(view) >= 0 for _, view in cut.terms):
                yield cut


def _clusters(flows: Flows) -> Iterator[set[int]]:
    """The sets that form as the arcs are merged from the heaviest on."""
    cluster_of = [{node} for node in range(len(flows))]
    arcs = [(f + flows[b].get(a, 0), a, b) for a, own in enumerate(flows) for b, f in own.items()]
    for _, a, b in sorted(arcs, reverse=True):
        if cluster_of[a] is not cluster_of[b]:
            checkpoint()
            merged = cluster_of[a] | cluster_of[b]
            for node in merged:
                cluster_of[node] = merged
            if len(merged) < len(flows):
                yield merged


def _cut(rows: Rows, tour: list[dict[int, Literal]], flows: Flows, nodes: set[int]) -> Row | None:
    """Some arc leaves the set, unless a given node inside or one outside is skipped."""
    sides = nodes, set(range(len(tour))) - nodes
    witnesses = [min(side, key=lambda node: flows[node].get(node, 0)) for side in sides]
    leaving = sum(f for a in nodes for b, f in flows[a].items() if b not in nodes)
    if leaving + sum(flows[node].get(node, 0) for node in witnesses) > 1 - LEAST_VIOLATION:
        return None
    literals = [literal for a in sorted(nodes) for b, literal in tour[a].items() if b not in nodes]
    indicators = list(map(rows.indicator, literals + [tour[node].get(node, FALSE) for node in witnesses]))
    limit = sum(offset for _, offset in indicators) - 1
    return Row(*simplified(rows.context, [(-1, view) for view, _ in indicators], limit))
