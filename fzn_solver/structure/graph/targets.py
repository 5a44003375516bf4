"""Says which decisions an arc may move, and keeps the requirements that have been restated as arcs.

An arc is a requirement in another form. What it cannot meet counts as a violation of its target.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from fzn_solver.structure.graph.expressions import negation
from fzn_solver.structure.graph.groups import Groups
from fzn_solver.structure.graph.nodes import GraphNode, Operand, Push, PushKind
from fzn_solver.structure.graph.rows import Comparand
from fzn_solver.structure.graph.translation import Translation

WIDEST_LABEL = 100  # a variable with more values measures something, however it is used


class Restated(NamedTuple):
    requirement: Operand
    pushes: Sequence[Push]


class Aim(NamedTuple):
    """A comparison, and the decision or the element in it that an arc would move."""

    row: Comparand
    target: GraphNode


class Roles(NamedTuple):
    starts: set[GraphNode]
    labels: set[GraphNode]
    capacities: set[GraphNode]
    """These stay decisions, which the list then respects."""
    costs: set[GraphNode]
    """The terms of the objective."""


class Targets:
    def __init__(self, graph: Translation, groups: Groups, roles: Roles) -> None:
        self.graph = graph
        self.groups = groups
        self.roles = roles
        self.restated: list[Restated] = []
        self.always_set: set[GraphNode] = set()
        """The nodes that have an exact arc whatever is decided."""
        self._has_free_cells: dict[GraphNode, bool] = {}
        self._cells: dict[GraphNode, set[GraphNode]] = {}
        self._feeders: dict[GraphNode, GraphNode | None] = dict.fromkeys(groups.separated)

    def restate(self, requirement: Operand, pushes: Sequence[Push], *, is_whole: bool = True) -> None:
        """Unless the arcs say the whole of the requirement, it stays as well."""
        self.restated.append(Restated(requirement, pushes))
        if is_whole:
            self.graph.requirements.pop(requirement, None)

    def is_free(self, node: GraphNode) -> bool:
        return (
            self.groups.is_free(node) and node not in self.roles.capacities and node not in self.graph.choices
        )

    def is_measure(self, node: GraphNode) -> bool:
        """Return whether a decision is a time or an amount, for which the least value is the natural one."""
        widest = WIDEST_LABEL if node in self.roles.labels else 1
        return self.is_free(node) and (node in self.roles.starts or node.high - node.low > widest)

    def is_free_element(self, node: GraphNode) -> bool:
        """Return whether the node is an element of an array whose variables are mostly free."""
        if (array := node.array) is None:
            return False
        if array not in self._has_free_cells:
            free = sum([scale == 1 and self.is_free(cell) for cell, scale, _ in array.operands])
            self._has_free_cells[array] = 2 * free > sum([scale != 0 for _, scale, _ in array.operands])
        return self._has_free_cells[array]

    def cells_of(self, element: GraphNode) -> Collection[GraphNode]:
        if (array := element.array) is None:
            return ()
        if array not in self._cells:
            self._cells[array] = {cell for cell, _, _ in array.operands}
        return self._cells[array]

    def follows_group(self, node: GraphNode) -> bool:
        """Return whether the node is an element whose index belongs to a circuit or a permutation."""
        return node.array is not None and node.operands[0][0] in self.groups.members

    def follows_view(self, node: GraphNode) -> bool:
        return node.array is not None and node.operands[0][0] in self.groups.views

    def may_feed(self, element: GraphNode) -> bool:
        """Return False if the index is a second view of a sequence that feeds this array already."""
        assert element.array is not None
        view = self.groups.views.get(element.operands[0][0])
        return self._feeders.setdefault(element.array, view) is view or view is None

    def push(self, kind: PushKind, aim: Aim, guard: Operand) -> Push:
        """Return the arc of a comparison. Its source is a time if there is one, and the rest is its lag."""
        (terms, constant, _), target = aim
        sign = -terms[target]
        rest = {node: sign * weight for node, weight in terms.items() if node is not target}
        times = [
            node for node, weight in rest.items() if weight == 1 and (node.array or self.is_measure(node))
        ]
        first = next(iter([node for node in times if node in self.roles.starts] or times or rest), None)
        source = (first, rest.pop(first), 0) if first else self.graph.false
        lag, pointer = self.graph.total(rest, sign * constant), target.operands[0] if target.array else None
        return Push(kind, target.array or target, source, lag, guard, pointer)

    def unless(self, literals: list[Operand], excepted: Collection[Operand]) -> Operand:
        """Return the truth that the literals fail, apart from some."""
        return self.graph.all_of([negation(literal) for literal in literals if literal not in excepted])
