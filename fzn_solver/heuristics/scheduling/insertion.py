"""Finds the machine and the place where an activity adds about the least work and waiting."""

from __future__ import annotations

from cython import NULL, address, declare, double, pointer
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.heuristics.scheduling.records import Want
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.decoder import Decoder

NOISE = declare(double, 0.6)


class Insertion:
    """A mode counts with its first machine. The place that the activity has is passed over."""

    def __init__(self, decoder: Decoder, random: Random) -> None:
        self.decoder = decoder
        self.random = random

    def find(self, activity: i32, count: i32) -> None:
        """Among the first so many of the list. Sets `mode`, to NONE if there is no place, and `position`."""
        self.begin(activity)
        for position in range(count):
            other = self.decoder.order[position]
            want = self.machine_taken_by(other)
            if not want or self.modes[want.resource] == NONE:
                continue
            if other != activity:
                self.consider(want.resource, want.slot, position)
            self.previous[want.resource] = other
        for machine in range(self.modes.size()):
            if self.modes[machine] != NONE:
                self.consider(machine, NONE, count)
        self.decoder.work += count // 8

    def begin(self, activity: i32) -> None:
        item = address(self.decoder.items[activity])
        self.activity, self.mode, self.least, self.ready = activity, NONE, 1e300, item.release
        for link in self.decoder.predecessors[activity]:
            self.ready = max(self.ready, self.decoder.placed[link.other].end + link.lag)
        self.latest = item.latest_start
        for link in self.decoder.successors[activity]:
            self.latest = min(self.latest, self.decoder.placed[link.other].start)
        self.modes.assign(self.decoder.machines.size(), NONE)
        self.previous.assign(self.decoder.machines.size(), NONE)
        for mode in range(item.first_mode, item.first_mode + item.mode_count):
            if not self.decoder.queues[mode].empty():
                self.modes[self.decoder.queues[mode][0].resource] = mode

    def machine_taken_by(self, activity: i32) -> pointer[Want]:
        mode = self.decoder.modes[activity]
        if (
            self.decoder.queues[mode].empty()
            or self.decoder.ways[self.decoder.placed[activity].mode].is_absent
        ):
            none: pointer[Want] = NULL
            return none
        return address(self.decoder.queues[mode][0])

    def consider(self, machine: i32, next_slot: i32, position: i32) -> None:
        mode, previous = self.modes[machine], self.previous[machine]
        added: i64 = self.decoder.ways[mode].duration
        if previous == self.activity or added >= self.least:
            return
        slot = self.decoder.queues[mode][0].slot
        last_slot: i32 = NONE if previous == NONE else self.machine_taken_by(previous).slot
        free: i64 = self.ready if previous == NONE else self.decoder.placed[previous].end
        added += self.decoder.delays.setup(machine, last_slot, slot)
        if free > self.latest or free + added > self.decoder.items[self.activity].deadline:
            return
        if next_slot != NONE:
            added += self.decoder.delays.setup(machine, slot, next_slot) - self.decoder.delays.setup(
                machine, last_slot, next_slot
            )
            added += max(self.ready - self.decoder.placed[self.decoder.order[position]].start, 0)
        if added < self.least:
            score = max(added, 1) * (1 + NOISE * self.random.fraction())
            if score < self.least:
                self.least, self.mode, self.position = score, mode, position
