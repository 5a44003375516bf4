"""The serial schedule generation scheme, with forward-backward justification.

See Valls, Ballestín and Quintanilla, Justification and RCPSP: a technique that pays, 2005.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint, cast, declare, double
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, sort

from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.budgets import Budgets
from fzn_solver.heuristics.scheduling.project import Project
from fzn_solver.heuristics.scheduling.slots import Slots, suits_slots
from fzn_solver.heuristics.scheduling.timelines import Timelines

TRIES_PER_ACTIVITY = declare(i32, 50)


class SerialScheduler(Project):
    """Places activities one by one, each as early as it fits. A backward pass does so in mirrored time."""

    def __init__(self, outline: Any, random: Random) -> None:
        super().__init__(outline, random)
        self.calendar = Slots(outline) if suits_slots(outline) else Timelines(outline)
        self.budgets = Budgets(outline)
        self.order.resize(self.count)
        self.tails.resize(self.count)

    def step(self) -> None:
        self.offer(self.build_greedily(0))

    def mend(self, starts: list[int], modes: list[int]) -> None:
        """Justify a schedule that need not be feasible, and keep it if it is the best."""
        for k in range(self.count):
            self.starts[k] = starts[k]
            self.modes[k] = self.first_modes[k] + modes[k]
        self.offer(self.justify())

    def meet_budgets(self) -> None:
        """Change modes at random, as long as that overspends no more, until nothing is overspent."""
        self.budgets.tally(address(self.modes))
        overspent = self.budgets.overspent()
        for _ in range(TRIES_PER_ACTIVITY * self.count):
            if overspent == 0:
                return
            activity: i32 = self.random.below(self.count)
            mode = self.random_mode(activity)
            after = self.budgets.overspent_after(self.modes[activity], mode)
            is_shorter: bint = self.durations[mode] <= self.durations[self.modes[activity]]
            if after < overspent or (after == overspent and is_shorter):
                self.set_mode(activity, mode)
                overspent = after
            self.work += 1

    def random_mode(self, activity: i32) -> i32:
        first = self.first_modes[activity]
        return first + cast(i32, self.random.below(self.first_modes[activity + 1] - first))

    def set_mode(self, activity: i32, mode: i32) -> None:
        self.budgets.exchange(self.modes[activity], mode)
        self.modes[activity] = mode

    def build_greedily(self, noise: double) -> i64:
        """Take first the activities with the longest way to go."""
        self.meet_budgets()
        for activity in reversed(range(self.count)):
            tail: i64 = 0
            for link in self.successors[activity]:
                tail = max(tail, self.tails[link.other] + link.lag)
            length = self.durations[self.first_modes[activity]]
            self.tails[activity] = tail + length + cast(i64, noise * length * self.random.fraction() ** 2)
            self.order[activity] = keyed(-self.tails[activity], activity)
        sort(self.order.begin(), self.order.end())
        self.place_all(False, True)
        return self.justify()

    def justify(self) -> i64:
        """Shift everything right, then left again."""
        self.order_by_end(True)
        self.place_all(True, False)
        self.order_by_end(False)
        return self.place_all(False, False)

    def order_by_end(self, backward: bint) -> None:
        """An adopted schedule may overlap two activities that the outline links, so ends are made to rise."""
        for rank in range(self.count):
            activity = rank if backward else self.count - 1 - rank
            key = -self.starts[activity] - self.durations[self.modes[activity]]
            links = address(self.predecessors[activity]) if backward else address(self.successors[activity])
            for link in links[0]:
                key = min(key, self.order[link.other].first)
            self.order[activity] = keyed(key, -activity if backward else activity)
        sort(self.order.begin(), self.order.end())

    def place_all(self, backward: bint, choose_modes: bint) -> i64:
        self.calendar.clear()
        makespan: i64 = -INF
        for entry in self.order:
            activity = abs(entry.second)
            ready = self.ready_time(activity, backward)
            if choose_modes:
                self.choose_mode(activity, ready)
            mode = self.modes[activity]
            self.starts[activity] = self.calendar.earliest_fit(mode, ready)
            self.calendar.reserve(mode, self.starts[activity])
            makespan = max(makespan, self.starts[activity] + self.durations[mode])
        self.work += 2 * self.count + self.calendar.work
        self.calendar.work = 0
        return makespan

    def choose_mode(self, activity: i32, ready: i64) -> None:
        """Of those that the budgets allow, the one that ends first."""
        if self.first_modes[activity + 1] == self.first_modes[activity] + 1:
            return
        best_end: i64 = INF
        for mode in range(self.first_modes[activity], self.first_modes[activity + 1]):
            if self.budgets.overspent_after(self.modes[activity], mode) > self.budgets.overspent():
                continue
            end = self.calendar.earliest_fit(mode, ready) + self.durations[mode]
            if end < best_end:
                best_end = end
                self.set_mode(activity, mode)
