"""Settles which arcs and bookings stand. One whose switch or size depends on what it places is required instead."""

from __future__ import annotations

from collections.abc import Callable

from fzn_solver.flatzinc.model import IntSet
from fzn_solver.polling import polled
from fzn_solver.structure.graph.bookings import Claimable
from fzn_solver.structure.graph.expressions import bounds
from fzn_solver.structure.graph.layers import Layers, with_loose_lags
from fzn_solver.structure.graph.nodes import GraphNode, ListResource, Op, Operand, Push, PushKind
from fzn_solver.structure.graph.targets import Restated, Targets


class Settler:
    def __init__(self, targets: Targets, listed: list[Claimable]) -> None:
        self._graph = targets.graph
        self._groups = targets.groups
        self._listed = listed
        self._outlets: dict[GraphNode, GraphNode] = {}
        self._copies: list[Push] = []
        self._restated = [
            own._replace(pushes=list(map(self._aimed, own.pushes))) for own in polled(targets.restated)
        ]

    def settled(self) -> tuple[list[Push], list[ListResource]]:
        if not self._restated and not self._listed:
            return [], []
        layers = self._layers()
        # A forced Boolean may be all that closes a cycle, so those arcs go first.
        if self._takes_back(layers, lambda own: any(push.target.is_boolean() for push in own.pushes)):
            layers = self._layers()
        self._takes_back(layers, bool)
        resources = [self._independent_part(own, layers) for own in self._listed]
        return with_loose_lags(self._pushes()), [resource for resource in resources if resource.bookings]

    def _pushes(self) -> list[Push]:
        return [push for own in self._restated for push in own.pushes] + self._copies

    def _layers(self) -> Layers:
        return Layers(self._graph.nodes, self._pushes(), [own.resource for own in self._listed])

    def _takes_back(self, layers: Layers, is_suspect: Callable[[Restated], bool]) -> bool:
        """Require again what suspect arcs that decide themselves stood for, and return whether there were any."""
        restated, self._restated = self._restated, []
        for own in polled(restated):
            if is_suspect(own) and any(map(layers.decides_itself, own.pushes)):
                self._graph.requirements[own.requirement] = None
            else:
                self._restated.append(own)
        return len(self._restated) < len(restated)

    def _aimed(self, push: Push) -> Push:
        """Give each cell of an indexed target that cannot be pushed a stand-in, which is violated if it is."""
        if push.pointer is None:
            return push
        array = push.target
        if array not in self._outlets:
            cells = [cell if self._is_free(cell) else self._stand_in(cell) for cell in array.operands]
            self._outlets[array] = self._graph.new(Op.ARRAY, cells, 0, array.low, array.high)
        return push._replace(target=self._outlets[array])

    def _is_free(self, cell: Operand) -> bool:
        return cell[1] == 1 and self._groups.is_free(cell[0]) and cell[0] not in self._graph.choices

    def _stand_in(self, cell: Operand) -> Operand:
        graph = self._graph
        node = graph.decision(IntSet([bounds(cell)]))
        self._copies.append(Push(PushKind.EXACT, node, cell, graph.false, graph.true))
        return node, 1, 0

    def _independent_part(self, listed: Claimable, layers: Layers) -> ListResource:
        """A length that depends on the times is booked at its least, and the whole is then required too."""
        graph, resource, kept = self._graph, listed.resource, []
        for booking in resource.bookings:
            start = booking.start[0]
            if layers.are_together(start, booking.length[0]):
                booking = booking._replace(length=graph.constant(max(bounds(booking.length)[0], 0)))
            switches = (booking.amount, booking.lane, resource.capacity)
            if not any(layers.are_together(start, node) for node, _, _ in switches):
                kept.append(booking)
        if kept != resource.bookings:
            graph.require(listed.truth())
        return resource._replace(bookings=kept)
