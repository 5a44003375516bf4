"""A population of good schedules that differ from one another."""

from __future__ import annotations

from typing import Any

from cython import address, bint, double, pointer
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.heuristics.random import Random

Member = tuple[list[int], list[int], int]
"""Starts, modes and makespan."""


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
        return self.offers < self.size or self.makespans.empty()

    def pick(self, random: Random) -> i32:
        """The better of two members."""
        a: i32 = random.below(self.makespans.size())
        b: i32 = random.below(self.makespans.size())
        return a if self.makespans[a] <= self.makespans[b] else b

    def admit(self, starts: pointer[vector[i64]], modes: pointer[vector[i32]], makespan: i64) -> None:
        if self.offers - self.last_gain > self.generations * self.size:
            self.start_over()
        self.offers += 1
        self.untold_offers += 1
        member = self.take_in(starts, modes, makespan)
        if member != NONE:
            self.is_news[member] = True

    def take_in(self, starts: pointer[vector[i64]], modes: pointer[vector[i32]], makespan: i64) -> i32:
        """A newcomer competes with its nearest kin if it has any, and otherwise with the worst."""
        if makespan < self.best:
            self.best, self.last_gain = makespan, self.offers
        is_full: bint = self.makespans.size() == self.size
        if is_full and makespan > self.makespans[self.worst()]:
            return NONE
        rival = self.nearest_kin(starts, makespan)
        if rival == NONE and not is_full:
            self.starts.push_back(starts[0])
            self.modes.push_back(modes[0])
            self.makespans.push_back(makespan)
            self.is_news.push_back(False)
            return self.makespans.size() - 1
        rival = self.worst() if rival == NONE else rival
        if makespan > self.makespans[rival]:
            return NONE
        self.is_news[rival] = False
        self.starts[rival] = starts[0]
        self.modes[rival] = modes[0]
        self.makespans[rival] = makespan
        return rival

    def enlarge(self, factor: i32) -> None:
        """For so many workers that breed it together."""
        self.size *= factor
        self.largest_size *= factor

    def take_news(self, most: i32) -> tuple[int, int, list[Member]]:
        """The era, and since the last call: the number of offers, and the best of those that have stayed."""
        fresh = sorted([(self.makespans[k], k) for k in range(self.makespans.size()) if self.is_news[k]])
        members = []
        member: i32
        for makespan, member in fresh[:most]:
            members.append((list(self.starts[member]), list(self.modes[member]), makespan))
            self.is_news[member] = False
        offers, self.untold_offers = self.untold_offers, 0
        return self.era, offers, members

    def hear(self, era: i32, offers: i64, members: list[Any]) -> None:
        """The news of another worker's copy. Members from before the last new start would undo that."""
        while self.era < era:
            self.start_over()
        if era < self.era:
            return
        self.offers += offers
        starts: vector[i64]
        modes: vector[i32]
        for starts, modes, makespan in members:
            self.take_in(address(starts), address(modes), makespan)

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
        self.is_news.clear()
        self.era += 1
        self.offers = self.untold_offers = self.last_gain = 0
        self.best = INF
