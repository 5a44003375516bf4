"""A calendar with a step function per resource, for any durations and capacities."""

from __future__ import annotations

from typing import Any

from cython import address, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import Need
from cython.cimports.fzn_solver.native import INF, i32, i64, vector
from cython.cimports.fzn_solver.propagators.scheduling.records import Segment

from fzn_solver.heuristics.scheduling.calendar import Calendar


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


class Timelines(Calendar):
    def __init__(self, outline: Any) -> None:
        super().__init__(outline)
        for capacity in outline.capacities:
            self.capacities.push_back(capacity)
        for mode in outline.modes():
            self.needs.resize(self.needs.size() + 1)
            for resource, demand, _, _ in mode.needs:
                self.needs.back().push_back(Need(demand, resource))
        self.timelines.resize(self.capacities.size())
        self.cursors.resize(self.capacities.size())

    def clear(self) -> None:
        for resource in range(self.timelines.size()):
            self.timelines[resource].clear()
            self.timelines[resource].push_back(Segment(-INF, 0))
            self.timelines[resource].push_back(Segment(INF, 0))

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
            self.work += 2 + (last - self.cursors[k]) // 8
            self.cursors[k] = first
            k = k + 1 if k + 1 < count else 0
        return time

    def reserve(self, mode: i32, start: i64) -> None:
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
