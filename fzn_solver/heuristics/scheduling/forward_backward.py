"""List scheduling by a priority rule, with forward-backward improvement.

See Valls, Ballestín and Quintanilla, Justification and RCPSP: a technique that pays, 2005.
"""

from __future__ import annotations

from cython import address, bint, cast, declare, double
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, sort

from fzn_solver.heuristics.instance import Instance, Solution
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.budgets import Budgets
from fzn_solver.heuristics.scheduling.list_scheduler import ListScheduler
from fzn_solver.heuristics.scheduling.makespan import MakespanHeuristic
from fzn_solver.heuristics.scheduling.packed_profile import PackedProfile, can_be_packed
from fzn_solver.heuristics.scheduling.profile import LoadProfile

TRIES_PER_ACTIVITY = declare(i32, 50)  # to meet the budgets


class ForwardBackward(MakespanHeuristic):
    """Each step builds one schedule, and justifies it."""

    def __init__(self, instance: Instance, random: Random, params: HeuristicParams) -> None:
        super().__init__(instance, random)
        is_packed = params.genetic.packs_loads and can_be_packed(instance)
        profile = PackedProfile(instance) if is_packed else LoadProfile(instance, ())
        self.scheduler = ListScheduler(instance, self.data, profile, ())
        self.budgets = Budgets(instance)
        self.order.resize(self.count)
        self.tails.resize(self.count)

    def step(self) -> None:
        self.offer(self.build_greedily(0))

    def mend(self, solution: Solution) -> None:
        """Justify a schedule that need not be feasible, and keep it if it is the best."""
        self.take(solution)
        self.offer(self.justify())

    def meet_budgets(self) -> None:
        """Change modes at random, as long as that overspends no more, until nothing is overspent."""
        self.budgets.tally(address(self.modes))
        overspent = self.budgets.overspent()
        for _ in range(TRIES_PER_ACTIVITY * self.count):
            if overspent == 0:
                return
            activity: i32 = self.random.below(self.count)
            old, new = self.modes[activity], self.data.random_mode(activity, self.random)
            after = self.budgets.overspent_after(old, new)
            is_shorter: bint = self.data.modes[new].duration <= self.data.modes[old].duration
            if after < overspent or (after == overspent and is_shorter):
                self.set_mode(activity, new)
                overspent = after
            self.work += 1

    def set_mode(self, activity: i32, mode: i32) -> None:
        self.budgets.exchange(self.modes[activity], mode)
        self.modes[activity] = mode

    def build_greedily(self, noise: double) -> i64:
        """Schedule first the activities with the longest way to go, and return the makespan."""
        self.meet_budgets()
        for activity in reversed(range(self.count)):
            tail: i64 = 0
            for link in self.data.successors[activity]:
                tail = max(tail, self.tails[link.other] + link.lag)
            length = self.data.modes[self.data.activities[activity].first_mode].duration
            self.tails[activity] = tail + length + cast(i64, noise * length * self.random.fraction() ** 2)
            self.order[activity] = keyed(-self.tails[activity], activity)
        sort(self.order.begin(), self.order.end())
        self.place_all(False, True)
        return self.justify()

    def justify(self) -> i64:
        """Shift everything right, then left again, and return the makespan."""
        self.order_by_end(True)
        self.place_all(True, False)
        self.order_by_end(False)
        return self.place_all(False, False)

    def order_by_end(self, backward: bint) -> None:
        """List the last to end first. An adopted schedule may break a precedence, but the list never does."""
        links = address(self.data.predecessors) if backward else address(self.data.successors)
        for rank in range(self.count):
            activity = rank if backward else self.count - 1 - rank
            key = -self.starts[activity] - self.data.modes[self.modes[activity]].duration
            for link in links[0][activity]:
                key = min(key, self.order[link.other].first)
            self.order[activity] = keyed(key, -activity if backward else activity)
        sort(self.order.begin(), self.order.end())

    def place_all(self, backward: bint, choose_modes: bint) -> i64:
        began = self.scheduler.total_work()
        self.scheduler.is_mirrored = backward
        self.scheduler.rewind(0)
        makespan: i64 = -INF
        for entry in self.order:
            activity = abs(entry.second)
            if choose_modes and self.data.activities[activity].mode_count > 1:
                self.choose_mode(activity)
            self.scheduler.fit(activity, self.modes[activity])
            self.scheduler.reserve(activity, 1)
            self.starts[activity] = self.scheduler.placed[activity].start
            makespan = max(makespan, self.scheduler.placed[activity].end)
        self.work += 2 * self.count + self.scheduler.total_work() - began
        return makespan

    def choose_mode(self, activity: i32) -> None:
        """Take the mode that ends first, among those that the budgets allow."""
        record = address(self.data.activities[activity])
        best_end: i64 = INF
        mode: i32
        for mode in range(record.first_mode, record.first_mode + record.mode_count):
            if self.budgets.overspent_after(self.modes[activity], mode) <= self.budgets.overspent():
                self.scheduler.fit(activity, mode)
                if self.scheduler.placed[activity].end < best_end:
                    best_end = self.scheduler.placed[activity].end
                    self.set_mode(activity, mode)
