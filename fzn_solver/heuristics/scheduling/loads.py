"""The load on each capacity and stock over time, for a list scheduler whose durations vary."""

from __future__ import annotations

from typing import Any

from cython import address, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import Want
from cython.cimports.fzn_solver.heuristics.scheduling.timelines import segment_from
from cython.cimports.fzn_solver.native import INF, i32, i64, vector
from cython.cimports.fzn_solver.propagators.scheduling.records import Segment


class Loads:
    """A stock's load is what has been taken from it, and its capacity is what it began with."""

    def __init__(self, outline: Any) -> None:
        for capacity in outline.capacities:
            self.capacities.push_back(capacity)
        self.timelines.resize(self.capacities.size())
        for resource in range(self.timelines.size()):
            self.timelines[resource].push_back(Segment(-INF, 0))
            self.timelines[resource].push_back(Segment(INF, 0))
        for resource, start, end, demand in outline.downtimes:
            self.add(resource, start, end, demand)
        self.idle = self.timelines

    def clear(self) -> None:
        for resource in range(self.timelines.size()):
            self.timelines[resource] = self.idle[resource]

    def earliest_fit(self, want: pointer[Want], time: i64, duration: i64) -> i64:
        """INF if there is none, as when a stock is used up for good."""
        timeline = address(self.timelines[want.resource])
        capacity = self.capacities[want.resource]
        if want.lasting > 0:
            time = max(time, self.last_shortage(timeline, capacity - want.lasting) - duration)
        if time >= INF - duration or want.demand <= 0 or duration == 0:
            return INF if time >= INF - duration else time
        segments = address(timeline[0][0])
        last = segment_from(timeline, time)
        while segments[last].start < time + duration:
            last += 1
            if segments[last - 1].height > capacity - want.demand:
                time = segments[last].start
                if time == INF:
                    break
        return time

    def last_shortage(self, timeline: pointer[vector[Segment]], room: i64) -> i64:
        for position in reversed(range(timeline.size() - 1)):
            if timeline[0][position].height > room:
                end: i64 = timeline[0][position + 1].start
                return end
        return -(INF // 2)

    def last_clash(self, want: pointer[Want], start: i64, end: i64) -> i64:
        """The end of the last time in a period at which the demand does not fit, or else -INF."""
        timeline = address(self.timelines[want.resource])
        position, clash = segment_from(timeline, start), -INF
        while timeline[0][position].start < end:
            position += 1
            if timeline[0][position - 1].height > self.capacities[want.resource] - want.demand:
                clash = timeline[0][position].start
        return clash

    def reserve(self, want: pointer[Want], start: i64, end: i64, sign: i64) -> None:
        """A sign of -1 takes it back."""
        if start < end and want.demand != 0:
            self.add(want.resource, start, end, sign * want.demand)
        if want.lasting != 0:
            self.add(want.resource, end, INF, sign * want.lasting)

    def add(self, resource: i32, start: i64, end: i64, amount: i64) -> None:
        timeline = address(self.timelines[resource])
        position = segment_from(timeline, start)
        if timeline[0][position].start < start:
            position += 1
            timeline.insert(timeline.begin() + position, Segment(start, timeline[0][position - 1].height))
        first = position
        while timeline[0][position].start < end:
            if timeline[0][position + 1].start > end:
                timeline.insert(timeline.begin() + (position + 1), Segment(end, timeline[0][position].height))
            timeline[0][position].height += amount
            position += 1
        if end < INF:
            self.join(timeline, position)
        self.join(timeline, first)

    def join(self, timeline: pointer[vector[Segment]], position: i32) -> None:
        if position > 0 and timeline[0][position].height == timeline[0][position - 1].height:
            timeline.erase(timeline.begin() + position)
