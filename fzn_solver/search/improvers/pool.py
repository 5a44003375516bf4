"""A population of good schedules that differ from one another."""

from __future__ import annotations

from cython import bint, double, pointer
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.search.random import Random


class Pool:
    """After so many generations with no gain, it starts again at twice the size.

    Two schedules are kin if their starts differ, on average, by at most `kinship` times the makespan.
    """

    def __init__(self, size: i32, largest_size: i32, generations: i32, kinship: double) -> None:
        self.size = size
        self.largest_size = largest_size
        self.generations = generations
        self.kinship = kinship
        self.best = INF

    def is_seeding(self) -> bint:
        """Whether it wants fresh schedules rather than offspring."""
        return self.offers < self.size

    def pick(self, random: Random) -> i32:
        """The better of two members."""
        a: i32 = random.below(self.makespans.size())
        b: i32 = random.below(self.makespans.size())
        return a if self.makespans[a] <= self.makespans[b] else b

    def admit(self, starts: pointer[vector[i64]], modes: pointer[vector[i32]], makespan: i64) -> None:
        """A newcomer competes with its nearest kin if it has any, and otherwise with the worst."""
        if self.offers - self.last_gain > self.generations * self.size:
            self.start_over()
        self.offers += 1
        if makespan < self.best:
            self.best, self.last_gain = makespan, self.offers
        is_full: bint = self.makespans.size() == self.size
        if is_full and makespan > self.makespans[self.worst()]:
            return
        rival = self.nearest_kin(starts, makespan)
        if rival == NONE and not is_full:
            self.starts.push_back(starts[0])
            self.modes.push_back(modes[0])
            self.makespans.push_back(makespan)
            return
        rival = self.worst() if rival == NONE else rival
        if makespan <= self.makespans[rival]:
            self.starts[rival] = starts[0]
            self.modes[rival] = modes[0]
            self.makespans[rival] = makespan

    def worst(self) -> i32:
        worst: i32 = 0
        for member in range(self.makespans.size()):
            if self.makespans[member] > self.makespans[worst]:
                worst = member
        return worst

    def nearest_kin(self, starts: pointer[vector[i64]], makespan: i64) -> i32:
        nearest: i32 = NONE
        least: double = self.kinship * abs(makespan) * starts.size()
        for member in range(self.makespans.size()):
            distance: i64 = 0
            for activity in range(starts.size()):
                distance += abs(starts[0][activity] - self.starts[member][activity])
                if distance > least:
                    break
            if distance <= least:
                nearest, least = member, distance
        return nearest

    def start_over(self) -> None:
        self.size = min(2 * self.size, self.largest_size)
        self.starts.clear()
        self.modes.clear()
        self.makespans.clear()
        self.offers = self.last_gain = 0
        self.best = INF
