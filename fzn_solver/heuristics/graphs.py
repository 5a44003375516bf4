"""Orders of the nodes of a directed graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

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
    """Return, for each node, the place of its strong component in a topological order (Sharir, 1981)."""
    later: dict[int, list[int]] = {}
    earlier: dict[int, list[int]] = {}
    for first, second in edges:
        later.setdefault(first, []).append(second)
        earlier.setdefault(second, []).append(first)
    ranks: dict[int, int] = {}
    seen: set[int] = set()
    for rank, origin in enumerate(reversed(finishing_order(reversed(range(count)), later, set()))):
        ranks |= dict.fromkeys(finishing_order([origin], earlier, seen), rank)
    return [ranks[node] for node in range(count)]
