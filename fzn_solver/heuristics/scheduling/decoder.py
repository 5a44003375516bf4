"""Turns a list of activities and their modes into a schedule and its cost, from any position of the list on."""

from __future__ import annotations

from typing import Any

from cython import address, bint, declare, double, pointer
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.heuristics.scheduling.delays import stretch_from
from cython.cimports.fzn_solver.heuristics.scheduling.records import (
    Charge,
    Item,
    Link,
    Machine,
    Placement,
    Stretch,
    Want,
    Way,
)
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.scheduling.delays import Delays
from fzn_solver.heuristics.scheduling.loads import Loads

LONG_AGO = declare(i64, -(2**60))
MOST_RETREATS = declare(i32, 24)
MOST_UNDONE = declare(i64, 100_000)  # work in one decoding, which nothing can interrupt
SIZE_PER_WORK = declare(i64, 1000)  # a timeline is slower for each so many activities
PATIENT_RETREATS = declare(i32, 6)
LONGEST_STEP = declare(i64, 2**40)
NO_FIT = declare(double, 100.0)  # the violation of an activity that has no place, in units of time


class Decoder:
    """Each activity goes to the end of its machines' queues, and on a capacity wherever it first fits.

    What does not fit is a violation. An activity that may be left out on its own is left out instead.
    One that comes too late for an earlier one delays that, and the decoder retreats to it: the unscheduling step of
    Franck, Neumann and Schwindt, 2001.
    """

    def __init__(self, outline: Any) -> None:
        self.count = len(outline.activities)
        self.loads = Loads(outline)
        self.delays = Delays(outline)
        self.predecessors.resize(self.count)
        self.successors.resize(self.count)
        for first, second, lag in outline.arcs:
            self.predecessors[second].push_back(Link(lag, first))
            self.successors[first].push_back(Link(lag, second))
        for setups in outline.setups:
            self.machines.push_back(
                Machine(LONG_AGO, NONE, NONE, bool(setups), bool(setups and setups.is_inside))
            )
        for activity in outline.activities:
            self.add_activity(activity, outline.is_machine)
        self.add_cycles(outline)
        self.positions.resize(self.count)
        self.machine_count = sum(outline.is_machine)
        self.has_loads = not all(outline.is_machine)
        self.most_held = float("inf")
        self.placed.resize(self.count)
        self.waits.resize(self.count, False)

    def add_cycles(self, outline: Any) -> None:
        self.has_cycles = outline.has_cycles()
        self.returns_in.resize(self.count)
        self.returns_out.resize(self.count)
        for first, second, lag in outline.returns:
            self.returns_in[second].push_back(Link(max(lag, LONG_AGO), first))
            self.returns_out[first].push_back(Link(max(lag, LONG_AGO), second))
        for first, second in outline.stays:
            self.items[second].holder = first

    def add_activity(self, activity: Any, is_machine: list[bool]) -> None:
        times = activity.release, activity.latest_start, activity.deadline, activity.ideal_start
        first: i32 = self.ways.size()
        absent = NONE if activity.absent_mode is None else first + activity.absent_mode
        count, job, peer = len(activity.modes), activity.job, activity.next_peer
        self.items.push_back(
            Item(times[0], times[1], times[2], times[3], first, count, job, peer, NONE, absent)
        )
        self.modes.push_back(first)
        self.charges.resize(self.charges.size() + 1)
        for cost in activity.costs:
            begin: i32 = self.stretches.size()
            for low, high, slope, base in cost.pieces:
                self.stretches.push_back(Stretch(low, high, slope, base))
            self.charges.back().push_back(
                Charge(begin, self.stretches.size(), cost.is_end, cost.if_present, cost.is_held)
            )
        for mode in activity.modes:
            self.add_mode(mode, is_machine)

    def add_mode(self, mode: Any, is_machine: list[bool]) -> None:
        self.ways.push_back(Way(mode.duration, mode.cost, mode.held, mode.is_absent, bool(mode.calendar)))
        self.queues.resize(self.ways.size())
        self.wants.resize(self.ways.size())
        for resource, demand, lasting, slot in mode.needs:
            if is_machine[resource]:
                self.queues.back().push_back(Want(demand, lasting, resource, slot))
            else:
                self.wants.back().push_back(Want(demand, lasting, resource, slot))

    def untied_from(self, first: i32) -> i32:
        """The last position up to this one before which nothing depends on what follows."""
        position = self.count - 1 if self.has_cycles else NONE
        while position >= first:
            activity = self.order[position]
            for link in self.returns_out[activity]:
                first = min(first, self.positions[link.other])
            if self.items[activity].holder != NONE:
                first = min(first, self.positions[self.items[activity].holder])
            self.placed[activity].floor, self.placed[activity].retreats = LONG_AGO, 0
            position -= 1
        return first

    def rewind(self, position: i32) -> None:
        """Put the resources back to how the list before this position left them."""
        self.undone = 0
        self.rewind_machines(position)
        if self.has_loads:
            self.loads.clear()
            for earlier in range(position):
                self.reserve(self.order[earlier], 1)

    def rewind_machines(self, position: i32) -> None:
        for resource in range(self.machines.size()):
            self.machines[resource].free, self.machines[resource].activity = LONG_AGO, NONE
            self.machines[resource].slot = NONE
        missing = self.machine_count
        earlier = position - 1
        while earlier >= 0 and missing > 0:
            activity = self.order[earlier]
            for want in self.queues[self.placed[activity].mode]:
                if self.machines[want.resource].activity == NONE:
                    self.enqueue(address(want), activity)
                    missing -= 1
            earlier -= 1
        self.work += (position - earlier) // 8

    def enqueue(self, want: pointer[Want], activity: i32) -> None:
        machine = address(self.machines[want.resource])
        machine.free, machine.activity, machine.slot = self.placed[activity].end, activity, want.slot

    def reserve(self, activity: i32, sign: i64) -> None:
        placement, holder = address(self.placed[activity]), self.items[activity].holder
        for want in self.wants[placement.mode]:
            self.loads.reserve(address(want), placement.start, placement.end, sign)
            self.work += 1 + self.count // SIZE_PER_WORK
        if holder != NONE and self.placed[holder].end < placement.start:
            for want in self.wants[self.placed[holder].mode]:
                self.loads.add(
                    want.resource, self.placed[holder].end, placement.start, sign * max(want.demand, 0)
                )

    def place(self, position: i32) -> i32:
        """Gives the position to go on with."""
        activity = self.order[position]
        placement, item = address(self.placed[activity]), address(self.items[activity])
        violation = self.fit(activity, self.modes[activity])
        if violation > 0 and item.absent_mode != NONE:
            violation = self.fit(activity, item.absent_mode)
        if self.has_cycles:
            may_retreat: bint = placement.retreats < MOST_RETREATS and self.undone < MOST_UNDONE
            delayed = self.delay_earlier_ones(activity, may_retreat and violation == 0)
            if delayed < position:
                return self.retreat(position, delayed)
            violation += self.excess
        for want in self.queues[placement.mode]:
            self.enqueue(address(want), activity)
        if self.has_loads:
            self.reserve(activity, 1)
        self.add_up(position, violation)
        return position + 1

    def add_up(self, position: i32, violation: double) -> None:
        activity = self.order[position]
        placement = address(self.placed[activity])
        self.charge(activity)
        own_held, placement.violation = placement.held, violation
        placement.ends = placement.last_end = placement.end
        if position > 0:
            before = address(self.placed[self.order[position - 1]])
            placement.cost += before.cost
            placement.held += before.held
            placement.violation += before.violation
            placement.ends += before.ends
            placement.last_end = max(placement.last_end, before.last_end)
        if placement.held > self.most_held:
            placement.violation += min(own_held, placement.held - self.most_held)

    def delay_earlier_ones(self, activity: i32, may_delay: bint) -> i32:
        """Gives the first position that is delayed. If none may be, `excess` is by how much they are too early."""
        placement, holder = address(self.placed[activity]), self.items[activity].holder
        first = position = self.positions[activity]
        self.excess = 0
        for link in self.returns_out[activity]:
            if self.positions[link.other] < position and self.delay(
                link.other, placement.start + link.lag, may_delay
            ):
                first = min(first, self.positions[link.other])
                self.hasten(link.other, placement.retreats)
        if holder != NONE and self.placed[holder].end < placement.start:
            for want in self.wants[self.placed[holder].mode]:
                clash = self.loads.last_clash(address(want), self.placed[holder].end, placement.start)
                if self.delay(holder, min(clash, -LONG_AGO), may_delay):
                    first = min(first, self.positions[holder])
        return first

    def delay(self, activity: i32, start: i64, may_delay: bint) -> bint:
        placement = address(self.placed[activity])
        if start <= placement.start:
            return False
        if may_delay:
            placement.floor = max(placement.floor, start)
        else:
            self.excess += min(start - placement.start, NO_FIT)
        return may_delay

    def hasten(self, activity: i32, retreats: i32) -> None:
        """Delays that go on double, though not past the time when everything before the activity has ended."""
        placement, position = address(self.placed[activity]), self.positions[activity]
        if retreats > PATIENT_RETREATS and position > 0:
            clear = self.placed[self.order[position - 1]].last_end
            step = min(placement.floor - placement.start, LONGEST_STEP) << (retreats - PATIENT_RETREATS)
            placement.floor = max(placement.floor, min(placement.start + step, clear))

    def retreat(self, position: i32, first: i32) -> i32:
        self.placed[self.order[position]].retreats += 1
        self.undone += (position - first) * (1 + self.count // SIZE_PER_WORK)
        if self.has_loads:
            for earlier in range(first, position):
                self.reserve(self.order[earlier], -1)
        if self.machine_count > 0:
            self.rewind_machines(first)
        return first

    def lagged_start(self, activity: i32) -> i64:
        start = self.placed[activity].floor
        for link in self.returns_in[activity]:
            if self.positions[link.other] < self.positions[activity]:
                start = max(start, self.placed[link.other].start + link.lag)
        return start

    def fit(self, activity: i32, mode: i32) -> double:
        """Sets the activity's times, and gives by how much they break its limits."""
        placement, item = address(self.placed[activity]), address(self.items[activity])
        start = item.ideal_start if self.waits[activity] else item.release
        start = max(start, self.lagged_start(activity)) if self.has_cycles else start
        cause: i32 = NONE
        self.work += (self.predecessors[activity].size() + self.returns_out[activity].size()) // 8
        for link in self.predecessors[activity]:
            if self.placed[link.other].end + link.lag > start:
                start, cause = self.placed[link.other].end + link.lag, link.other
        inside: i64 = 0
        for want in self.queues[mode]:
            machine = address(self.machines[want.resource])
            free = machine.free
            if machine.has_setups:
                setup = self.delays.setup(want.resource, machine.slot, want.slot)
                if machine.is_setup_inside:
                    inside += setup
                elif setup > 0:
                    free = setup if machine.activity == NONE else free + setup
            if free > start:
                start, cause = free, machine.activity
        placement.start, placement.end = start, start + inside + self.ways[mode].duration
        placement.mode, placement.cause = mode, cause
        is_free: bint = self.wants[mode].empty() and not self.ways[mode].has_calendar
        has_room: bint = is_free or self.wait_for_room(placement)
        if self.ways[mode].is_absent:
            return 0
        late: i64 = max(placement.start - item.latest_start, placement.end - item.deadline, 0)
        return late + (0 if has_room else NO_FIT)

    def wait_for_room(self, placement: pointer[Placement]) -> bint:
        """Go round the capacities and the calendar until all accept the same start."""
        mode, wants = placement.mode, address(self.wants[placement.mode])
        length = placement.end - placement.start
        start = self.delays.earliest_start(mode, placement.start, address(length))
        accepting: i32 = 0
        turn: i32 = 0
        while accepting < wants.size() and start < INF:
            fitting = self.loads.earliest_fit(address(wants[0][turn]), start, length)
            if fitting == start:
                accepting += 1
            elif self.ways[mode].has_calendar:
                accepting, start = 0, self.delays.earliest_start(mode, fitting, address(length))
            else:
                accepting, start = 1, fitting
            turn = turn + 1 if turn + 1 < wants.size() else 0
            self.work += 1
        if start < INF:
            placement.start, placement.end = start, start + length
        return start < INF

    def charge(self, activity: i32) -> None:
        placement = address(self.placed[activity])
        way = address(self.ways[placement.mode])
        placement.cost, placement.held = way.cost, way.held
        for charge in self.charges[activity]:
            if not (charge.if_present and way.is_absent):
                time = placement.end if charge.is_end else placement.start
                stretch = address(
                    self.stretches[stretch_from(address(self.stretches), charge.first, charge.last - 1, time)]
                )
                total = address(placement.held) if charge.is_held else address(placement.cost)
                total[0] += stretch.slope * time + stretch.base
