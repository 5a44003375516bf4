"""Orders of the nodes of a directed graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from fzn_solver.structure.components import strong_components

Vertex = TypeVar("Vertex", bound=Hashable)


def finishing_order(
    origins: Iterable[Vertex], edges: Mapping[Vertex, Iterable[Vertex]], seen: set[Vertex]
) -> list[Vertex]:
    """Return the nodes in the order in which a depth-first search leaves them. It adds them to `seen`."""
    finished: list[Vertex] = []
    path: list[Vertex] = []
    choices: list[Iterator[Vertex]] = [iter(origins)]
    while choices:
        node = next(choices[-1], None)
        if node is None:
            choices.pop()
            finished += [path.pop()] if path else []
        elif node not in seen:
            seen.add(node)
            path.append(node)
            choices.append(iter(edges.get(node, ())))
    return finished


def component_ranks(count: int, edges: Sequence[tuple[int, int]]) -> list[int]:
    """Return, for each node, the place of its strong component in a topological order."""
    later: list[list[int]] = [[] for _ in range(count)]
    for first, second in edges:
        later[first].append(second)
    components = strong_components(later, origins=reversed(range(count)))
    ranks = {node: rank for rank, component in enumerate(reversed(components)) for node in component}
    return [ranks[node] for node in range(count)]
