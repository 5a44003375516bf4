"""The serial schedule generation scheme: turns a list of activities and their modes into times."""

from __future__ import annotations

from collections.abc import Collection

from cython import address, bint, declare, double, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.delays import stretch_from
from cython.cimports.fzn_solver.heuristics.scheduling.records import NONE, Demand, Machine, Placement
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.instance import Instance
from fzn_solver.heuristics.scheduling.compiled import CompiledInstance
from fzn_solver.heuristics.scheduling.delays import Delays
from fzn_solver.heuristics.scheduling.profile import LoadProfile

LONG_AGO = declare(i64, -(2**60))
NO_FIT = declare(double, 100.0)  # the violation of an activity that has no place, in units of time
LINKS_PER_WORK = declare(i32, 8)
MOST_RETREATS = declare(i32, 24)  # of one activity in one pass
PATIENT_RETREATS = declare(i32, 6)  # after which the delays double
LONGEST_DELAY = declare(i64, 2**40)  # that is doubled, so that it cannot overflow
MOST_UNDONE = declare(i64, 100_000)  # work in one pass, which nothing can interrupt
ACTIVITIES_PER_WORK = declare(i64, 1000)  # undoing is slower for each so many


class ListScheduler:
    """Each activity goes to the end of its `queued` machines' queues, and elsewhere wherever it first fits.

    What does not fit is a violation. An activity that may be left out on its own is left out instead.
    One that comes too late for an earlier one delays that, and the scheduler retreats to it: the unscheduling step of
    Franck, Neumann and Schwindt, 2001.
    """

    def __init__(
        self, instance: Instance, data: CompiledInstance, profile: LoadProfile, queued: Collection[int]
    ) -> None:
        self.data = data
        self.delays = Delays(instance)
        self.profile = profile
        self.machine_count = len(queued)
        self.has_loads = len(queued) < len(instance.capacities)
        for setups in instance.setups if queued else ():
            is_inside = bool(setups and setups.is_inside)
            self.machines.push_back(Machine(LONG_AGO, NONE, NONE, bool(setups), is_inside))
        self.queues.resize(data.modes.size())
        for number, mode in enumerate(instance.modes() if queued else ()):
            for resource, demand, lasting, slot in mode.needs:
                if resource in queued:
                    self.queues[number].push_back(Demand(demand, lasting, resource, slot))
        for activity in range(data.count):
            self.modes.push_back(data.activities[activity].first_mode)
        self.positions.resize(data.count)
        self.waits.resize(data.count, False)
        self.placed.resize(data.count)
        self.most_held = float("inf")

    def total_work(self) -> i64:
        return self.work + self.profile.work

    def untied_from(self, first: i32) -> i32:
        """Return the last position up to this one before which nothing depends on what follows."""
        position = self.data.count - 1 if self.data.has_cycles else NONE
        while position >= first:
            activity = self.order[position]
            for link in self.data.lags_out[activity]:
                first = min(first, self.positions[link.other])
            if self.data.activities[activity].holder != NONE:
                first = min(first, self.positions[self.data.activities[activity].holder])
            self.placed[activity].floor, self.placed[activity].retreats = LONG_AGO, 0
            position -= 1
        return first

    def rewind(self, position: i32) -> None:
        """Put the resources back to how the list before this position left them."""
        self.undone = 0
        self.rewind_machines(position)
        if self.has_loads:
            self.profile.clear()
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
            for demand in self.queues[self.placed[activity].mode]:
                if self.machines[demand.resource].activity == NONE:
                    self.enqueue(address(demand), activity)
                    missing -= 1
            earlier -= 1
        self.work += (position - earlier) // LINKS_PER_WORK

    def enqueue(self, demand: pointer[Demand], activity: i32) -> None:
        machine = address(self.machines[demand.resource])
        machine.free, machine.activity, machine.slot = self.placed[activity].end, activity, demand.slot

    def reserve(self, activity: i32, sign: i64) -> None:
        """Add an activity that has been fitted to the profile. A sign of -1 takes it back."""
        placement = address(self.placed[activity])
        self.profile.reserve(placement.mode, placement.start, placement.end, sign)
        holder = self.data.activities[activity].holder
        if holder != NONE and self.placed[holder].end < placement.start:
            self.profile.block(self.placed[holder].mode, self.placed[holder].end, placement.start, sign)

    def place(self, position: i32) -> i32:
        """Schedule the activity at a position, add up the costs, and return the position to go on with."""
        activity = self.order[position]
        placement, absent_mode = address(self.placed[activity]), self.data.activities[activity].absent_mode
        violation = self.fit(activity, self.modes[activity])
        if violation > 0 and absent_mode != NONE:
            violation = self.fit(activity, absent_mode)
        if self.data.has_cycles:
            may_retreat: bint = placement.retreats < MOST_RETREATS and self.undone < MOST_UNDONE
            delayed = self.delay_earlier_ones(activity, may_retreat and violation == 0)
            if delayed < position:
                return self.retreat(position, delayed)
            violation += self.excess
        for demand in self.queues[placement.mode]:
            self.enqueue(address(demand), activity)
        if self.has_loads:
            self.reserve(activity, 1)
        self.add_up(position, violation)
        return position + 1

    def fit(self, activity: i32, mode: i32) -> double:
        """Give an activity its earliest times in a mode, and return by how much they break its limits."""
        placement, record = address(self.placed[activity]), address(self.data.activities[activity])
        start = 0 if self.is_mirrored else record.ideal_start if self.waits[activity] else record.release
        start = max(start, self.lagged_start(activity)) if self.data.has_cycles else start
        links = address(self.data.successors) if self.is_mirrored else address(self.data.predecessors)
        self.work += links[0][activity].size() // LINKS_PER_WORK
        for link in links[0][activity]:
            start = max(start, self.placed[link.other].end + link.lag)
        inside: i64 = 0
        for demand in self.queues[mode]:
            machine = address(self.machines[demand.resource])
            free = machine.free
            if machine.has_setups:
                setup = self.delays.setup(demand.resource, machine.slot, demand.slot)
                if machine.is_setup_inside:
                    inside += setup
                elif setup > 0:
                    free = setup if machine.activity == NONE else free + setup
            start = max(start, free)
        placement.start, placement.end = start, start + inside + self.data.modes[mode].duration
        placement.mode = mode
        has_room: bint = not (self.has_loads or self.data.modes[mode].has_calendar) or self.wait_for_room(
            placement
        )
        if self.data.modes[mode].is_absent:
            return 0
        late: i64 = max(placement.start - record.latest_start, placement.end - record.deadline, 0)
        return late + (0 if has_room else NO_FIT)

    def wait_for_room(self, placement: pointer[Placement]) -> bint:
        """Move to the first start that the profile and the calendar accept, and return whether there is one."""
        mode, length = placement.mode, placement.end - placement.start
        start: i64 = placement.start
        if self.data.modes[mode].has_calendar:
            opening: i64 = -INF
            while opening < start < INF:
                opening = self.delays.earliest_start(mode, start, address(length))
                start = self.profile.earliest_fit(mode, opening, length)
        else:
            start = self.profile.earliest_fit(mode, start, length)
        if start < INF:
            placement.start, placement.end = start, start + length
        return start < INF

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

    def charge(self, activity: i32) -> None:
        """Set an activity's own cost, and its cost in the earlier goals."""
        placement, stretches = address(self.placed[activity]), address(self.data.stretches)
        mode = address(self.data.modes[placement.mode])
        placement.cost, placement.held = mode.cost, mode.held
        for cost in self.data.costs[activity]:
            if not (cost.if_present and mode.is_absent):
                time = placement.end if cost.is_end else placement.start
                stretch = address(stretches[0][stretch_from(stretches, cost.first, cost.last - 1, time)])
                total = address(placement.held) if cost.is_held else address(placement.cost)
                total[0] += stretch.slope * time + stretch.base

    def lagged_start(self, activity: i32) -> i64:
        start = self.placed[activity].floor
        self.work += self.data.lags_out[activity].size() // LINKS_PER_WORK
        for link in self.data.lags_in[activity]:
            if self.positions[link.other] < self.positions[activity]:
                start = max(start, self.placed[link.other].start + link.lag)
        return start

    def delay_earlier_ones(self, activity: i32, may_delay: bint) -> i32:
        """Return the first position that is delayed. If none may be, `excess` is by how much they are too early."""
        placement, holder = address(self.placed[activity]), self.data.activities[activity].holder
        first = position = self.positions[activity]
        self.excess = 0
        for link in self.data.lags_out[activity]:
            is_placed: bint = self.positions[link.other] < position
            if is_placed and self.delay(link.other, placement.start + link.lag, may_delay):
                first = min(first, self.positions[link.other])
                self.hasten(link.other, placement.retreats)
        if holder != NONE and self.placed[holder].end < placement.start:
            clash = self.profile.last_clash(
                self.placed[holder].mode, self.placed[holder].end, placement.start
            )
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
        """Double a delay that keeps recurring, though not past the time when all before the activity has ended."""
        placement, position = address(self.placed[activity]), self.positions[activity]
        if retreats > PATIENT_RETREATS and position > 0:
            clear = self.placed[self.order[position - 1]].last_end
            step = min(placement.floor - placement.start, LONGEST_DELAY) << (retreats - PATIENT_RETREATS)
            placement.floor = max(placement.floor, min(placement.start + step, clear))

    def retreat(self, position: i32, first: i32) -> i32:
        """Unschedule all from `first` up to a position, and return `first`."""
        self.placed[self.order[position]].retreats += 1
        self.undone += (position - first) * (1 + self.data.count // ACTIVITIES_PER_WORK)
        if self.has_loads:
            for earlier in range(first, position):
                self.reserve(self.order[earlier], -1)
        if self.machine_count > 0:
            self.rewind_machines(first)
        return first
