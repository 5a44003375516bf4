"""What holds work up: the set-up times of machines, and the calendars of modes."""

from __future__ import annotations

from cython import address, cast, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import Stretch
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.heuristics.instance import Instance


def stretch_from(stretches: pointer[vector[Stretch]], first: i32, last: i32, time: i64) -> i32:
    """Return the first stretch that ends at the time or later, or else `last`."""
    while first < last:
        middle = (first + last) // 2
        if stretches[0][middle].high < time:
            first = middle + 1
        else:
            last = middle
    return first


class Delays:
    """A calendar lists the allowed starts, each with the length that the activity then has."""

    def __init__(self, instance: Instance) -> None:
        for setups in instance.setups:
            self.sizes.push_back(len(setups.first) if setups else 0)
            self.setups.resize(self.sizes.size())
            for row in [setups.first, *setups.between] if setups else []:
                for time in row:
                    self.setups.back().push_back(time)
        for mode in instance.modes():
            self.calendars.resize(self.calendars.size() + 1)
            for low, high, _, length in mode.calendar:
                self.calendars.back().push_back(Stretch(low, high, 0, length))

    def setup(self, machine: i32, last_slot: i32, slot: i32) -> i64:
        """Return the set-up time between two slots. The last slot is NONE on a machine that has been idle."""
        size = self.sizes[machine]
        time: i64 = self.setups[machine][(last_slot + 1) * size + slot] if size > 0 else 0
        return time

    def earliest_start(self, mode: i32, time: i64, length: pointer[i64]) -> i64:
        """Return the first allowed start from `time` on, or INF if there is none. A calendar also sets the length."""
        calendar = address(self.calendars[mode])
        position = stretch_from(calendar, 0, calendar.size(), time)
        if position == calendar.size():
            return time if calendar.empty() else INF
        length[0] = cast(i64, calendar[0][position].base)
        low: i64 = calendar[0][position].low
        return max(time, low)

    def latest_start(self, mode: i32, end: i64, least_length: i64) -> i64:
        """Return the last allowed start that finishes by `end`. Before its calendar begins, any start is allowed."""
        calendar = address(self.calendars[mode])
        size: i32 = calendar.size()
        position = min(stretch_from(calendar, 0, size, end - least_length) + 1, size)
        for k in reversed(range(position)):
            start: i64 = min(end - cast(i64, calendar[0][k].base), calendar[0][k].high)
            if start >= calendar[0][k].low:
                return start
        return end - least_length
