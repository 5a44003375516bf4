"""Greedy cliques. A set of nodes is an int, with one bit per node."""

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
    neighbours = [0] * len(nodes)
    for a, b in edges:
        neighbours[numbers[a]] |= 1 << numbers[b]
        neighbours[numbers[b]] |= 1 << numbers[a]
    uncovered = neighbours[:]
    cliques = []
    for node in range(len(nodes)):
        while uncovered[node]:
            clique = grow(1 << node | 1 << lowest(uncovered[node]), neighbours)
            size, new_ends = clique.bit_count(), 0
            for member in members(clique):
                new_ends += (uncovered[member] & clique).bit_count()
                uncovered[member] &= ~clique
            if size >= 3 and 2 * new_ends >= size * (size - 1):
                cliques.append([nodes[member] for member in members(clique)])
    return cliques
