"""Greedy cliques. In a small graph, a set of nodes is an int with one bit per node."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import TypeVar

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


def cover_edges(edges: Sequence[tuple[Node, Node]]) -> list[list[Node]]:
    """Cliques of three or more. Each brings mostly new edges, which keeps their total size down."""
    nodes = list(dict.fromkeys(node for edge in edges for node in edge))
    numbers = {node: number for number, node in enumerate(nodes)}
    neighbours: list[set[int]] = [set() for _ in nodes]
    for a, b in edges:
        neighbours[numbers[a]].add(numbers[b])
        neighbours[numbers[b]].add(numbers[a])
    uncovered = [set(row) for row in neighbours]
    cliques = []
    for node, others in enumerate(neighbours):
        for other in (other for other in sorted(others) if other in uncovered[node]):
            clique, candidates = {node, other}, others & neighbours[other]
            while candidates:
                clique.add(newcomer := min(candidates))
                candidates &= neighbours[newcomer]
            new_ends = sum(len(uncovered[member] & clique) for member in clique)
            for member in clique:
                uncovered[member] -= clique
            if len(clique) >= 3 and 2 * new_ends >= len(clique) * (len(clique) - 1):
                cliques.append([nodes[member] for member in sorted(clique)])
    return cliques
