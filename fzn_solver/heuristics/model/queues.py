"""The bookings of each resource, in the order of the list.

A task sees only those before it, and is placed again only if it can see a change.
"""

from __future__ import annotations

from collections.abc import Sequence

from cython import address, bint, cast, pointer
from cython.cimports.fzn_solver.heuristics.model.queues import Disturbance
from cython.cimports.fzn_solver.heuristics.model.records import (
    CAPACITY,
    MACHINE,
    NONE,
    BookingRecord,
    value_of,
)
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.heuristics.model.attachments import Attachments
from fzn_solver.heuristics.model.values import NodeValues
from fzn_solver.structure.graph.nodes import ListKind, ListResource

MOST_LANE_MATES = 100


class ResourceQueues:
    def __init__(self, values: NodeValues, resources: Sequence[ListResource]) -> None:
        self.graph = values.graph
        self.values = values
        self.nodes = values.nodes
        self.booked = Attachments(self.graph.bookings.size(), self.graph.nodes.size())
        self.queues.resize(len(resources))
        self.disturbances.resize(len(resources), Disturbance(INF, -INF, NONE, 0))
        self.setups = cast(vector[vector[vector[i64]]], [resource.setups for resource in resources])
        self.lane_mates.resize(self.graph.bookings.size())
        for number, resource in enumerate(resources):
            self.has_fixed_lanes.push_back(
                resource.kind is ListKind.PLANE and self._finds_lane_mates(number, resource)
            )

    def _finds_lane_mates(self, number: i32, resource: ListResource) -> bool:
        """List the bookings whose lanes overlap, unless the lanes can move or those are too many."""
        if any([own.lane[1] or own.amount[1] for own in resource.bookings]):
            return False
        lanes = [
            (own.lane[2], own.lane[2] + own.amount[2], k)
            for k, own in enumerate(resource.bookings, self.graph.resources[number].first)
        ]
        running: list[tuple[int, int]] = []
        for first, last, booking in sorted(lanes):
            running = [own for own in running if own[0] > first]
            if len(running) > MOST_LANE_MATES:
                return False
            for _, other in running:
                self.lane_mates[booking].push_back(other)
                self.lane_mates[other].push_back(booking)
            running.append((last, booking))
        return True

    # Who is in a queue

    def reconcile(self, booking: i32) -> None:
        """Follow a change in a booking's length, amount or lane."""
        record = address(self.graph.bookings[booking])
        is_dormant = self.graph.resources[record.resource].is_dormant
        is_there: bint = value_of(self.nodes, address(record.amount)) > 0 and not is_dormant
        self.booked.attach(booking, record.start.node if is_there else NONE)
        if is_there and record.slot == NONE:
            self.join(booking)
        elif is_there:
            self.disturb_anywhere(booking, record.slot + 1)
        elif record.slot != NONE:
            self.leave(booking)

    def join(self, booking: i32) -> None:
        record = address(self.graph.bookings[booking])
        queue, position = address(self.queues[record.resource]), self.nodes[record.start.node].position
        low: i32 = 0
        high: i32 = queue.size()
        while low < high:
            middle: i32 = (low + high) // 2
            other = self.nodes[self.graph.bookings[queue[0][middle]].start.node].position
            if other < position or (other == position and queue[0][middle] < booking):
                low = middle + 1
            else:
                high = middle
        self.trail.push_back(booking)
        self.trail.push_back(NONE)
        self.insert(booking, low)
        self.disturb_anywhere(booking, low + 1)

    def leave(self, booking: i32) -> None:
        slot = self.graph.bookings[booking].slot
        self.trail.push_back(booking)
        self.trail.push_back(slot)
        self.erase(booking)
        self.disturb_anywhere(booking, slot)

    def insert(self, booking: i32, slot: i32) -> None:
        queue = address(self.queues[self.graph.bookings[booking].resource])
        queue.insert(queue.begin() + slot, booking)
        for k in range(slot, queue.size()):
            self.graph.bookings[queue[0][k]].slot = k
        self.values.work += 2 + (queue.size() - slot) // 6

    def erase(self, booking: i32) -> None:
        record = address(self.graph.bookings[booking])
        queue = address(self.queues[record.resource])
        queue.erase(queue.begin() + record.slot)
        for k in range(record.slot, queue.size()):
            self.graph.bookings[queue[0][k]].slot = k
        self.values.work += 2 + (queue.size() - record.slot) // 6
        record.slot = NONE

    def undo(self, length: i32) -> None:
        size: i32 = self.trail.size()
        while size > length:
            size -= 2
            if self.trail[size + 1] == NONE:
                self.erase(self.trail[size])
            else:
                self.insert(self.trail[size], self.trail[size + 1])
        self.trail.resize(length)

    # What a task sees

    def end_of(self, booking: i32) -> i64:
        record = address(self.graph.bookings[booking])
        return value_of(self.nodes, address(record.start)) + value_of(self.nodes, address(record.length))

    def first_own_slot(self, booking: pointer[BookingRecord]) -> i32:
        """Return how many bookings of other nodes come before this one."""
        queue = address(self.queues[booking.resource])
        slot: i32 = booking.slot
        while slot > 0 and self.graph.bookings[queue[0][slot - 1]].start.node == booking.start.node:
            slot -= 1
        return slot

    def free_after(self, earlier: i32, booking: pointer[BookingRecord]) -> i64:
        """Return the first value of a booking's node at which it can follow another on a machine."""
        time: i64 = self.end_of(earlier) - booking.start.offset
        if not self.setups[booking.resource].empty():
            time += self.setups[booking.resource][self.graph.bookings[earlier].setup][booking.setup]
        return time

    def rivals_of(self, booking: i32) -> pointer[vector[i32]]:
        """Return the bookings that may share a booking's lane."""
        resource = self.graph.bookings[booking].resource
        return (
            address(self.lane_mates[booking])
            if self.has_fixed_lanes[resource]
            else address(self.queues[resource])
        )

    def share_lane(self, first: pointer[BookingRecord], second: pointer[BookingRecord]) -> bint:
        apart = value_of(self.nodes, address(second.lane)) - value_of(self.nodes, address(first.lane))
        return (
            -value_of(self.nodes, address(second.amount))
            < apart
            < value_of(self.nodes, address(first.amount))
        )

    # Who must be placed again

    def note_placed(self, node: i32, old: i64) -> None:
        """Wake the later tasks that can see that a node has moved, or can see an earlier change."""
        value = self.nodes[node].value
        for number in self.booked.members[node]:
            booking = address(self.graph.bookings[number])
            if value != old:
                start, length = booking.start.offset, value_of(self.nodes, address(booking.length))
                self.disturb(
                    number, booking.slot + 1, start + min(old, value), start + max(old, value) + length, True
                )
            elif self.graph.resources[booking.resource].kind == CAPACITY:
                self.pass_on(booking.resource, booking.slot + 1)

    def disturb_anywhere(self, booking: i32, slot: i32) -> None:
        """The same for a booking that has come, gone or changed its shape."""
        record = address(self.graph.bookings[booking])
        length, start = address(self.nodes[record.length.node]), value_of(self.nodes, address(record.start))
        longest = (
            max(record.length.scale * length.low, record.length.scale * length.high) + record.length.offset
        )
        self.disturb(
            booking, slot, start, start + longest, record.lane.scale == 0 and record.amount.scale == 0
        )

    def disturb(self, booking: i32, slot: i32, start: i64, end: i64, is_in_lane: bint) -> None:
        record = address(self.graph.bookings[booking])
        queue, kind = address(self.queues[record.resource]), self.graph.resources[record.resource].kind
        if kind == CAPACITY:
            known = self.disturbance_of(record.resource)
            known.start, known.end = min(known.start, start), max(known.end, end)
            known.verified = max(min(known.verified, slot - 1), 0)
            self.pass_on(record.resource, slot)
            return
        if kind == MACHINE:
            while slot < queue.size() and self.graph.bookings[queue[0][slot]].start.node == record.start.node:
                slot += 1
            if slot < queue.size():
                self.values.wake(self.graph.bookings[queue[0][slot]].start.node)
            return
        rivals = self.rivals_of(booking)
        self.values.work += rivals.size() // 2
        for rival in rivals[0]:
            other = address(self.graph.bookings[rival])
            is_later: bint = other.slot >= slot and other.start.node != record.start.node
            if (
                is_later
                and self.has_looked_at(rival, start, end)
                and (not is_in_lane or self.share_lane(record, other))
            ):
                self.values.wake(other.start.node)

    def disturbance_of(self, resource: i32) -> pointer[Disturbance]:
        known = address(self.disturbances[resource])
        if known.stamp != self.stamp:
            known.start, known.end, known.stamp, known.verified = INF, -INF, self.stamp, 0
        return known

    def pass_on(self, resource: i32, slot: i32) -> None:
        """Wake the next task that can see the resource's changes. It passes them on in its turn."""
        queue, known = address(self.queues[resource]), self.disturbance_of(resource)
        for k in range(slot, queue.size() if known.start < known.end else slot):
            self.values.work += 1
            if self.has_looked_at(queue[0][k], known.start, known.end):
                self.values.wake(self.graph.bookings[queue[0][k]].start.node)
                return

    def has_looked_at(self, booking: i32, start: i64, end: i64) -> bint:
        """Return whether a period meets the time from when a booking was ready until it ends."""
        record = address(self.graph.bookings[booking])
        node = address(self.nodes[record.start.node])
        return node.raw + record.start.offset < end and (node.excess > 0 or start < self.end_of(booking))
