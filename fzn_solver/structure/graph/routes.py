"""Adds to a circuit what guides its moves: its depots, the time of each visit, and the near neighbours."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from heapq import nsmallest

from fzn_solver.polling import checkpoint
from fzn_solver.structure.graph.nodes import GraphNode, Grid, Op, Operand, Push, Ring

NEIGHBOURS = 12
LEAST_DISTANCES = 3  # different values in a table that is taken for distances


def described(ring: Ring, nodes: Sequence[GraphNode], pushes: Sequence[Push], grids: Sequence[Grid]) -> Ring:
    """Read these off the tables and arrays that the successors index."""
    stops = {node: stop for stop, (node, scale, _) in enumerate(ring.successors) if scale}
    readers = [node for node in nodes if node.op in (Op.LOOKUP, Op.ELEMENT) and node.operands[0][0] in stops]
    indexed = Counter(node.array for node in readers if node.array)
    indexed.update(push.target for push in pushes if push.pointer and push.pointer[0] in stops)
    arrays = [x for x, count in indexed.items() if len(x.operands) == len(ring.successors) < 2 * count]
    depots = {stop for stop, (_, scale, offset) in enumerate(ring.successors) if not scale and offset != stop}
    depots |= {ring.successors[stop][2] for stop in depots}
    for array in arrays:
        fixed = {stop for stop, (node, _, _) in enumerate(array.operands) if node.low == node.high}
        depots |= fixed if not depots and 2 * len(fixed) < len(array.operands) else set()
    widest = max(arrays, key=lambda array: array.high - array.low, default=None)
    tables: dict[int, list[GraphNode]] = {}
    for node in (node for node in readers if node.op is Op.LOOKUP):
        tables.setdefault(stops[node.operands[0][0]], []).append(node)
    others = [stop for stop in range(len(ring.successors)) if stop not in depots]
    shared = Counter(_row_key(node) for own in tables.values() for node in own)
    neighbours = [
        _nearest(
            stop, successor, [x for x in tables.get(stop, ()) if 2 * shared[_row_key(x)] < len(stops)], others
        )
        for stop, successor in enumerate(ring.successors)
    ]
    companions = [
        [*cells, *[None] * len(depots)][: len(ring.successors)]
        for _, cells in grids
        if len(cells) in (len(others), len(ring.successors))
        and all(2 * (cell.high - cell.low) < len(others) for cell in cells if cell)
    ]
    cells = {x: stop for array in arrays for stop, (x, scale, _) in enumerate(array.operands) if scale}
    times = widest.operands if widest else ()
    return ring._replace(
        depots=sorted(depots), times=times, neighbours=neighbours, cells=cells, companions=companions
    )


def _row_key(lookup: GraphNode) -> tuple[int, int, int]:
    """Tell apart rows of distances. A row that most stops share is a property of the successor alone."""
    return id(lookup.table), *lookup.operands[0][1:]


def _nearest(stop: int, successor: Operand, lookups: list[GraphNode], others: list[int]) -> list[int]:
    checkpoint()
    node, _, offset = successor
    allowed = node.domain()
    candidates = [other for other in others if other != stop and other - offset in allowed]
    for lookup in sorted(lookups, key=lambda lookup: lookup.low - lookup.high):
        _, scale, first = lookup.operands[0]
        positions = {other: scale * (other - offset) + first for other in candidates}
        costs = {other: lookup.table[k] for other, k in positions.items() if 0 <= k < len(lookup.table)}
        if len(set(costs.values())) >= LEAST_DISTANCES:
            return nsmallest(NEIGHBOURS, costs, key=costs.__getitem__)
    return candidates if len(candidates) <= NEIGHBOURS else []
