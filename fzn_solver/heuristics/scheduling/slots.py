"""A calendar with one machine word per unit of time, for short tasks on a few small resources."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from cython import bint
from cython.cimports.fzn_solver.native import i32, i64, u64

from fzn_solver.heuristics.scheduling.calendar import Calendar

WORD_BITS = 64
MOST_SLOTS_PER_ACTIVITY = 32


def suits_slots(outline: Any) -> bool:
    if sum(map(_field_bits, outline.capacities)) > WORD_BITS:
        return False
    earliest = min([activity.release for activity in outline.activities])
    return bool(earliest >= 0 and outline.horizon() <= MOST_SLOTS_PER_ACTIVITY * len(outline.activities))


def _field_bits(capacity: int) -> int:
    return capacity.bit_length() + 1


def _packed(amounts: Iterable[tuple[int, int]], shifts: list[int]) -> int:
    """One word from pairs of a resource and an amount."""
    return sum([amount << shifts[resource] for resource, amount in amounts])


class Slots(Calendar):
    """Each resource has a field of the word, offset so that a load above capacity carries into its top bit.

    One addition then tests all resources.
    """

    def __init__(self, outline: Any) -> None:
        super().__init__(outline)
        capacities = outline.capacities
        tops = [2 ** capacity.bit_length() for capacity in capacities]
        shifts = [0, *accumulate(map(_field_bits, capacities))]
        self.carries = _packed(enumerate(tops), shifts)
        self.idle = self.carries - _packed(enumerate([capacity + 1 for capacity in capacities]), shifts)
        self.loads.resize(outline.horizon() + 1, self.idle)
        for mode in outline.modes():
            self.demands.push_back(_packed([(need.resource, need.demand) for need in mode.needs], shifts))

    def overloads(self, load: u64) -> bint:
        return load & self.carries != 0

    def clear(self) -> None:
        for time in range(self.used):
            self.loads[time] = self.idle
        self.used = 0

    def earliest_fit(self, mode: i32, time: i64) -> i64:
        """Look from the end of the stay backwards, so that an overload rules out the most starts."""
        duration, demand = self.durations[mode], self.demands[mode]
        clear_until, slot = time, time + duration - 1
        trials: i64 = 0
        while slot >= clear_until:
            if self.overloads(self.loads[slot] + demand):
                clear_until, time = time + duration, slot + 1
                slot = time + duration
                trials += 1
            slot -= 1
        self.work += 1 + trials // 3
        return time

    def reserve(self, mode: i32, start: i64) -> None:
        for time in range(start, start + self.durations[mode]):
            self.loads[time] += self.demands[mode]
        self.used = max(self.used, start + self.durations[mode])
