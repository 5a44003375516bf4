"""An outline in compiled form, with a current schedule and the best one so far."""

from __future__ import annotations

from typing import Any

from cython import address, bint, nogil
from cython.cimports.fzn_solver.heuristics.scheduling.records import Link
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.random import Random


class Project:
    """Activities are numbered in topological order, and modes through all activities."""

    def __init__(self, outline: Any, random: Random) -> None:
        self.random = random
        self.count = len(outline.activities)
        self.best_makespan = INF
        self.predecessors.resize(self.count)
        self.successors.resize(self.count)
        for first, second, lag in outline.arcs:
            self.predecessors[second].push_back(Link(max(lag, 0), first))
            self.successors[first].push_back(Link(max(lag, 0), second))
        for activity in outline.activities:
            self.releases.push_back(activity.release)
            self.first_modes.push_back(self.durations.size())
            for mode in activity.modes:
                self.durations.push_back(mode.duration)
        self.modes = self.best_modes = self.first_modes
        self.first_modes.push_back(self.durations.size())
        self.starts.resize(self.count, 0)
        self.best_starts.resize(self.count, 0)

    def run(self, work: i64) -> None:
        """Take at least one step."""
        last_work = self.work + work
        with nogil:
            while self.work < last_work:
                self.step()

    def best(self) -> tuple[list[int], list[int]]:
        """The starts, and each activity's mode counted from 0."""
        return list(self.best_starts), [self.best_modes[k] - self.first_modes[k] for k in range(self.count)]

    def adopt(self, starts: list[int], modes: list[int]) -> None:
        """Take over a better schedule that was found elsewhere."""
        self.best_makespan = -INF
        for k in range(self.count):
            self.best_starts[k] = starts[k]
            self.best_modes[k] = self.first_modes[k] + modes[k]
            self.best_makespan = max(
                self.best_makespan, self.best_starts[k] + self.durations[self.best_modes[k]]
            )
        self.resume_from_best()

    def step(self) -> None:
        self.work += 1

    def resume_from_best(self) -> None:
        pass

    def ready_time(self, activity: i32, backward: bint) -> i64:
        time = 0 if backward else self.releases[activity]
        links = address(self.successors[activity]) if backward else address(self.predecessors[activity])
        for link in links[0]:
            time = max(time, self.starts[link.other] + self.durations[self.modes[link.other]] + link.lag)
        return time

    def offer(self, makespan: i64) -> None:
        if makespan <= self.best_makespan:
            self.best_makespan = makespan
            self.best_starts = self.starts
            self.best_modes = self.modes
