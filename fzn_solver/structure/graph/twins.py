"""Gives each stop of a circuit a cell of its own, where the model has made two of them one variable.

A pickup and its delivery share their vehicle. Passed along a route as one node, that would come back to itself.
"""

from __future__ import annotations

from fzn_solver.polling import polled
from fzn_solver.structure.graph.groups import Groups
from fzn_solver.structure.graph.nodes import GraphNode, Operand
from fzn_solver.structure.graph.rows import equation_of


def separate_twins(groups: Groups) -> None:
    """Rewrite each equation between a stop's cell and its successor's, and require the twins to be equal."""
    graph = groups.graph
    stops = {node: k for ring in groups.rings for k, (node, scale, _) in enumerate(ring.successors) if scale}
    separated = groups.separated
    for equation in polled(list(graph.requirements) if stops else ()):
        if (row := equation_of(equation)) is None:
            continue
        elements = [node for node in row.terms if node.array and node.operands[0][0] in stops]
        if len(elements) != 1 or (array := elements[0].array) is None:
            continue
        pointer = elements[0].operands[0]
        stop = stops[pointer[0]]
        if stop >= len(array.operands) or (
            array.operands[stop][1] and array.operands[stop][0] not in row.terms
        ):
            continue
        if array not in separated:
            separated[array] = graph.array(_separate_cells(groups, array))
        if (other := separated[array]) is not array:
            renamed = {
                elements[0]: graph.element(pointer, other)[0],
                array.operands[stop][0]: other.operands[stop][0],
            }
            del graph.requirements[equation]
            graph.require(
                graph.is_zero({renamed.get(x, x): weight for x, weight in row.terms.items()}, row.constant)
            )


def _separate_cells(groups: Groups, array: GraphNode) -> list[Operand]:
    graph, cells, seen = groups.graph, [], set()
    for node, scale, offset in array.operands:
        if node in seen and groups.is_free(node):
            twin = graph.decision(node.domain())
            graph.require(graph.equal((twin, 1, 0), (node, 1, 0)))
            cells.append((twin, scale, offset))
        else:
            seen.add(node)
            cells.append((node, scale, offset))
    return cells
