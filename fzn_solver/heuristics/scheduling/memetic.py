"""Tabu search from points between good schedules, for job shops, flexible ones included.

After Peng, Lü and Cheng, A tabu search/path relinking algorithm to solve the job shop scheduling problem,
2015. In place of their path of swaps, it takes a weighted mean of two schedules' starts.
"""

from __future__ import annotations

from cython import address, cast, declare, double
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.heuristics.instance import Instance, Solution
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.population import Population
from fzn_solver.heuristics.scheduling.tabu import TabuSearch

LEAST_SHARE = declare(double, 0.25)  # of either parent in a blend


class MemeticSearch(TabuSearch):
    """A walk is one run of tabu search. Its best schedule goes to the population."""

    def __init__(self, instance: Instance, random: Random, params: HeuristicParams) -> None:
        super().__init__(instance, random, params)
        self.population = Population(params.tabu.population, params.breeders)
        self.patience = params.tabu.patience

    def adopt(self, solution: Solution) -> None:
        """Once there is a population, the walk goes on from its own schedule, which its sequences describe."""
        starts, modes = self.starts, self.modes
        super().adopt(solution)
        if self.has_walked:
            self.starts, self.modes = starts, modes

    def resume_from_best(self) -> None:
        if self.has_walked:
            self.population.admit(address(self.best_starts), address(self.best_modes), self.best_makespan)
        else:
            self.begin_walk()

    def shared_population(self) -> Population:
        return self.population

    def step(self) -> None:
        """Make a move or end the walk. One that has gained for long may also go on for longer without a gain."""
        patience = self.patience * self.count + self.last_gain - self.walk_began
        if self.iteration - self.last_gain >= patience or not self.move():
            self.end_walk()
        elif self.makespan <= self.walk_makespan:
            if self.makespan < self.walk_makespan:
                self.last_gain = self.iteration
            self.record()

    def end_walk(self) -> None:
        self.has_walked = True
        self.population.admit(address(self.walk_starts), address(self.walk_modes), self.walk_makespan)
        father, mother = self.population.pick(self.random), self.population.pick(self.random)
        if self.population.is_seeding() or self.population.makespans.size() < 2:
            self.scatter()
        else:
            while father == mother:
                mother = self.random.below(self.population.makespans.size())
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
        """Make a random schedule, with a wait before each activity."""
        for activity in range(self.count):
            self.modes[activity] = self.data.short_random_mode(activity, self.random)
            wait: i64 = self.random.below(2 * self.data.modes[self.modes[activity]].duration + 1)
            self.starts[activity] = self.ready_time(activity) + wait

    def blend(self, father: i32, mother: i32) -> None:
        """Take a weighted mean of two members, which keeps any order that both have."""
        share = LEAST_SHARE + (1 - 2 * LEAST_SHARE) * self.random.fraction()
        for activity in range(self.count):
            near, far = self.population.starts[father][activity], self.population.starts[mother][activity]
            self.starts[activity] = near + cast(i64, share * (far - near))
            parent = mother if self.random.fraction() < share else father
            self.modes[activity] = self.population.modes[parent][activity]
