"""Recovers the shape of the user's arrays. MiniZinc may hand them over flat, so the sums over them must tell."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import gcd

from fzn_solver.flatzinc.model import Model, cells_of
from fzn_solver.polling import polled
from fzn_solver.structure.graph.nodes import GraphNode, Grid, Op
from fzn_solver.structure.graph.translation import Translation

LEAST_LINE = 3  # cells in a sum that is taken for a row or a column
_UNARY = (Op.EQUALS, Op.AT_MOST, Op.LOOKUP)


def _arrays(graph: Translation, model: Model) -> Iterator[list[GraphNode]]:
    for output in model.outputs:
        if output.dimensions:
            yield [graph.known(cell)[0] for cell in polled(cells_of(output.value))]


def _stride(positions: Sequence[int]) -> int:
    return gcd(*[second - first for first, second in pairwise(positions)])


def coordinates(graph: Translation, model: Model, choices: list[list[GraphNode]]) -> list[list[int]]:
    """Number the Booleans of each choice from 1: by their index along its axis, so that like choices agree."""
    places = {node: at for array in _arrays(graph, model) for at, node in enumerate(array)} if choices else {}
    lines = [[places[node] for node in nodes if node in places] for nodes in choices]
    lengths: dict[int, int] = {}
    for line in filter(_stride, lines):
        stride = _stride(line)
        lengths[stride] = max(lengths.get(stride, 0), (max(line) - min(line)) // stride + 1)
    numbers = []
    for nodes, line in zip(choices, lines, strict=True):
        stride = _stride(line)
        own = [position // stride % lengths[stride] + 1 for position in line] if stride else []
        numbers.append(own if len(set(own)) == len(nodes) else list(range(1, len(nodes) + 1)))
    return numbers


def grids_of(graph: Translation, model: Model, is_free: Callable[[GraphNode], bool]) -> list[Grid]:
    """Return the output arrays in terms of decisions. Booleans of which one is chosen make one cell."""
    arrays = [_decisions_in(graph, array, is_free) for array in _arrays(graph, model)]
    arrays = [cells for cells in arrays if any(cells)]
    places = {cell: (k, at) for k, cells in enumerate(arrays) for at, cell in enumerate(cells) if cell}
    strides = [Counter[int]() for _ in arrays]
    for node in polled(graph.nodes if places else ()):
        if len(node.operands) >= LEAST_LINE and node.op is not Op.ARRAY:
            own = sorted(
                {places[x] for x in [_tested(other) for other, _, _ in node.operands] if x in places}
            )
            if len(own) >= LEAST_LINE and own[0][0] == own[-1][0]:
                array, stride = own[0][0], _stride([position for _, position in own])
                strides[array][stride] += len(own) * (2 * stride * len(own) > len(arrays[array]))
    return [
        Grid(
            next(
                (w for w, n in counts.most_common() if w > 1 and len(cells) % w == 0 and 2 * n > len(cells)),
                len(cells),
            ),
            cells,
        )
        for cells, counts in zip(arrays, strides, strict=True)
    ]


def without_measures(grids: list[Grid], labels: set[GraphNode]) -> list[Grid]:
    """Return the grids without the times and amounts that have turned out to be derived."""
    kept = [[x if x and (x.op is Op.DECISION or x in labels) else None for x in grid.cells] for grid in grids]
    return [Grid(grid.width, cells) for grid, cells in zip(grids, kept, strict=True) if any(cells)]


def _tested(node: GraphNode) -> GraphNode:
    return node.operands[0][0] if node.op in _UNARY else node


def _decisions_in(
    graph: Translation, array: list[GraphNode], is_free: Callable[[GraphNode], bool]
) -> list[GraphNode | None]:
    choices = [
        _tested(node) if _tested(node) in graph.choices and node.op is Op.EQUALS else None for node in array
    ]
    if not any(choices):
        return [node if is_free(node) else None for node in array]
    size = max(Counter(filter(None, choices)).values())
    runs = [set(filter(None, choices[k : k + size])) for k in range(0, len(choices), size)]
    if all(
        len(run) <= 1 for run in runs
    ):  # the last axis is the chosen one, and a fixed choice keeps its place
        return [next(iter(run), None) for run in runs]
    return list(dict.fromkeys(filter(None, choices)))
