"""A steady-state genetic algorithm over activity lists, for projects with cumulative resources.

The crossover keeps a time window of one parent, after Debels and Vanhoucke, A decomposition-based
genetic algorithm for the resource-constrained project-scheduling problem, 2007.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint, cast, declare
from cython.cimports.fzn_solver.native import i32, i64, keyed, sort

from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.pool import Pool
from fzn_solver.heuristics.scheduling.serial import SerialScheduler

ZONE_WIDTH = declare(i64, 2**61)  # more than any two starts differ
MUTATIONS = declare(i32, 3)


class Evolution(SerialScheduler):
    def __init__(self, outline: Any, random: Random, members: i32 = 80) -> None:
        super().__init__(outline, random)
        self.pool = Pool(size=members, largest_size=5 * members, generations=60, kinship=0.02)
        self.has_modes = self.durations.size() > self.count

    def step(self) -> None:
        if self.pool.is_seeding():
            self.scatter_modes()
            self.admit(self.build_greedily(self.random.fraction() * 8))
            return
        self.cross(self.pool.pick(self.random), self.pool.pick(self.random))
        self.mutate()
        self.meet_budgets()
        self.place_all(False, self.has_modes and self.random.below(2) == 0)
        self.admit(self.justify())

    def scatter_modes(self) -> None:
        for activity in range(self.count if self.has_modes else 0):
            a, b = self.random_mode(activity), self.random_mode(activity)
            self.modes[activity] = a if self.durations[a] <= self.durations[b] else b

    def resume_from_best(self) -> None:
        self.starts = self.best_starts
        self.modes = self.best_modes
        self.budgets.tally(address(self.modes))
        self.admit(self.justify())

    def cross(self, father: i32, mother: i32) -> None:
        """The father decides who comes before, in and after a window, and the order within it."""
        starts = address(self.pool.starts[father][0])
        width = cast(i64, abs(self.pool.makespans[father]) * (0.1 + 0.6 * self.random.fraction()))
        begin = starts[self.random.below(self.count)] - (width if self.random.below(2) else 0)
        end = begin + width
        for activity in range(self.count):
            zone: i64 = (starts[activity] >= begin) + (starts[activity] > end)
            parent = father if zone == 1 else mother
            self.order[activity] = keyed(zone * ZONE_WIDTH + self.pool.starts[parent][activity], activity)
            self.modes[activity] = self.pool.modes[parent][activity]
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
        self.modes[activity] = self.random_mode(activity)

    def is_linked(self, a: i32, b: i32) -> bint:
        for link in self.successors[self.order[min(a, b)].second]:
            if link.other == self.order[max(a, b)].second:
                return True
        return False

    def admit(self, makespan: i64) -> None:
        """A schedule that overspends counts as that much longer."""
        overspent = self.budgets.overspent()
        if overspent == 0:
            self.offer(makespan)
        makespan += cast(i64, min(overspent, 1e15))
        self.pool.admit(address(self.starts), address(self.modes), makespan)
        self.work += self.count
