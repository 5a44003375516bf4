"""Settles which arcs and bookings stand, makes a check of each other requirement, and numbers what is in use."""

from __future__ import annotations

from collections.abc import Sequence

from fzn_solver.flatzinc.model import IntSet
from fzn_solver.polling import polled
from fzn_solver.structure.graph.bookings import Claimable
from fzn_solver.structure.graph.expressions import bounds, combined, negation, span_of
from fzn_solver.structure.graph.groups import Groups
from fzn_solver.structure.graph.layers import Layers, with_loose_lags
from fzn_solver.structure.graph.nodes import (
    LARGEST_SUM,
    LARGEST_VALUE,
    Graph,
    GraphNode,
    Grid,
    ListResource,
    Op,
    Operand,
    Push,
    PushKind,
    Unsuitable,
)
from fzn_solver.structure.graph.pushes import Restated
from fzn_solver.structure.graph.roles import reachable
from fzn_solver.structure.graph.routes import described
from fzn_solver.structure.graph.rows import Comparand, comparand_of
from fzn_solver.structure.graph.smoothing import smoothing_of
from fzn_solver.structure.graph.translation import Translation


class Finisher:
    def __init__(
        self, graph: Translation, groups: Groups, restated: list[Restated], listed: list[Claimable]
    ) -> None:
        self._graph = graph
        self._groups = groups
        self._restated = restated
        self._listed = listed
        self._outlets: dict[tuple[GraphNode, bool], GraphNode] = {}
        self._copies: list[Push] = []

    def finished(self, objective: Operand, goals: Sequence[Operand], labels: set[GraphNode]) -> Graph:
        graph, groups = self._graph, self._groups
        grids = groups.grids()
        pushes, resources = self._settled()
        for node in [*(own.start[0] for resource in resources for own in resource.bookings), *_targets(pushes)]:
            node.op, node.is_checked = Op.DERIVED, True
        for node in polled(graph.nodes):
            if node.allowed and node not in groups.members:
                _narrow(node, node.allowed)
        determined = _determined(pushes, resources)
        for node, own in determined.items():
            node.is_checked = not all(_is_within(push, node) for push in own)
        labels = {x for x in graph.nodes if x.op is Op.DERIVED and (x in labels or x.is_boolean())} - determined.keys()
        limits = [graph.new(Op.CHECK, [goal], 0, -LARGEST_VALUE, LARGEST_VALUE) for goal in goals]
        checks = [self._check_of(requirement) for requirement in polled(graph.requirements)]
        for check in checks + limits:
            check.is_checked = True
        smoothing = smoothing_of(graph, objective, pushes)
        nodes = self._numbered([objective, smoothing], pushes, resources)
        layers = Layers(nodes, pushes, resources)
        blocks = [block for block in layers.blocks() if block]
        for node in (node for block in blocks for node in block if node.op is Op.DERIVED):
            node.is_checked = True  # an arc on a cycle may fail
        return Graph(
            nodes=nodes,
            levels=layers.levels(),
            blocks=blocks,
            pushes=pushes,
            resources=resources,
            rings=[described(ring, nodes, pushes) for ring in groups.rings],
            arrangements=groups.arrangements,
            grids=[own for own in (_of_decisions(grid, labels) for grid in grids) if any(own.cells)],
            labels=[node for node in nodes if node in labels],
            objective=objective,
            smoothing=smoothing,
            limits=limits,
            counterparts=graph.counterparts,
            recoveries=graph.recoveries,
        )

    def _settled(self) -> tuple[list[Push], list[ListResource]]:
        """Return the arcs and the resources whose switches and sizes do not depend on what they place."""
        graph = self._graph
        if not self._restated and not self._listed:
            return [], []
        restated = [own._replace(pushes=[self._aimed(push) for push in own.pushes]) for own in self._restated]
        layers = self._layers(restated)
        # A Boolean that is forced may be all that closes a cycle, so those arcs go first.
        for is_suspect in (_forces_boolean, bool):
            failed = {truth for truth, own in polled(restated) if is_suspect(own) and any(map(layers.decides_itself, own))}
            graph.requirements.update((truth, None) for truth, _ in restated if truth in failed)
            restated = [own for own in restated if own[0] not in failed]
            layers = self._layers(restated) if failed and is_suspect is not bool else layers
        pushes = [push for _, own in restated for push in own] + self._copies
        resources = [self._independent_part(own, layers) for own in self._listed]
        return with_loose_lags(pushes), [resource for resource in resources if resource.bookings]

    def _layers(self, restated: list[Restated]) -> Layers:
        pushes = [push for own in restated for push in own.pushes] + self._copies
        return Layers(self._graph.nodes, pushes, [own.resource for own in self._listed])

    def _aimed(self, push: Push) -> Push:
        """Give each cell of an indexed target that is no decision a stand-in, which is violated if pushed."""
        if push.index is None:
            return push
        array, is_exact = key = push.target, push.kind is PushKind.EXACT
        if key not in self._outlets:
            # Two exact arcs into one node would put it on a cycle, as when a pickup shares its delivery's vehicle.
            firsts = {cell[0]: k for k, cell in reversed(list(enumerate(array.operands)))}
            cells = [
                cell if self._can_be_pushed(cell) and (firsts[cell[0]] == k or not is_exact) else self._stand_in(cell)
                for k, cell in enumerate(array.operands)
            ]
            self._outlets[key] = self._graph.new(Op.ARRAY, cells, 0, array.low, array.high)
        return push._replace(target=self._outlets[key])

    def _can_be_pushed(self, cell: Operand) -> bool:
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

    def _check_of(self, requirement: Operand) -> GraphNode:
        """A comparison's violation is its distance from holding."""
        node, sign, offset = requirement
        terms, constant, is_equation = comparand_of(requirement) or Comparand({node: -sign}, 1 - offset)
        least = 0 if is_equation else min(0, span_of(terms, constant)[0])
        check = self._graph.new(Op.CHECK, [(x, weight, 0) for x, weight in terms.items()], constant, 0, 0)
        check.low = max(least, -LARGEST_SUM)
        return check

    def _numbered(
        self, costs: list[Operand], pushes: list[Push], resources: list[ListResource]
    ) -> list[GraphNode]:
        graph = self._graph
        operands = costs + [x for push in pushes for x in (push.source, push.lag, push.guard, push.index) if x]
        operands += [x for own in resources for booking in own.bookings for x in (*booking[:4], own.capacity)]
        roots = [graph.zero, *(node for node, _, _ in operands), *(push.target for push in pushes)]
        roots += [own.node for own in graph.counterparts] + list(graph.recoveries)
        used = reachable(roots + [node for node in graph.nodes if node.is_checked and node.op is not Op.ARRAY])
        nodes = [node for node in graph.nodes if node in used]
        for number, node in enumerate(polled(nodes)):
            node.number = number
            magnitudes = map(_magnitude, node.operands)
            is_summed = node.op in (Op.SUM, Op.CHECK, Op.AT_MOST_ZERO, Op.IS_ZERO, Op.OVERLOAD)
            total = sum(magnitudes) if is_summed else max(magnitudes, default=0)
            if max(total, abs(node.constant)) > LARGEST_SUM:
                raise Unsuitable
        if max(map(_magnitude, operands)) > LARGEST_VALUE:
            raise Unsuitable
        return nodes


def _targets(pushes: list[Push]) -> list[GraphNode]:
    targets = dict.fromkeys(push.target for push in pushes)
    return [x for node in targets for x in ([cell[0] for cell in node.operands] if node.op is Op.ARRAY else [node])]


def _forces_boolean(pushes: Sequence[Push]) -> bool:
    return any(push.target.is_boolean() for push in pushes)


def _determined(pushes: list[Push], resources: list[ListResource]) -> dict[GraphNode, list[Push]]:
    """Return the nodes that one exact arc or the two cases of an if-then-else always set, and nothing else moves."""
    arcs: dict[GraphNode, list[Push]] = {}
    for push in pushes:
        arcs.setdefault(push.target, []).append(push)
    others = {own.start[0] for resource in resources for own in resource.bookings}
    others.update(cell for array in arcs if array.op is Op.ARRAY for cell, _, _ in array.operands)

    def are_cases(own: list[Push]) -> bool:
        guards = [_through_copy(push.guard, arcs) for push in own]
        is_total = guards == [negation(guards[-1]), guards[-1]] or (len(own) == 1 and not guards[0][1])
        return is_total and all(push.kind is PushKind.EXACT for push in own)

    return {x: own for x, own in polled(arcs.items()) if x.op is Op.DERIVED and x not in others and are_cases(own)}


def _through_copy(truth: Operand, arcs: dict[GraphNode, list[Push]]) -> Operand:
    """Return the truth that this one is an unconditional copy of, or else itself."""
    node, scale, offset = truth
    own = arcs.get(node, [])
    if len(own) != 1 or own[0].kind is not PushKind.EXACT or own[0].guard[1] or own[0].lag[1]:
        return truth
    source, source_scale, source_offset = own[0].source
    return source, scale * source_scale, scale * (source_offset + own[0].lag[2]) + offset


def _is_within(push: Push, target: GraphNode) -> bool:
    return target.domain().covers(*span_of(*combined((1, 1), (push.source, push.lag))))


def _of_decisions(grid: Grid, labels: set[GraphNode]) -> Grid:
    """Return the grid without its derived times and amounts."""
    cells = [x if x and (x.op is Op.DECISION or x in labels) else None for x in grid.cells]
    return grid._replace(cells=cells)


def _narrow(node: GraphNode, allowed: IntSet) -> None:
    node.low, node.high = allowed.ranges[0][0], allowed.ranges[-1][1]
    node.allowed = allowed if len(allowed.ranges) > 1 else None


def _magnitude(operand: Operand) -> int:
    node, scale, offset = operand
    return abs(scale) * max(1, -node.low, node.high) + abs(offset)
