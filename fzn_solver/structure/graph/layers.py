"""Orders the nodes by what they depend on, and takes back the arcs and bookings that would decide themselves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fzn_solver.polling import polled
from fzn_solver.structure.components import strong_components
from fzn_solver.structure.graph.nodes import GraphNode, ListResource, Op, Push, PushKind


class Layers:
    """The strong components of the dependences. The tasks on one resource count as depending on each other."""

    def __init__(
        self, nodes: Sequence[GraphNode], pushes: Sequence[Push], resources: Sequence[ListResource]
    ) -> None:
        self._nodes = nodes
        self._edges = [[other.number for other, _, _ in node.operands] for node in polled(nodes)]
        self._inlets: dict[GraphNode, int] = {}
        for node in nodes:
            if node.array:
                self._edges[node.number].append(node.array.number)
        for push in polled(pushes):
            operands = (push.source, push.lag, push.guard, *([push.pointer] if push.pointer else []))
            self._edges[self._inlet(push.target)] += [node.number for node, _, _ in operands]
        for resource in polled(resources):
            self._add_resource(resource)
        self._components = strong_components(self._edges)
        self._component_of = [0] * len(self._edges)
        for number, component in enumerate(self._components):
            for vertex in component:
                self._component_of[vertex] = number

    def _inlet(self, target: GraphNode) -> int:
        """Return the vertex that an arc leads to. One that may reach any cell of an array has its own."""
        if target.op is not Op.ARRAY:
            return target.number
        if target not in self._inlets:
            self._inlets[target] = len(self._edges)
            for cell, _, _ in target.operands:
                self._edges[cell.number].append(len(self._edges))
            self._edges.append([])
        return self._inlets[target]

    def _add_resource(self, resource: ListResource) -> None:
        hub, inputs = len(self._edges), [resource.capacity[0].number]
        for booking in resource.bookings:
            self._edges[booking.start[0].number].append(hub)
            inputs += [node.number for node, _, _ in booking[:4]]
        self._edges.append(inputs)

    def are_together(self, first: GraphNode, second: GraphNode) -> bool:
        return self._component_of[first.number] == self._component_of[second.number]

    def decides_itself(self, push: Push) -> bool:
        """Return whether what switches or aims an arc depends on its target."""
        controls = [push.guard, *([push.pointer] if push.pointer else [])]
        controls += [push.lag] * (push.kind in (PushKind.IF_EARLIER, PushKind.WINDOW))
        controls += [push.source] * (push.kind is PushKind.WINDOW)
        home = self._component_of[self._inlet(push.target)]
        return any([self._component_of[node.number] == home for node, _, _ in controls])

    def levels(self) -> list[int]:
        """Return for each node the length of the longest chain of components below it."""
        levels = [0] * len(self._edges)
        for component in polled(self._components):
            level = 1 + max(
                [levels[other] for vertex in component for other in self._edges[vertex]], default=-1
            )
            for vertex in component:
                levels[vertex] = level
        return levels[: len(self._nodes)]

    def blocks(self) -> Iterator[list[GraphNode]]:
        for component in self._components:
            if len(component) > 1 or component[0] in self._edges[component[0]]:
                nodes = [self._nodes[vertex] for vertex in sorted(component) if vertex < len(self._nodes)]
                yield [node for node in nodes if node.op is not Op.ARRAY]


def with_loose_lags(pushes: Sequence[Push]) -> list[Push]:
    """Mark as loose each negative lag on a cycle of arcs that always hold, as that of a limited wait is."""
    numbers: dict[GraphNode, int] = {}
    edges: list[list[int]] = []

    def is_plain(push: Push) -> bool:
        return push.kind in (PushKind.LEAST, PushKind.EXACT) and not push.guard[1] and not push.pointer

    for push in polled(filter(is_plain, pushes)):
        ends = [numbers.setdefault(node, len(numbers)) for node in (push.target, push.source[0])]
        edges += [[] for _ in range(len(numbers) - len(edges))]
        edges[ends[0]].append(ends[1])
    component_of = {vertex: k for k, component in enumerate(strong_components(edges)) for vertex in component}

    def is_loose(push: Push) -> bool:
        node, scale, offset = push.lag
        is_negative = scale * (node.low + node.high) + 2 * offset < 0
        on_cycle = (
            is_plain(push) and component_of[numbers[push.target]] == component_of[numbers[push.source[0]]]
        )
        return is_negative and on_cycle and push.kind is PushKind.LEAST

    return [push._replace(kind=PushKind.LOOSE) if is_loose(push) else push for push in polled(pushes)]
