"""The decisions whose moves keep a constraint true."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_solver.structure.graph.nodes import Arrangement, GraphNode, Op, Operand, Ring
from fzn_solver.structure.graph.translation import Translation


class Groups:
    """Each decision joins at most one group. An array that a group sets through equations is a view of it."""

    def __init__(self, graph: Translation, starts: set[GraphNode]) -> None:
        self.graph = graph
        self.starts = starts
        self.rings: list[Ring] = []
        self.arrangements: list[Arrangement] = []
        self.members: set[GraphNode] = set()
        """The decisions that only their group's moves may change."""
        self.views: dict[GraphNode, GraphNode] = {}
        """For each cell of a view, its array."""
        self.separated: dict[GraphNode, GraphNode] = {}
        """For an array that is passed along a circuit, the same with a node of its own for each stop."""

    def is_free(self, node: GraphNode) -> bool:
        return node.op is Op.DECISION and node not in self.members and node is not self.graph.zero

    def is_plain(self, node: GraphNode) -> bool:
        """Return whether the node is a decision that no group, view or resource wants."""
        return self.is_free(node) and node not in self.views and node not in self.starts

    def are_open(self, operands: Iterable[Operand]) -> bool:
        """Return whether those that are not constant are distinct and plain."""
        nodes = [node for node, scale, _ in operands if scale]
        return all(map(self.is_plain, nodes)) and len(set(nodes)) == len(nodes) > 0
