"""A population of good schedules that differ from one another."""

from __future__ import annotations

from cython import address, bint, double, pointer
from cython.cimports.fzn_solver.heuristics.scheduling.records import NONE
from cython.cimports.fzn_solver.native import INF, i32, i64, vector

from fzn_solver.heuristics.params import PopulationParams
from fzn_solver.heuristics.random import Random

Migrant = tuple[list[int], list[int], int]
"""Starts, modes and makespan."""


class Population:
    """It is larger by the number of `breeders`, the workers that exchange their newcomers."""

    def __init__(self, params: PopulationParams, breeders: i32) -> None:
        self.size, self.largest_size = breeders * params.size, breeders * params.largest_size
        self.generations, self.kinship = params.generations, params.kinship
        self.best = INF

    def is_seeding(self) -> bint:
        """Return whether it wants fresh schedules rather than offspring."""
        return self.offers < self.size or self.makespans.empty()

    def pick(self, random: Random) -> i32:
        """Return the better of two random members."""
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
        """Let a newcomer compete with its nearest kin, or else with the worst. Return its place, or NONE."""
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

    def take_news(self, most: i32) -> tuple[int, int, list[Migrant]]:
        """Return the era and, since the last call: the number of offers, and the best of those that have stayed."""
        fresh = sorted([(self.makespans[k], k) for k in range(self.makespans.size()) if self.is_news[k]])
        members = []
        member: i32
        for makespan, member in fresh[:most]:
            members.append((list(self.starts[member]), list(self.modes[member]), makespan))
            self.is_news[member] = False
        offers, self.untold_offers = self.untold_offers, 0
        return self.era, offers, members

    def hear(self, era: i32, offers: i64, members: list[Migrant]) -> None:
        """Take in the news of another worker's copy, unless that is from before the last new start."""
        while self.era < era:
            self.start_over()
        if era < self.era:
            return
        self.offers += offers
        starts: vector[i64]
        modes: vector[i32]
        for starts, modes, makespan in members:  # type: ignore[assignment]  # Cython converts the lists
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
