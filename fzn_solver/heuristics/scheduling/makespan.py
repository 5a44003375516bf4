"""What the heuristics for a makespan share: a current schedule, and the best one so far."""

from __future__ import annotations

from cython import nogil
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.instance import Instance, Solution
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.compiled import CompiledInstance
from fzn_solver.heuristics.scheduling.population import Population


class MakespanHeuristic:
    """For an instance with no time lags, blocking or stocks, whose one cost rises with the end of it all."""

    def __init__(self, instance: Instance, random: Random) -> None:
        self.data = CompiledInstance(instance, False)
        self.pieces = [piece for own in instance.activities if own.costs for piece in own.costs[0].pieces]
        self.random = random
        self.count = self.data.count
        self.best_makespan = INF
        for activity in range(self.count):
            self.modes.push_back(self.data.activities[activity].first_mode)
        self.starts.resize(self.count, 0)
        self.best_starts, self.best_modes = self.starts, self.modes

    def run(self, work: i64) -> int:
        began = self.work
        with nogil:
            while self.work < began + work:
                self.step()
        return self.work - began

    def adopt(self, solution: Solution) -> None:
        self.take(solution)
        self.best_starts, self.best_modes, self.best_makespan = self.starts, self.modes, -INF
        for activity in range(self.count):
            self.best_makespan = max(self.best_makespan, self.end_of(activity))
        self.resume_from_best()

    def best_cost(self) -> float:
        if self.best_makespan == INF or not self.pieces:
            return float("inf")
        last = self.pieces[len(self.pieces) - 1]
        piece = next((own for own in self.pieces if own.high >= self.best_makespan), last)
        return piece.slope * max(piece.low, self.best_makespan) + piece.base

    def best(self) -> Solution:
        modes = [self.best_modes[k] - self.data.activities[k].first_mode for k in range(self.count)]
        return Solution(list(self.best_starts), modes)

    def shared_population(self) -> Population | None:
        return None

    def take(self, solution: Solution) -> None:
        """Make a solution the current schedule."""
        starts, modes = solution
        for k in range(self.count):
            self.starts[k], self.modes[k] = starts[k], self.data.activities[k].first_mode + modes[k]

    def step(self) -> None:
        self.work += 1

    def resume_from_best(self) -> None:
        """Go on from a schedule that has just been adopted, which is both the current and the best one."""

    def end_of(self, activity: i32) -> i64:
        return self.starts[activity] + self.data.modes[self.modes[activity]].duration

    def ready_time(self, activity: i32) -> i64:
        time = self.data.activities[activity].release
        for link in self.data.predecessors[activity]:
            time = max(time, self.end_of(link.other) + link.lag)
        return time

    def offer(self, makespan: i64) -> None:
        """Keep the current schedule if it is as good as the best."""
        if makespan <= self.best_makespan:
            self.best_starts, self.best_modes, self.best_makespan = self.starts, self.modes, makespan
