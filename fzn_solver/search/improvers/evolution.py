"""A steady-state genetic algorithm over activity lists, for projects with cumulative resources.

The crossover keeps a time window of one parent, after Debels and Vanhoucke, A decomposition-based
genetic algorithm for the resource-constrained project-scheduling problem, 2007.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint, cast, declare, double
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, sort, vector

from fzn_solver.search.improvers.serial import SerialScheduler
from fzn_solver.search.random import Random

FIRST_SIZE = declare(i32, 80)
ZONE_WIDTH = declare(i64, 2**61)  # more than any two starts differ
LARGEST_SIZE = declare(i32, 400)
STALE_GENERATIONS = declare(i32, 60)
MUTATIONS = declare(i32, 3)
KINSHIP = declare(double, 0.03)  # of the makespan, per activity


class Evolution(SerialScheduler):
    """When the pool stops improving, it starts again at twice the size."""

    pool_starts: vector[vector[i64]]
    pool_modes: vector[vector[i32]]
    makespans: vector[i64]
    stale: i64

    def __init__(self, outline: Any, random: Random) -> None:
        super().__init__(outline, random)
        self.size = FIRST_SIZE
        self.pool_best = INF

    def step(self) -> None:
        if self.makespans.size() < self.size:
            self.admit(self.build_greedily(self.random.fraction() * 8))
            return
        self.cross(self.pick_parent(), self.pick_parent())
        self.mutate()
        self.place_all(False, False)
        self.admit(self.justify())
        self.stale += 1
        if self.stale > STALE_GENERATIONS * self.size:
            self.size = min(2 * self.size, LARGEST_SIZE)
            self.pool_starts.clear()
            self.pool_modes.clear()
            self.makespans.clear()
            self.pool_best = INF

    def resume_from_best(self) -> None:
        self.starts = self.best_starts
        self.modes = self.best_modes
        self.admit(self.justify())

    def pick_parent(self) -> i32:
        a: i32 = self.random.below(self.makespans.size())
        b: i32 = self.random.below(self.makespans.size())
        return a if self.makespans[a] <= self.makespans[b] else b

    def cross(self, father: i32, mother: i32) -> None:
        """The father decides who comes before, in and after a window, and the order within it."""
        starts = address(self.pool_starts[father][0])
        width = cast(i64, abs(self.makespans[father]) * (0.1 + 0.6 * self.random.fraction()))
        begin = starts[self.random.below(self.count)] - (width if self.random.below(2) else 0)
        end = begin + width
        for activity in range(self.count):
            zone: i64 = (starts[activity] >= begin) + (starts[activity] > end)
            parent = father if zone == 1 else mother
            self.order[activity] = keyed(zone * ZONE_WIDTH + self.pool_starts[parent][activity], activity)
            self.modes[activity] = self.pool_modes[parent][activity]
        sort(self.order.begin(), self.order.end())

    def mutate(self) -> None:
        """Move a few activities anywhere between their neighbours in the graph, and change a mode."""
        for _ in range(self.random.below(2 * MUTATIONS + 1)):
            position: i32 = self.random.below(self.count)
            direction: i32 = 1 if self.random.below(2) else -1
            for _ in range(self.random.below(self.count // 3 + 1)):
                if not 0 <= position + direction < self.count or self.is_linked(
                    position, position + direction
                ):
                    break
                entry = self.order[position]
                self.order[position] = self.order[position + direction]
                position += direction
                self.order[position] = entry
        activity: i32 = self.random.below(self.count)
        first = self.first_modes[activity]
        self.modes[activity] = first + self.random.below(self.first_modes[activity + 1] - first)

    def is_linked(self, a: i32, b: i32) -> bint:
        for link in self.successors[self.order[min(a, b)].second]:
            if link.other == self.order[max(a, b)].second:
                return True
        return False

    def admit(self, makespan: i64) -> None:
        """A newcomer competes with a close relative if it has one, and otherwise with the worst."""
        self.offer(makespan)
        if makespan < self.pool_best:
            self.pool_best, self.stale = makespan, 0
        rival: i32 = 0
        for member in range(self.makespans.size()):
            if self.makespans[member] > self.makespans[rival]:
                rival = member
        if self.makespans.size() < self.size:
            self.pool_starts.push_back(self.starts)
            self.pool_modes.push_back(self.modes)
            self.makespans.push_back(makespan)
            return
        if makespan > self.makespans[rival]:
            return
        nearest = KINSHIP * abs(makespan) * self.count
        for member in range(self.makespans.size()):
            distance = self.distance(member)
            if distance <= nearest:
                nearest, rival = distance, member
        if makespan <= self.makespans[rival]:
            self.pool_starts[rival] = self.starts
            self.pool_modes[rival] = self.modes
            self.makespans[rival] = makespan

    def distance(self, member: i32) -> i64:
        total: i64 = 0
        for activity in range(self.count):
            total += abs(self.starts[activity] - self.pool_starts[member][activity])
        self.work += self.count // 32
        return total
