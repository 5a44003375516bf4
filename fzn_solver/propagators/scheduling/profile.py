"""The load that the compulsory parts of the present tasks put on a resource over time."""

from __future__ import annotations

from cython import address, pointer
from cython.cimports.fzn_solver.native import INF, Keyed, i32, i64, keyed, sort, vector
from cython.cimports.fzn_solver.propagators.scheduling.records import Segment

from fzn_solver.propagators.scheduling.tasks import Tasks


class Profile:
    """Segments from -INF to a last, empty one at INF. Every part begins and ends on a segment's edge."""

    segments: vector[Segment]
    rises: vector[Keyed]
    falls: vector[Keyed]
    peak: i64

    def build(self, tasks: Tasks, heights: pointer[vector[i64]]) -> None:
        self.rises.clear()
        self.falls.clear()
        for task in range(tasks.count):
            now = address(tasks.now[task])
            if now.lst < now.ect and now.present and heights[0][task] != 0:
                self.rises.push_back(keyed(now.lst, task))
                self.falls.push_back(keyed(now.ect, task))
        sort(self.rises.begin(), self.rises.end())
        sort(self.falls.begin(), self.falls.end())
        self.rises.push_back(keyed(INF, 0))
        self.falls.push_back(keyed(INF, 0))
        self.segments.clear()
        self.peak = 0
        segment = Segment(-INF, 0)
        rise: i32 = 0
        fall: i32 = 0
        while segment.start != INF:
            while self.rises[rise].first == segment.start:
                segment.height += heights[0][self.rises[rise].second]
                rise += 1
            while self.falls[fall].first == segment.start:
                segment.height -= heights[0][self.falls[fall].second]
                fall += 1
            self.segments.push_back(segment)
            self.peak = max(self.peak, segment.height)
            segment.start = min(self.rises[rise].first, self.falls[fall].first)
        self.segments.push_back(segment)

    def mirror(self) -> None:
        last = self.segments.size() - 1
        for k in range(last // 2 + 1):
            start = self.segments[k].start
            self.segments[k].start = -self.segments[last - k].start
            self.segments[last - k].start = -start
        for k in range(last // 2):
            height = self.segments[k].height
            self.segments[k].height = self.segments[last - 1 - k].height
            self.segments[last - 1 - k].height = height
