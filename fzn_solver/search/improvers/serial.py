"""The serial schedule generation scheme, with forward-backward justification.

See Valls, Ballestín and Quintanilla, Justification and RCPSP: a technique that pays, 2005.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint, cast, double, pointer
from cython.cimports.fzn_solver.native import INF, Keyed, i32, i64, keyed, sort, vector
from cython.cimports.fzn_solver.propagators.scheduling.records import Segment

from fzn_solver.search.improvers.project import Project
from fzn_solver.search.random import Random


def segment_from(timeline: pointer[vector[Segment]], time: i64) -> i32:
    """The segment that holds the time. Most queries are near the end, so the search gallops from there."""
    high: i32 = timeline.size() - 1
    reach: i32 = 1
    while timeline[0][max(high - reach, 0)].start > time:
        high -= reach
        reach *= 2
    low: i32 = max(high - reach, 0)
    while high - low > 1:
        middle = (low + high) // 2
        if timeline[0][middle].start <= time:
            low = middle
        else:
            high = middle
    return low


class SerialScheduler(Project):
    """Places activities one by one, each as early as it fits. A backward pass does so in mirrored time."""

    timelines: vector[vector[Segment]]  # per resource
    order: vector[Keyed]  # ties go by number, which keeps the order topological
    tails: vector[i64]
    cursors: vector[i32]

    def __init__(self, outline: Any, random: Random) -> None:
        super().__init__(outline, random)
        self.timelines.resize(self.capacities.size())
        self.cursors.resize(self.capacities.size())
        self.order.resize(self.count)
        self.tails.resize(self.count)

    def step(self) -> None:
        self.offer(self.build_greedily(0))

    def build_greedily(self, noise: double) -> i64:
        """Take first the activities with the longest way to go."""
        for activity in reversed(range(self.count)):
            tail: i64 = 0
            for link in self.successors[activity]:
                tail = max(tail, self.tails[link.other] + link.lag)
            length = self.durations[self.first_modes[activity]]
            self.tails[activity] = tail + length + cast(i64, noise * length * self.random.fraction() ** 2)
            self.order[activity] = keyed(-self.tails[activity], activity)
        sort(self.order.begin(), self.order.end())
        self.place_all(False, True)
        return self.justify()

    def justify(self) -> i64:
        """Shift everything right, then left again."""
        self.order_by_end(True)
        self.place_all(True, False)
        self.order_by_end(False)
        return self.place_all(False, False)

    def order_by_end(self, backward: bint) -> None:
        for activity in range(self.count):
            end = self.starts[activity] + self.durations[self.modes[activity]]
            self.order[activity] = keyed(-end, -activity if backward else activity)
        sort(self.order.begin(), self.order.end())

    def place_all(self, backward: bint, choose_modes: bint) -> i64:
        for resource in range(self.timelines.size()):
            self.timelines[resource].clear()
            self.timelines[resource].push_back(Segment(-INF, 0))
            self.timelines[resource].push_back(Segment(INF, 0))
        makespan: i64 = -INF
        for entry in self.order:
            activity = abs(entry.second)
            ready = self.ready_time(activity, backward)
            if choose_modes:
                self.choose_mode(activity, ready)
            mode = self.modes[activity]
            self.starts[activity] = self.earliest_fit(mode, ready)
            self.reserve(mode, self.starts[activity])
            makespan = max(makespan, self.starts[activity] + self.durations[mode])
        self.work += 4 * self.count
        return makespan

    def ready_time(self, activity: i32, backward: bint) -> i64:
        time = 0 if backward else self.releases[activity]
        links = address(self.successors[activity]) if backward else address(self.predecessors[activity])
        for link in links[0]:
            time = max(time, self.starts[link.other] + self.durations[self.modes[link.other]] + link.lag)
        return time

    def choose_mode(self, activity: i32, ready: i64) -> None:
        """The one that ends first."""
        if self.first_modes[activity + 1] == self.first_modes[activity] + 1:
            return
        best_end: i64 = INF
        for mode in range(self.first_modes[activity], self.first_modes[activity + 1]):
            end = self.earliest_fit(mode, ready) + self.durations[mode]
            if end < best_end:
                best_end, self.modes[activity] = end, mode

    def earliest_fit(self, mode: i32, time: i64) -> i64:
        """Go round the resources until all accept the same time. Leaves `cursors` at that time."""
        duration, count = self.durations[mode], self.needs[mode].size()
        for k in range(count):
            self.cursors[k] = segment_from(address(self.timelines[self.needs[mode][k].resource]), time)
        accepting: i32 = 0
        k = 0
        while accepting < count and duration > 0:
            need = self.needs[mode][k]
            room = self.capacities[need.resource] - need.demand
            segments = address(self.timelines[need.resource][0])
            first = self.cursors[k]
            while segments[first + 1].start <= time:
                first += 1
            accepting += 1
            last = first
            while segments[last].start < time + duration:
                last += 1
                if segments[last - 1].height > room:
                    first, time, accepting = last, segments[last].start, 1
            self.work += 1 + (last - self.cursors[k]) // 8
            self.cursors[k] = first
            k = k + 1 if k + 1 < count else 0
        return time

    def reserve(self, mode: i32, start: i64) -> None:
        """Follows the `earliest_fit` that gave this start."""
        end = start + self.durations[mode]
        for k in range(self.needs[mode].size() if end > start else 0):
            timeline = address(self.timelines[self.needs[mode][k].resource])
            position = self.cursors[k]
            if timeline[0][position].start < start:
                position += 1
                timeline.insert(timeline.begin() + position, Segment(start, timeline[0][position - 1].height))
            while timeline[0][position].start < end:
                if timeline[0][position + 1].start > end:
                    timeline.insert(
                        timeline.begin() + (position + 1), Segment(end, timeline[0][position].height)
                    )
                timeline[0][position].height += self.needs[mode][k].demand
                position += 1
