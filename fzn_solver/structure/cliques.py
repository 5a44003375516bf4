"""Greedy cliques, and components. In a small graph, a set of nodes is an int with one bit per node."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from fzn_solver.polling import checkpoint

Node = TypeVar("Node", bound=Hashable)


def members(nodes: int) -> Iterator[int]:
    while nodes:
        yield lowest(nodes)
        nodes &= nodes - 1


def lowest(nodes: int) -> int:
    return (nodes & -nodes).bit_length() - 1


def grow(clique: int, neighbours: Sequence[int]) -> int:
    """Add the lowest-numbered node that fits, for as long as one does."""
    candidates = -1
    for node in members(clique):
        candidates &= neighbours[node]
    while candidates:
        clique |= 1 << lowest(candidates)
        candidates &= neighbours[lowest(candidates)]
    return clique


def cover_edges(
    edges: Sequence[tuple[Node, Node]], fillers: Iterable[tuple[Node, Node]] = ()
) -> list[list[Node]]:
    """Cliques of three or more. Each brings mostly new edges, which keeps their total size down.

    Fillers are edges between the same nodes that may complete a clique, but need no covering.
    """
    nodes = list(dict.fromkeys(node for edge in edges for node in edge))
    numbers = {node: number for number, node in enumerate(nodes)}
    stated = _neighbours(edges, numbers)
    neighbours = [row | more for row, more in zip(stated, _neighbours(fillers, numbers), strict=True)]
    uncovered = [set(row) for row in stated]
    cliques = []
    for node, others in enumerate(stated):
        for other in (other for other in sorted(others) if other in uncovered[node]):
            checkpoint()
            clique, candidates = {node, other}, neighbours[node] & neighbours[other]
            linked = others | stated[other]
            while choice := candidates & linked:
                clique.add(newcomer := min(choice))
                candidates &= neighbours[newcomer]
                linked |= stated[newcomer]
            new_ends, ends = (
                sum(len(rows[member] & clique) for member in clique) for rows in (uncovered, stated)
            )
            for member in clique:
                uncovered[member] -= clique
            if len(clique) >= 3 and 2 * new_ends >= ends:
                cliques.append([nodes[member] for member in sorted(clique)])
    return cliques


def _neighbours(edges: Iterable[tuple[Node, Node]], numbers: dict[Node, int]) -> list[set[int]]:
    neighbours: list[set[int]] = [set() for _ in numbers]
    for a, b in edges:
        neighbours[numbers[a]].add(numbers[b])
        neighbours[numbers[b]].add(numbers[a])
    return neighbours


def components(nodes: Iterable[Node], edges: Iterable[tuple[Node, Node]]) -> list[list[Node]]:
    """The sets of nodes that edges join."""
    neighbours: dict[Node, list[Node]] = {node: [] for node in nodes}
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    parts, seen = [], set[Node]()
    for origin in (node for node in neighbours if node not in seen):
        seen.add(origin)
        parts.append(part := [origin])
        for node in part:
            for other in neighbours[node]:
                if other not in seen:
                    seen.add(other)
                    part.append(other)
    return parts
