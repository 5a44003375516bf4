"""A faster load profile for short activities on a few small resources, with a machine word per unit of time."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate

from cython import address, declare
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.heuristics.instance import Instance
from fzn_solver.heuristics.scheduling.profile import LoadProfile

WORD_BITS = 64
MOST_WORDS_PER_ACTIVITY = 32
TRIALS_PER_WORK = declare(i64, 3)


def can_be_packed(instance: Instance) -> bool:
    """Return whether the resources fit a word and the horizon is short, for an instance with only renewables."""
    if sum(map(_field_bits, instance.capacities)) > WORD_BITS:
        return False
    earliest = min([activity.release for activity in instance.activities])
    return earliest >= 0 and instance.horizon() <= MOST_WORDS_PER_ACTIVITY * len(instance.activities)


def _field_bits(capacity: int) -> int:
    return capacity.bit_length() + 1


def _packed(amounts: Iterable[tuple[int, int]], shifts: list[int]) -> int:
    """Return one word for pairs of a resource and an amount."""
    return sum([amount << shifts[resource] for resource, amount in amounts])


class PackedProfile(LoadProfile):
    """Each resource has a field of the word, offset so that a load above capacity carries into its top bit.

    One addition then tests all resources.
    """

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance, ())
        capacities = instance.capacities
        shifts = [0, *accumulate(map(_field_bits, capacities))]
        self.carries = _packed(enumerate([2 ** capacity.bit_length() for capacity in capacities]), shifts)
        self.idle_word = self.carries - _packed(enumerate([capacity + 1 for capacity in capacities]), shifts)
        self.words.resize(instance.horizon() + 1, self.idle_word)
        for mode in instance.modes():
            self.packed_demands.push_back(
                _packed([(need.resource, need.demand) for need in mode.needs], shifts)
            )

    def clear(self) -> None:
        for time in range(self.used):
            self.words[time] = self.idle_word
        self.used = 0

    def earliest_fit(self, mode: i32, time: i64, length: i64) -> i64:
        """Look from the end of the activity backwards, so that an overload rules out the most starts."""
        demand, clear_until, instant = self.packed_demands[mode], time, time + length - 1
        trials: i64 = 0
        while instant >= clear_until:
            if (self.words[instant] + demand) & self.carries:
                clear_until, time = time + length, instant + 1
                instant = time + length
                trials += 1
            instant -= 1
        self.work += 1 + trials // TRIALS_PER_WORK
        return time

    def reserve(self, mode: i32, start: i64, end: i64, sign: i64) -> None:
        words, demand = address(self.words[0]), self.packed_demands[mode] * sign
        for time in range(start, end):
            words[time] += demand
        self.used = max(self.used, end)
