"""Watch lists, split by threshold so that a small move of a bound visits few clauses."""

from __future__ import annotations

from cython import address, cast, declare
from cython.cimports.fzn_solver.engine.literal import Lit
from cython.cimports.fzn_solver.engine.records import Buckets, Range
from cython.cimports.fzn_solver.native import INF, i32, u64

MOST_LISTS_PER_VIEW = declare(i32, 1024)


class Watches:
    """The number of lists follows how often clauses use a view, never the width of its domain."""

    def add_view(self) -> None:
        self.buckets.push_back(Buckets(0, 0, self.used, 1))
        self.used += 1
        self.lists.resize(max(self.used, self.lists.size()))
        self.spread.push_back(Range(INF, -INF))
        self.uses.push_back(0)

    def survey(self, lit: Lit) -> None:
        """Note that some clause may come to wait for this literal."""
        spread = address(self.spread[lit.view])
        spread.low = min(spread.low, lit.bound)
        spread.high = max(spread.high, lit.bound)
        self.uses[lit.view] += 1

    def lay_out(self) -> None:
        """Drop all watches, and fit the lists to the literals surveyed since the last call."""
        for index in range(self.used):
            self.lists[index].clear()
        self.used = 0
        for view in range(self.buckets.size()):
            spread = self.spread[view]
            width: u64 = cast(u64, spread.high) - cast(u64, spread.low) if self.uses[view] else 0
            most: u64 = min(self.uses[view] // 2 + 2, MOST_LISTS_PER_VIEW)
            shift: i32 = 0
            while width >> shift >= most:
                shift += 1
            count: i32 = (width >> shift) + 1
            self.buckets[view] = Buckets(spread.low, shift, self.used, count)
            self.used += count
            self.spread[view] = Range(INF, -INF)
            self.uses[view] = 0
        self.lists.resize(max(self.used, self.lists.size()))
