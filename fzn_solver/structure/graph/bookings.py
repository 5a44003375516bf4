"""The resources of the schedule and the rectangles of `diffn`, as far as a list can keep them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, IntSet
from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import bounds
from fzn_solver.structure.graph.intervals import Period, are_apart, diffn, for_pairs, within_capacity
from fzn_solver.structure.graph.nodes import Booking, GraphNode, ListKind, ListResource, Op, Operand
from fzn_solver.structure.graph.translation import Translation
from fzn_solver.structure.normal.linear import Linear
from fzn_solver.structure.schedule import Kind, Resource, Separation, Use

WITH_SETUPS = "pyfzn_disjunctive_with_setups"
RECTANGLES = ("fzn_diffn", "fzn_diffn_nonstrict")


class Claimable(NamedTuple):
    """A resource that a list may keep."""

    resource: ListResource
    truth: Callable[[], Operand]
    """Builds the same as a requirement, for when the list cannot keep all of it."""
    has_twins: bool = False
    """Whether two bookings that can be there together move with one node."""


def resource_of(graph: Translation, resource: Resource) -> Claimable:
    is_machine = resource.kind == Kind.MACHINE
    setups = resource.setups.between if resource.setups and resource.sources[0].name == WITH_SETUPS else ()
    bookings, tasks = [], {}
    for slot, use in enumerate(polled(resource.uses)):
        is_there, start, length = _interval_of(graph, use)
        if resource.ignores_empty or not is_machine:
            is_there = graph.all_of((is_there, graph.at_most(graph.true, length)))
        amount = graph.product(is_there, graph.of(use.demand))
        if amount != graph.false:
            bookings.append(Booking(start, length, amount, graph.false, slot))
            tasks[id(use.task), slot if use.mode is None else None] = start[0]
    kind = ListKind.MACHINE if is_machine else ListKind.CAPACITY
    listed = ListResource(kind, graph.of(resource.capacity), bookings, setups=setups)
    has_twins = any(count > 1 and node is not graph.zero for node, count in Counter(tasks.values()).items())
    return Claimable(listed, partial(_resource_truth, graph, listed), has_twins)


def with_gaps_for_rigid_jobs(claimables: list[Claimable]) -> list[Claimable]:
    """Let a task take a gap on its machine if its job cannot wait. Or else all machines would have one order."""
    offsets: dict[GraphNode, set[int]] = {}
    for own in polled(claimables):
        for node, scale, offset in (booking.start for booking in own.resource.bookings):
            offsets.setdefault(node, set()).update([offset] if scale else [])

    def is_rigid(resource: ListResource) -> bool:
        is_solid = not resource.setups and all(bounds(own.length)[0] > 0 for own in resource.bookings)
        return is_solid and any(len(offsets[own.start[0]]) > 1 for own in resource.bookings)

    return [
        own._replace(resource=own.resource._replace(kind=ListKind.CAPACITY))
        if is_rigid(own.resource)
        else own
        for own in polled(claimables)
    ]


def _interval_of(graph: Translation, use: Use) -> tuple[Operand, Operand, Operand]:
    """Return whether a use is there, its start and its length. A mode that is there has its task's start."""
    interval = use.interval()
    is_there = graph.all_of(graph.each((interval.presence, use.condition)))
    return is_there, graph.of(use.task.start), graph.of(interval.length)


def _resource_truth(graph: Translation, resource: ListResource) -> Operand:
    bookings, setups = resource.bookings, resource.setups
    has_instants = any(bounds(own.length)[0] <= 0 for own in bookings)
    if resource.kind != ListKind.MACHINE or not (setups or has_instants):
        return within_capacity(graph, resource.capacity, bookings)
    periods = [Period(own.amount, own.start, graph.plus(own.start, own.length)) for own in bookings]

    def holds(a: int, b: int) -> Operand:
        first, second = bookings[a].slot, bookings[b].slot
        gaps = (setups[first][second], setups[second][first]) if setups else (0, 0)
        return are_apart(graph, periods[a], periods[b], *gaps)

    return for_pairs(graph, len(bookings), holds)


def separation_truth(graph: Translation, separation: Separation) -> Operand:
    def period(use: Use, setup: Linear) -> Period:
        is_there, start, length = _interval_of(graph, use)
        weights, cells = [weight for _, weight in setup.terms], graph.each(setup.variables())
        return Period(is_there, start, graph.sum([1, 1, *weights], [start, length, *cells], setup.constant))

    first, second = map(period, separation[:2], separation.setups)
    return are_apart(graph, first, second)


def plane_of(graph: Translation, rectangles: Constraint) -> Claimable:
    """The list derives the coordinate that has more room to move, and the other is a lane."""
    x, y, dx, dy = map(graph.each, rectangles.args)
    if _room(y) > _room(x):
        x, y, dx, dy = y, x, dy, dx
    origins, sizes = (list(zip(*rectangles.args[k : k + 2], strict=True)) for k in (0, 2))
    truth = partial(diffn, graph, origins, sizes, rectangles.name == "fzn_diffn")
    is_solid = all(bounds(side)[0] > 0 for side in dx + dy)
    resource = ListResource(ListKind.PLANE, graph.true, list(map(Booking, x, dx, dy, y)))
    nodes = [node for node, scale, _ in x if scale]
    return Claimable(resource, truth, has_twins=len(set(nodes)) < len(nodes) or not is_solid)


def _room(coordinates: Sequence[Operand]) -> int:
    return sum(
        node.high - node.low for node, scale, _ in coordinates if scale == 1 and node.op is Op.DECISION
    )


def _is_downtime(fixed: Booking) -> bool:
    return not fixed.length[1] and not fixed.amount[1] and fixed.length[2] > 0


def listed_part(
    graph: Translation, claimable: Claimable, is_free: Callable[[GraphNode], bool]
) -> Claimable | None:
    """Return the part of a resource whose starts can be derived. If that is not all, require the whole."""
    resource, truth, has_twins = claimable
    fixed = [own for own in resource.bookings if not own.start[1]]
    movable = [own for own in resource.bookings if own.start[1] == 1 and is_free(own.start[0])]
    has_profile = resource.kind != ListKind.PLANE and not resource.setups
    down = [own for own in fixed if has_profile and _is_downtime(own)]
    if not movable or has_twins or len(movable) + len(fixed) < len(resource.bookings):
        graph.require(truth())
    elif down:
        graph.require(within_capacity(graph, resource.capacity, down))
    if not movable:
        return None
    for own in (own for own in fixed if not (has_profile and _is_downtime(own))):
        movable.append(own._replace(start=(graph.decision(IntSet.of([own.start[2]])), 1, 0)))
    downtimes = [(own.start[2], own.start[2] + own.length[2], own.amount[2]) for own in down]
    movable.sort(key=lambda own: own.start[2])
    return claimable._replace(resource=resource._replace(bookings=movable, downtimes=downtimes))
