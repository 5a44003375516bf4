"""Finds the machine and the place where an activity adds about the least work and waiting."""

from __future__ import annotations

from cython import NULL, address, declare, double, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import NONE, Demand
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.list_scheduler import ListScheduler

NOISE = declare(double, 0.6)  # the share by which a place's score is raised at random, at most


class Insertion:
    """A mode counts with its first machine. The place that the activity has is passed over."""

    def __init__(self, scheduler: ListScheduler, random: Random) -> None:
        self.data = scheduler.data
        self.scheduler = scheduler
        self.random = random

    def find(self, activity: i32, count: i32) -> None:
        """Set `mode` and `position` to a good place among the first so many of the list, or `mode` to NONE."""
        self.begin(activity)
        for position in range(count):
            other = self.scheduler.order[position]
            demand = self.machine_taken_by(other)
            if not demand or self.modes[demand.resource] == NONE:
                continue
            if other != activity:
                self.consider(demand.resource, demand.slot, position)
            self.previous[demand.resource] = other
        for machine in range(self.modes.size()):
            if self.modes[machine] != NONE:
                self.consider(machine, NONE, count)
        self.scheduler.work += count // 8

    def begin(self, activity: i32) -> None:
        record = address(self.data.activities[activity])
        self.activity, self.mode, self.least, self.ready = activity, NONE, 1e300, record.release
        for link in self.data.predecessors[activity]:
            self.ready = max(self.ready, self.scheduler.placed[link.other].end + link.lag)
        self.latest = record.latest_start
        for link in self.data.successors[activity]:
            self.latest = min(self.latest, self.scheduler.placed[link.other].start)
        self.modes.assign(self.scheduler.machines.size(), NONE)
        self.previous.assign(self.scheduler.machines.size(), NONE)
        for mode in range(record.first_mode, record.first_mode + record.mode_count):
            if not self.scheduler.queues[mode].empty():
                self.modes[self.scheduler.queues[mode][0].resource] = mode

    def machine_taken_by(self, activity: i32) -> pointer[Demand]:
        mode = self.scheduler.modes[activity]
        if (
            self.scheduler.queues[mode].empty()
            or self.data.modes[self.scheduler.placed[activity].mode].is_absent
        ):
            none: pointer[Demand] = NULL
            return none
        return address(self.scheduler.queues[mode][0])

    def consider(self, machine: i32, next_slot: i32, position: i32) -> None:
        mode, previous = self.modes[machine], self.previous[machine]
        added: i64 = self.data.modes[mode].duration
        if previous == self.activity or added >= self.least:
            return
        slot = self.scheduler.queues[mode][0].slot
        last_slot: i32 = NONE if previous == NONE else self.machine_taken_by(previous).slot
        free: i64 = self.ready if previous == NONE else self.scheduler.placed[previous].end
        added += self.scheduler.delays.setup(machine, last_slot, slot)
        if free > self.latest or free + added > self.data.activities[self.activity].deadline:
            return
        if next_slot != NONE:
            added += self.scheduler.delays.setup(machine, slot, next_slot) - self.scheduler.delays.setup(
                machine, last_slot, next_slot
            )
            added += max(self.ready - self.scheduler.placed[self.scheduler.order[position]].start, 0)
        if added < self.least:
            score = max(added, 1) * (1 + NOISE * self.random.fraction())
            if score < self.least:
                self.least, self.mode, self.position = score, mode, position
