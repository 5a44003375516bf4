"""Tabu search from points between good schedules, for job shops, flexible ones included.

After Peng, Lü and Cheng, A tabu search/path relinking algorithm to solve the job shop scheduling problem,
2015. In place of their path of swaps, it takes a weighted mean of two schedules' starts.
"""

from __future__ import annotations

from typing import Any

from cython import address, cast, declare
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.pool import Pool
from fzn_solver.heuristics.scheduling.tabu import TabuSearch

PATIENCE = declare(i64, 10)  # moves with no gain, per activity


class MemeticSearch(TabuSearch):
    """A walk is one run of tabu search. Its best schedule goes to the pool."""

    def __init__(self, outline: Any, random: Random) -> None:
        super().__init__(outline, random)
        self.pool = Pool(size=4, largest_size=64, generations=10, kinship=0.005)

    def resume_from_best(self) -> None:
        if self.has_walked:
            self.pool.admit(address(self.best_starts), address(self.best_modes), self.best_makespan)
            return
        self.starts, self.modes = self.best_starts, self.best_modes
        self.begin_walk()

    def step(self) -> None:
        """A walk that has gained for long may also go on for longer without a gain."""
        patience = PATIENCE * self.count + self.last_gain - self.walk_began
        if self.iteration - self.last_gain >= patience or not self.move():
            self.end_walk()
        elif self.makespan <= self.walk_makespan:
            if self.makespan < self.walk_makespan:
                self.last_gain = self.iteration
            self.record()

    def end_walk(self) -> None:
        self.has_walked = True
        self.pool.admit(address(self.walk_starts), address(self.walk_modes), self.walk_makespan)
        father, mother = self.pool.pick(self.random), self.pool.pick(self.random)
        if self.pool.is_seeding() or self.pool.makespans.size() < 2:
            self.scatter()
        else:
            while father == mother:
                mother = self.random.below(self.pool.makespans.size())
            self.blend(father, mother)
        self.begin_walk()

    def begin_walk(self) -> None:
        self.load()
        self.walk_began = self.last_gain = self.iteration
        self.record()

    def record(self) -> None:
        self.walk_starts, self.walk_modes, self.walk_makespan = self.starts, self.modes, self.makespan
        self.offer(self.makespan)

    def scatter(self) -> None:
        """Random waits before all activities, and for each the shorter of two random modes."""
        for activity in range(self.count):
            first = self.first_modes[activity]
            a: i32 = first + self.random.below(self.first_modes[activity + 1] - first)
            b: i32 = first + self.random.below(self.first_modes[activity + 1] - first)
            self.modes[activity] = a if self.durations[a] <= self.durations[b] else b
            wait: i64 = self.random.below(2 * self.durations[a] + 1)
            self.starts[activity] = self.ready_time(activity, False) + wait

    def blend(self, father: i32, mother: i32) -> None:
        """Whatever order both parents have, their mean has too."""
        share = 0.25 + 0.5 * self.random.fraction()
        for activity in range(self.count):
            near, far = self.pool.starts[father][activity], self.pool.starts[mother][activity]
            self.starts[activity] = near + cast(i64, share * (far - near))
            parent = mother if self.random.fraction() < share else father
            self.modes[activity] = self.pool.modes[parent][activity]
