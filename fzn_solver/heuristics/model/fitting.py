"""The serial schedule generation scheme: the first time at which a task fits among those before it in the list."""

from __future__ import annotations

from collections.abc import Sequence

from cython import address, pointer
from cython.cimports.fzn_solver.heuristics.model.fitting import Reservation
from cython.cimports.fzn_solver.heuristics.model.records import (
    CAPACITY,
    MACHINE,
    PLANE,
    BookingRecord,
    value_of,
)
from cython.cimports.fzn_solver.heuristics.scheduling.records import Demand
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, sort

from fzn_solver.heuristics.instance import Downtime, Instance
from fzn_solver.heuristics.model.queues import ResourceQueues
from fzn_solver.heuristics.scheduling.profile import LoadProfile
from fzn_solver.structure.graph.nodes import ListResource


class Fitting:
    def __init__(self, queues: ResourceQueues, resources: Sequence[ListResource]) -> None:
        self.queues = queues
        self.graph = queues.graph
        self.values = queues.values
        self.nodes = queues.nodes
        downtimes = [Downtime(k, *own) for k, resource in enumerate(resources) for own in resource.downtimes]
        self.profile = LoadProfile(Instance([], [], [1] * len(resources), downtimes=downtimes), ())
        self.reservations.resize(len(resources))

    def after_machines(self, node: i32, time: i64) -> i64:
        """Return the first value from `time` on at which a node follows its predecessor on each machine."""
        for number in self.queues.booked.members[node]:
            booking = address(self.graph.bookings[number])
            self.values.work += 1
            if self.graph.resources[booking.resource].kind == MACHINE:
                slot = self.queues.first_own_slot(booking)
                if slot > 0:
                    time = max(
                        time, self.queues.free_after(self.queues.queues[booking.resource][slot - 1], booking)
                    )
        return time

    def into_gaps(self, node: i32, time: i64) -> i64:
        """Move a value on until each resource in turn has room. If it has moved, another pass may move it again."""
        self.shortage = 0
        for number in self.queues.booked.members[node]:
            booking = address(self.graph.bookings[number])
            resource, start = address(self.graph.resources[booking.resource]), time + booking.start.offset
            if resource.kind == MACHINE and not resource.has_downtimes:
                continue
            fitting = (
                self.first_gap_in_lane(number, start)
                if resource.kind == PLANE
                else self.first_gap(booking, start)
            )
            if fitting == INF:
                self.shortage += value_of(self.nodes, address(booking.amount))
                self.shortage -= value_of(self.nodes, address(resource.capacity))
            if fitting > start:
                self.binding.push_back(booking.resource)
                time += 0 if fitting == INF else fitting - start
        return time

    def first_gap(self, booking: pointer[BookingRecord], start: i64) -> i64:
        resource = address(self.graph.resources[booking.resource])
        length: i64 = value_of(self.nodes, address(booking.length))
        demand: Demand = Demand(value_of(self.nodes, address(booking.amount)), 0, booking.resource, 0)
        self.profile.capacities[booking.resource] = value_of(self.nodes, address(resource.capacity))
        self.values.work += 4
        if resource.kind == CAPACITY:
            self.reserve_up_to(booking.resource, self.queues.first_own_slot(booking))
        elif length == 0:  # it may touch a downtime, but not lie inside one
            length = self.profile.earliest_room(address(demand), start - 1, 1) >= start
        return self.profile.earliest_room(address(demand), start, max(length, 0))

    def reserve_up_to(self, resource: i32, count: i32) -> None:
        """Make the profile hold the first bookings of the queue. It keeps those that it has right already."""
        held, queue, known = (
            address(self.reservations[resource]),
            address(self.queues.queues[resource]),
            self.queues.disturbance_of(resource),
        )
        known.verified = min(known.verified, count)
        self.values.work += (count - known.verified) // 2
        for slot in range(known.verified, count):
            booking = address(self.graph.bookings[queue[0][slot]])
            start, amount = (
                value_of(self.nodes, address(booking.start)),
                value_of(self.nodes, address(booking.amount)),
            )
            end = max(start, self.queues.end_of(queue[0][slot]))
            if (
                slot < held.size()
                and held[0][slot].start == start
                and held[0][slot].end == end
                and held[0][slot].amount == amount
            ):
                continue
            self.release_from(resource, slot)
            held.push_back(Reservation(start, end, amount))
            self.profile.add(resource, start, end, amount)
            self.values.work += 4
        self.release_from(resource, count)
        known.verified = count

    def release_from(self, resource: i32, slot: i32) -> None:
        held = address(self.reservations[resource])
        while held.size() > slot:
            self.profile.add(resource, held.back().start, held.back().end, -held.back().amount)
            self.values.work += 4
            held.pop_back()

    def first_gap_in_lane(self, number: i32, start: i64) -> i64:
        booking, rivals = address(self.graph.bookings[number]), self.queues.rivals_of(number)
        length, own = value_of(self.nodes, address(booking.length)), self.queues.first_own_slot(booking)
        self.obstacles.clear()
        for rival in rivals[0]:
            other = address(self.graph.bookings[rival])
            if (
                0 <= other.slot < own
                and self.queues.end_of(rival) > start
                and self.queues.share_lane(booking, other)
            ):
                self.obstacles.push_back(keyed(value_of(self.nodes, address(other.start)), rival))
        sort(self.obstacles.begin(), self.obstacles.end())
        self.values.work += rivals.size() // 2 + 2 * self.obstacles.size()
        for k in range(self.obstacles.size()):
            if self.obstacles[k].first < start + length:
                start = max(start, self.queues.end_of(self.obstacles[k].second))
        return start
