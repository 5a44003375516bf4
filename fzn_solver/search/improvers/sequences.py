"""A shop schedule as one sequence per machine, with the heads and tails of its disjunctive graph."""

from __future__ import annotations

from typing import Any

from cython import address, bint, pointer
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import INF, Keyed, i32, i64, keyed, sort, vector
from cython.cimports.fzn_solver.search.improvers.records import Move

from fzn_solver.search.improvers.project import Project
from fzn_solver.search.random import Random


class Sequences(Project):
    """Each mode needs at most one resource, a machine. `starts` are the heads."""

    machines: vector[vector[i32]]
    machine_of: vector[i32]  # per mode
    positions: vector[i32]
    before: vector[i32]
    after: vector[i32]
    lengths: vector[i64]
    tails: vector[i64]  # from an activity's start to the end of the schedule
    job_heads: vector[i64]  # the head and the time after the end, were the activity on no machine
    job_tails: vector[i64]
    waiting: vector[i32]
    topological: vector[i32]
    by_start: vector[Keyed]
    makespan: i64

    def __init__(self, outline: Any, random: Random) -> None:
        super().__init__(outline, random)
        self.machines.resize(self.capacities.size())
        for mode in range(self.durations.size()):
            self.machine_of.push_back(NONE if self.needs[mode].empty() else self.needs[mode][0].resource)
        self.positions.resize(self.count)
        self.waiting.resize(self.count)
        self.lengths.resize(self.count)
        self.tails.resize(self.count)
        self.job_heads.resize(self.count)
        self.job_tails.resize(self.count)

    def load(self, starts: pointer[vector[i64]], modes: pointer[vector[i32]]) -> None:
        self.modes = modes[0]
        self.by_start.clear()
        for activity in range(self.count):
            self.lengths[activity] = self.durations[self.modes[activity]]
            self.by_start.push_back(keyed(2 * starts[0][activity] + (self.lengths[activity] > 0), activity))
        sort(self.by_start.begin(), self.by_start.end())
        self.before.assign(self.count, NONE)
        self.after.assign(self.count, NONE)
        for machine in range(self.machines.size()):
            self.machines[machine].clear()
        for entry in self.by_start:
            if self.machine_of[self.modes[entry.second]] != NONE:
                self.machines[self.machine_of[self.modes[entry.second]]].push_back(entry.second)
        for machine in range(self.machines.size()):
            self.relink(machine, 0)
        self.evaluate()

    def apply(self, move: Move) -> None:
        """The position counts the machine's activities without the moved one."""
        activity, source, target = (
            move.activity,
            self.machine_of[self.modes[move.activity]],
            self.machine_of[move.mode],
        )
        left = self.positions[activity]
        self.machines[source].erase(
            self.machines[source].begin() + left, self.machines[source].begin() + (left + 1)
        )
        self.machines[target].insert(self.machines[target].begin() + move.position, activity)
        self.modes[activity] = move.mode
        self.lengths[activity] = self.durations[move.mode]
        self.relink(source, left - 1)
        self.relink(target, move.position - 1)

    def relink(self, machine: i32, first: i32) -> None:
        sequence = address(self.machines[machine])
        size = sequence.size()
        for position in range(max(first, 0), size):
            activity = sequence[0][position]
            self.positions[activity] = position
            self.before[activity] = sequence[0][position - 1] if position > 0 else NONE
            self.after[activity] = sequence[0][position + 1] if position + 1 < size else NONE

    def evaluate(self) -> bint:
        """False if the sequences make a cycle."""
        self.work += self.count
        self.topological.clear()
        for activity in range(self.count):
            self.waiting[activity] = self.predecessors[activity].size() + (self.before[activity] != NONE)
            self.job_heads[activity] = self.releases[activity]
            if self.waiting[activity] == 0:
                self.topological.push_back(activity)
        self.makespan = -INF
        done: i32 = 0
        while done < self.topological.size():
            activity = self.topological[done]
            done += 1
            start, previous, following = self.job_heads[activity], self.before[activity], self.after[activity]
            if previous != NONE:
                start = max(start, self.starts[previous] + self.lengths[previous])
            self.starts[activity] = start
            self.makespan = max(self.makespan, start + self.lengths[activity])
            for link in self.successors[activity]:
                self.job_heads[link.other] = max(
                    self.job_heads[link.other], start + self.lengths[activity] + link.lag
                )
                self.release(link.other)
            if following != NONE:
                self.release(following)
        self.compute_tails()
        return done == self.count

    def release(self, activity: i32) -> None:
        self.waiting[activity] -= 1
        if self.waiting[activity] == 0:
            self.topological.push_back(activity)

    def compute_tails(self) -> None:
        for k in reversed(range(self.topological.size())):
            activity = self.topological[k]
            tail: i64 = 0
            for link in self.successors[activity]:
                tail = max(tail, self.tails[link.other] + link.lag)
            self.job_tails[activity] = tail
            if self.after[activity] != NONE:
                tail = max(tail, self.tails[self.after[activity]])
            self.tails[activity] = tail + self.lengths[activity]

    def can_follow(self, activity: i32, other: i32) -> bint:
        """Whether heads and tails rule out a path from the activity's successors to the other."""
        for link in self.successors[activity]:
            if not self.cannot_reach(link.other, other):
                return False
        return True

    def can_precede(self, activity: i32, other: i32) -> bint:
        for link in self.predecessors[activity]:
            if not self.cannot_reach(other, link.other):
                return False
        return True

    def cannot_reach(self, a: i32, b: i32) -> bint:
        ends_too_late: bint = self.starts[a] + self.lengths[a] > self.starts[b]
        return a != b and (ends_too_late or self.tails[a] - self.lengths[a] < self.tails[b])
