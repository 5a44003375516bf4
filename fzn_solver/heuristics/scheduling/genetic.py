"""A steady-state genetic algorithm over activity lists, for projects with cumulative resources.

The crossover keeps a time window of one parent, after Debels and Vanhoucke, A decomposition-based
genetic algorithm for the resource-constrained project-scheduling problem, 2007.
"""

from __future__ import annotations

from cython import address, bint, cast, declare, double
from cython.cimports.fzn_solver.native import i32, i64, keyed, sort

from fzn_solver.heuristics.instance import Instance
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.forward_backward import ForwardBackward
from fzn_solver.heuristics.scheduling.population import Population

ZONE_WIDTH = declare(i64, 2**61)  # more than any two starts differ
MOST_NOISE = declare(double, 8)  # in the priorities of a founder, as a multiple of an activity's length
LEAST_WINDOW = declare(double, 0.1)  # as a share of the makespan
WINDOW_RANGE = declare(double, 0.6)


class GeneticSearch(ForwardBackward):
    """Each step makes one child, or one founder while the population is being seeded."""

    def __init__(self, instance: Instance, random: Random, params: HeuristicParams) -> None:
        super().__init__(instance, random, params)
        self.population = Population(params.genetic.population, params.breeders)
        self.mutations = params.genetic.mutations
        self.has_modes = self.data.modes.size() > self.count

    def shared_population(self) -> Population:
        return self.population

    def step(self) -> None:
        if self.population.is_seeding():
            self.scatter_modes()
            self.admit(self.build_greedily(self.random.fraction() * MOST_NOISE))
            return
        self.cross(self.population.pick(self.random), self.population.pick(self.random))
        self.mutate()
        self.meet_budgets()
        self.place_all(False, self.has_modes and self.random.below(2) == 0)
        self.admit(self.justify())

    def scatter_modes(self) -> None:
        for activity in range(self.count if self.has_modes else 0):
            self.modes[activity] = self.data.short_random_mode(activity, self.random)

    def resume_from_best(self) -> None:
        self.budgets.tally(address(self.modes))
        self.admit(self.justify())

    def cross(self, father: i32, mother: i32) -> None:
        """List a child, whose father decides who comes before, in and after a window, and the order within it."""
        starts = address(self.population.starts[father][0])
        width = cast(
            i64,
            abs(self.population.makespans[father]) * (LEAST_WINDOW + WINDOW_RANGE * self.random.fraction()),
        )
        begin = starts[self.random.below(self.count)] - (width if self.random.below(2) else 0)
        end = begin + width
        for activity in range(self.count):
            zone: i64 = (starts[activity] >= begin) + (starts[activity] > end)
            parent = father if zone == 1 else mother
            self.order[activity] = keyed(
                zone * ZONE_WIDTH + self.population.starts[parent][activity], activity
            )
            self.modes[activity] = self.population.modes[parent][activity]
        sort(self.order.begin(), self.order.end())

    def mutate(self) -> None:
        """Move a few activities anywhere between their neighbours in the graph, and change a mode."""
        for _ in range(self.random.below(2 * self.mutations + 1)):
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
        self.modes[activity] = self.data.random_mode(activity, self.random)

    def is_linked(self, a: i32, b: i32) -> bint:
        for link in self.data.successors[self.order[min(a, b)].second]:
            if link.other == self.order[max(a, b)].second:
                return True
        return False

    def admit(self, makespan: i64) -> None:
        """Offer the schedule to the population, where one that overspends counts as that much longer."""
        overspent = self.budgets.overspent()
        if overspent == 0:
            self.offer(makespan)
        makespan += cast(i64, min(overspent, 1e15))
        self.population.admit(address(self.starts), address(self.modes), makespan)
        self.work += self.count
