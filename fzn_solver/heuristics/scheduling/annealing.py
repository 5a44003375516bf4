"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on a list of activities, for any sum of costs.

The temperature follows a falling share of accepted uphill moves, as in Lam and Delosme, 1988, so it needs no scale.
"""

from __future__ import annotations

from cython import address, bint, declare, double, nogil
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, log, sort

from fzn_solver.heuristics.instance import Instance, Solution
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling import priorities
from fzn_solver.heuristics.scheduling.compiled import CompiledInstance
from fzn_solver.heuristics.scheduling.list_scheduler import ListScheduler
from fzn_solver.heuristics.scheduling.moves import Moves
from fzn_solver.heuristics.scheduling.profile import LoadProfile

STEPS_BETWEEN_SORTS = declare(i64, 20)  # per activity
RESPONSE = declare(double, 0.02)  # of the temperature to one uphill move
JOBS_WORTH_TRYING = declare(double, 1.5)  # if their first list comes this near the best
JOBS_WORTH_MOVING = declare(double, 1.05)  # while they come this near the best
PENALTY = 10.0  # of a unit of violation, against the steepest cost on every activity that has one
TIDINESS_OF_A_SUM = 0.003  # a sum of costs has a slope of its own


class Annealing:
    """Each cycle cools once, and is longer than the last. It moves either whole jobs or single activities."""

    def __init__(self, instance: Instance, random: Random, params: HeuristicParams) -> None:
        own, queued = params.annealing, set(instance.queued)
        self.random = random
        self.data = CompiledInstance(instance, True)
        self.scheduler = ListScheduler(instance, self.data, LoadProfile(instance, queued), queued)
        self.moves = Moves(self.scheduler, instance, random, own)
        self.has_one_order, self.holds_goals = instance.has_one_order, instance.holds_goals
        self.has_jobs = instance.has_one_order or instance.has_jobs()
        steepest, costly = priorities.steepest_cost(instance), len(instance.time_costs())
        self.penalty = PENALTY * steepest * max(1, costly)
        self.tidiness = steepest * (1.0 if costly == 1 else TIDINESS_OF_A_SUM)
        self.hot, self.warm, self.cold = own.heat * own.hot, own.warm, own.cold
        self.cycle_steps = own.first_cycle * self.data.count
        self.temperature = 1
        self.start_from(Solution(priorities.urgencies(instance), priorities.shortest_modes(instance)))
        self.begin_cycle(own.hot)

    def start_from(self, first: Solution) -> None:
        """Load the first list by activities and by jobs, and go on by jobs unless that is far worse."""
        self.least_cost = self.best_score = self.best_by_jobs = float("inf")
        for by_jobs in sorted({self.has_one_order, self.has_jobs}):
            self.by_jobs = by_jobs
            self.load(first)
            if self.best_placed.empty():
                self.keep_as_best()
            self.offer()
        if self.best_by_jobs > JOBS_WORTH_TRYING * self.least_cost:
            self.by_jobs = self.has_one_order
            self.load(first)

    @property
    def order(self) -> list[int]:
        return list(self.scheduler.order)

    def run(self, work: i64) -> int:
        began = self.scheduler.total_work()
        with nogil:
            while self.scheduler.total_work() < began + work:
                self.step()
        return self.scheduler.total_work() - began

    def best_cost(self) -> float:
        return self.least_cost

    def best(self) -> Solution:
        count = self.data.count
        modes = [self.best_placed[k].mode - self.data.activities[k].first_mode for k in range(count)]
        return Solution([self.best_placed[k].start for k in range(count)], modes)

    def shared_population(self) -> None:
        return None

    def adopt(self, solution: Solution) -> None:
        """Keep a solution for the next cycle, if it is better here too."""
        if self.holds_goals:
            self.hold(solution)
            return
        order, modes, waits = self.scheduler.order, self.scheduler.modes, self.scheduler.waits
        by_jobs = self.by_jobs
        self.load_schedule(solution)
        self.offer()
        self.scheduler.order, self.scheduler.waits, self.by_jobs = order, waits, by_jobs
        for k in range(self.data.count):
            self.moves.set_mode(k, modes[k])
        self.decode_all()

    def hold(self, solution: Solution) -> None:
        """Go on from a solution, and never let the earlier goals cost more than they do in it."""
        self.scheduler.most_held = self.least_cost = self.best_score = self.best_by_jobs = float("inf")
        self.load_schedule(solution)
        self.scheduler.most_held = self.scheduler.placed[self.scheduler.order.back()].held
        self.offer()

    def load_schedule(self, solution: Solution) -> None:
        self.by_jobs = self.has_one_order
        for k in range(self.data.count):
            self.scheduler.waits[k] = solution.starts[k] >= self.data.activities[k].ideal_start
        self.load(solution)

    def load(self, solution: Solution) -> None:
        """List the activities by their starts, which need only be priorities, and decode the list."""
        starts, modes = solution
        self.keys.clear()
        for k in range(self.data.count):
            self.moves.set_mode(k, self.data.activities[k].first_mode + modes[k])
            self.keys.push_back(keyed(starts[k], k))
        self.sort_list()
        self.decode_all()

    def sort_list(self) -> None:
        """Sort the list by `keys`, as far as predecessors allow. When jobs move, each goes by its earliest activity."""
        count, movable = self.data.count, self.moves.movable
        self.job_keys.assign(count, keyed(INF, 0))
        for k in range(movable):
            for link in self.data.predecessors[k]:
                self.keys[k].first = max(self.keys[k].first, self.keys[link.other].first)
            job = self.data.activities[k].job
            self.job_keys[job] = keyed(min(self.job_keys[job].first, self.keys[k].first), job)
        if self.by_jobs:
            self.rank_jobs()
        sort(self.keys.begin(), self.keys.begin() + movable)
        self.scheduler.order.resize(count)
        for k in range(count):
            self.scheduler.order[k] = self.keys[k].second

    def rank_jobs(self) -> None:
        sort(self.job_keys.begin(), self.job_keys.end())
        self.ranks.resize(self.data.count)
        for rank in range(self.data.count):
            if self.job_keys[rank].first < INF:
                self.ranks[self.job_keys[rank].second] = rank
        for k in range(self.moves.movable):
            self.keys[k].first = self.ranks[self.data.activities[k].job]

    def decode_all(self) -> None:
        self.moves.take_order()
        self.score = self.decode(0, 1e300)
        self.kept = self.scheduler.placed

    def decode(self, first: i32, limit: double) -> double:
        """Return the list's score. Since no cost is negative, this stops as soon as it is past the limit."""
        steps: i64 = 0
        overspent = score = self.penalty * self.moves.budgets.overspent()
        self.began = self.reached = position = first if score > limit else self.scheduler.untied_from(first)
        if score <= limit:
            self.scheduler.rewind(position)
        while position < self.data.count and score <= limit:
            following = self.scheduler.place(position)
            if following > position:
                placement = address(self.scheduler.placed[self.scheduler.order[position]])
                score = overspent + placement.cost + self.penalty * placement.violation
            self.reached, position = max(self.reached, position + 1), following
            steps += 1
        self.scheduler.work += 3 + steps // 2
        return score if score > limit else score + self.tidiness * self.untidiness()

    def untidiness(self) -> double:
        """Return how late the machines finish, or else the activities. That gives the plateaus of a cost a slope."""
        if self.scheduler.has_loads:
            return self.scheduler.placed[self.scheduler.order.back()].ends / self.data.count
        total: double = 0
        for machine in self.scheduler.machines:
            total += max(machine.free, 0)
        return total / self.scheduler.machine_count

    def step(self) -> None:
        self.moves.begin()
        if self.by_jobs:
            self.moves.move_jobs()
        else:
            self.moves.move_tasks()
        self.scheduler.work += 1
        if not self.moves.matters():
            self.moves.take_back()
        else:
            limit = self.score - self.temperature * log(1 - self.random.fraction())
            score = self.decode(self.moves.first, limit)
            if score > self.score:
                self.adapt_temperature(score <= limit)
            self.settle(score <= limit)
            if score <= limit:
                self.score = score
                self.offer()
        self.share *= self.cooling
        self.steps += 1
        if self.steps % (STEPS_BETWEEN_SORTS * self.data.count) == 0 and not (
            self.by_jobs or self.data.has_cycles
        ):
            self.sort_by_start()
        if self.share < self.cold:
            self.end_cycle()

    def sort_by_start(self) -> None:
        """Sort the list, so that what is near in it is near in time."""
        time: i64 = -INF
        for activity in self.scheduler.order:
            placement = address(self.scheduler.placed[activity])
            time = time if self.data.modes[placement.mode].is_absent else placement.start
            self.keys[activity] = keyed(time, activity)
        self.sort_list()
        self.decode_all()

    def adapt_temperature(self, is_accepted: bint) -> None:
        factor = 1 - RESPONSE * (1 - self.share) if is_accepted else 1 + RESPONSE * self.share
        self.temperature = min(max(self.temperature * factor, 1e-3), 1e15)

    def settle(self, is_kept: bint) -> None:
        for position in range(self.began, self.reached):
            activity = self.scheduler.order[position]
            if is_kept:
                self.kept[activity] = self.scheduler.placed[activity]
            else:
                self.scheduler.placed[activity] = self.kept[activity]
        if is_kept:
            self.moves.keep()
        else:
            self.moves.take_back()

    def offer(self) -> None:
        last = address(self.scheduler.placed[self.scheduler.order.back()])
        if last.cost > max(self.least_cost, self.best_by_jobs if self.by_jobs else 0):
            return
        if last.violation > 0 or self.moves.budgets.overspent() > 0:
            return
        if self.by_jobs:
            self.best_by_jobs = min(self.best_by_jobs, last.cost)
        if last.cost < self.least_cost or (last.cost == self.least_cost and self.score < self.best_score):
            self.least_cost, self.best_score = last.cost, self.score
            self.keep_as_best()

    def keep_as_best(self) -> None:
        self.best_placed, self.best_order = self.scheduler.placed, self.scheduler.order
        self.best_waits = self.scheduler.waits

    def begin_cycle(self, share: double) -> None:
        self.share = share
        self.cooling = (self.cold / share) ** (1.0 / self.cycle_steps)

    def end_cycle(self) -> None:
        """Begin the next cycle, from the best schedule if there is one."""
        was_by_jobs = self.by_jobs
        jobs_pay: bint = self.has_jobs and self.best_by_jobs <= JOBS_WORTH_MOVING * self.least_cost
        self.by_jobs = self.has_one_order or (jobs_pay and not was_by_jobs)
        if self.by_jobs or not jobs_pay:
            self.cycle_steps = min(2 * self.cycle_steps, 1e12)
        if self.least_cost < 1e300:
            self.resume_from_best()
        else:  # jobs can move only if the list has each one's activities together
            self.sort_by_start()
        self.begin_cycle(self.warm if was_by_jobs and not self.by_jobs else self.hot)

    def resume_from_best(self) -> None:
        self.scheduler.waits = self.best_waits
        self.keys.resize(self.data.count)
        for position in range(self.data.count):
            activity = self.best_order[position]
            self.keys[activity] = keyed(
                position if self.by_jobs else self.best_placed[activity].start, activity
            )
            self.moves.set_mode(activity, self.best_placed[activity].mode)
        self.sort_list()
        self.decode_all()
