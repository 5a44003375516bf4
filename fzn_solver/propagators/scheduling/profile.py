"""The load on a resource over time, as a sum of parts."""

from __future__ import annotations

from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, sort
from cython.cimports.fzn_solver.propagators.scheduling.records import Segment


class Profile:
    """Segments from -INF to a last, empty one at INF. Every part begins and ends on a segment's edge."""

    def clear(self) -> None:
        self.rises.clear()
        self.falls.clear()
        self.heights.clear()

    def add(self, start: i64, end: i64, height: i64) -> None:
        self.rises.push_back(keyed(start, self.heights.size()))
        self.falls.push_back(keyed(end, self.heights.size()))
        self.heights.push_back(height)

    def finish(self) -> None:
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
                segment.height += self.heights[self.rises[rise].second]
                rise += 1
            while self.falls[fall].first == segment.start:
                segment.height -= self.heights[self.falls[fall].second]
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
