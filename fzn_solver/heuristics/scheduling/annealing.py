"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on a list of activities, for any sum of costs.

The temperature follows a falling share of accepted uphill moves, as in Lam and Delosme, 1988, so it needs no scale.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint, declare, double, nogil
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, log, sort

from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.decoder import Decoder
from fzn_solver.heuristics.scheduling.moves import Moves

HOT_SHARE = declare(double, 0.1)
WARM_SHARE = declare(double, 0.03)
COLD_SHARE = declare(double, 0.003)
STEPS_BETWEEN_SORTS = declare(i64, 20)  # per activity
RESPONSE = declare(double, 0.02)
FIRST_STEPS_PER_ACTIVITY = declare(i64, 100)
GROWTH = declare(double, 2)
JOBS_WORTH_TRYING = declare(double, 1.5)
JOBS_WORTH_MOVING = declare(double, 1.05)  # while they come this near the best


class Annealing:
    """Each cycle cools once, and is longer than the last. It moves either whole jobs or single activities."""

    def __init__(self, outline: Any, random: Random, heat: double = 1, patience: double = 1) -> None:
        self.random = random
        self.heat = heat
        self.decoder = Decoder(outline)
        self.moves = Moves(self.decoder, outline, random)
        self.has_one_order = outline.has_one_order
        self.has_jobs = outline.has_one_order or outline.has_jobs()
        self.penalty, self.tidiness = outline.penalty(), outline.tidiness()
        self.best_cost = self.best_score = self.best_by_jobs = float("inf")
        self.cycle_steps = patience * FIRST_STEPS_PER_ACTIVITY * self.decoder.count
        self.temperature = 1
        priorities, modes = outline.first_priorities(), outline.shortest_modes()
        for by_jobs in sorted({self.has_one_order, self.has_jobs}):
            self.by_jobs = by_jobs
            self.load(priorities, modes)
            if self.best_placed.empty():
                self.keep_as_best()
            self.offer()
        if self.best_by_jobs > JOBS_WORTH_TRYING * self.best_cost:
            self.by_jobs = self.has_one_order
            self.load(priorities, modes)
        self.begin_cycle(HOT_SHARE)

    @property
    def work(self) -> int:
        return self.decoder.work

    @property
    def order(self) -> list[int]:
        return list(self.decoder.order)

    def run(self, work: i64) -> None:
        last_work = self.decoder.work + work
        with nogil:
            while self.decoder.work < last_work:
                self.step()

    def best(self) -> tuple[list[int], list[int]]:
        """The starts, and each activity's mode counted from 0."""
        count = self.decoder.count
        modes = [self.best_placed[k].mode - self.decoder.items[k].first_mode for k in range(count)]
        return [self.best_placed[k].start for k in range(count)], modes

    def adopt(self, starts: list[int], modes: list[int]) -> None:
        """A schedule that was found elsewhere is kept for the next cycle, if it is better here too."""
        order, chosen, waits, by_jobs = (
            self.decoder.order,
            self.decoder.modes,
            self.decoder.waits,
            self.by_jobs,
        )
        self.load_schedule(starts, modes)
        self.offer()
        self.decoder.order, self.decoder.waits, self.by_jobs = order, waits, by_jobs
        for k in range(self.decoder.count):
            self.moves.set_mode(k, chosen[k])
        self.decode_all()

    def hold(self, starts: list[int], modes: list[int]) -> None:
        """Go on from this schedule, and never let the earlier goals cost more than they do in it."""
        self.decoder.most_held = self.best_cost = self.best_score = self.best_by_jobs = float("inf")
        self.load_schedule(starts, modes)
        self.decoder.most_held = self.decoder.placed[self.decoder.order.back()].held
        self.offer()

    def load_schedule(self, starts: list[int], modes: list[int]) -> None:
        self.by_jobs = self.has_one_order
        for k in range(self.decoder.count):
            self.decoder.waits[k] = starts[k] >= self.decoder.items[k].ideal_start
        self.load(starts, modes)

    def load(self, priorities: list[int], modes: list[int]) -> None:
        self.keys.clear()
        for k in range(self.decoder.count):
            self.moves.set_mode(k, self.decoder.items[k].first_mode + modes[k])
            self.keys.push_back(keyed(priorities[k], k))
        self.sort_list()
        self.decode_all()

    def sort_list(self) -> None:
        """By `keys`, as far as predecessors allow. When jobs move, each goes by its earliest activity."""
        count, movable = self.decoder.count, self.moves.movable
        self.job_keys.assign(count, keyed(INF, 0))
        for k in range(movable):
            for link in self.decoder.predecessors[k]:
                self.keys[k].first = max(self.keys[k].first, self.keys[link.other].first)
            job = self.decoder.items[k].job
            self.job_keys[job] = keyed(min(self.job_keys[job].first, self.keys[k].first), job)
        if self.by_jobs:
            self.rank_jobs()
        sort(self.keys.begin(), self.keys.begin() + movable)
        self.decoder.order.resize(count)
        for k in range(count):
            self.decoder.order[k] = self.keys[k].second

    def rank_jobs(self) -> None:
        sort(self.job_keys.begin(), self.job_keys.end())
        self.ranks.resize(self.decoder.count)
        for rank in range(self.decoder.count):
            if self.job_keys[rank].first < INF:
                self.ranks[self.job_keys[rank].second] = rank
        for k in range(self.moves.movable):
            self.keys[k].first = self.ranks[self.decoder.items[k].job]

    def decode_all(self) -> None:
        self.moves.take_order()
        self.score = self.decode(0, 1e300)
        self.kept = self.decoder.placed

    def decode(self, first: i32, limit: double) -> double:
        """The score of the list. Since no cost is negative, this can stop as soon as it is past the limit."""
        steps: i64 = 0
        overspent = score = self.penalty * self.moves.budgets.overspent()
        self.began = self.reached = position = first if score > limit else self.decoder.untied_from(first)
        if score <= limit:
            self.decoder.rewind(position)
        while position < self.decoder.count and score <= limit:
            following = self.decoder.place(position)
            if following > position:
                placement = address(self.decoder.placed[self.decoder.order[position]])
                score = overspent + placement.cost + self.penalty * placement.violation
            self.reached, position = max(self.reached, position + 1), following
            steps += 1
        self.decoder.work += 3 + steps // 2
        return score if score > limit else score + self.tidiness * self.untidiness()

    def untidiness(self) -> double:
        """How late the machines finish, or else the activities. It gives the plateaus of a cost a slope."""
        if self.decoder.has_loads:
            return self.decoder.placed[self.decoder.order.back()].ends / self.decoder.count
        total: double = 0
        for machine in self.decoder.machines:
            total += max(machine.free, 0)
        return total / self.decoder.machine_count

    def step(self) -> None:
        self.moves.begin()
        if self.by_jobs:
            self.moves.move_jobs()
        else:
            self.moves.move_tasks()
        self.decoder.work += 1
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
        if self.steps % (STEPS_BETWEEN_SORTS * self.decoder.count) == 0 and not (
            self.by_jobs or self.decoder.has_cycles
        ):
            self.sort_by_start()
        if self.share < COLD_SHARE:
            self.end_cycle()

    def sort_by_start(self) -> None:
        """So that what is near in the list is near in time."""
        time: i64 = -INF
        for activity in self.decoder.order:
            placement = address(self.decoder.placed[activity])
            time = time if self.decoder.ways[placement.mode].is_absent else placement.start
            self.keys[activity] = keyed(time, activity)
        self.sort_list()
        self.decode_all()

    def adapt_temperature(self, is_accepted: bint) -> None:
        factor = 1 - RESPONSE * (1 - self.share) if is_accepted else 1 + RESPONSE * self.share
        self.temperature = min(max(self.temperature * factor, 1e-3), 1e15)

    def settle(self, is_kept: bint) -> None:
        for position in range(self.began, self.reached):
            activity = self.decoder.order[position]
            if is_kept:
                self.kept[activity] = self.decoder.placed[activity]
            else:
                self.decoder.placed[activity] = self.kept[activity]
        if is_kept:
            self.moves.keep()
        else:
            self.moves.take_back()

    def offer(self) -> None:
        last = address(self.decoder.placed[self.decoder.order.back()])
        if last.cost > max(self.best_cost, self.best_by_jobs if self.by_jobs else 0):
            return
        if last.violation > 0 or self.moves.budgets.overspent() > 0:
            return
        if self.by_jobs:
            self.best_by_jobs = min(self.best_by_jobs, last.cost)
        if last.cost < self.best_cost or (last.cost == self.best_cost and self.score < self.best_score):
            self.best_cost, self.best_score = last.cost, self.score
            self.keep_as_best()

    def keep_as_best(self) -> None:
        self.best_placed, self.best_order = self.decoder.placed, self.decoder.order
        self.best_waits = self.decoder.waits

    def begin_cycle(self, share: double) -> None:
        self.share = share
        self.cooling = (COLD_SHARE / share) ** (1.0 / self.cycle_steps)

    def end_cycle(self) -> None:
        """The next starts from the best schedule, if there is one."""
        was_by_jobs = self.by_jobs
        jobs_pay: bint = self.has_jobs and self.best_by_jobs <= JOBS_WORTH_MOVING * self.best_cost
        self.by_jobs = self.has_one_order or (jobs_pay and not was_by_jobs)
        if self.by_jobs or not jobs_pay:
            self.cycle_steps = min(GROWTH * self.cycle_steps, 1e12)
        if self.best_cost < 1e300:
            self.resume_from_best()
        else:  # jobs can move only if the list has each one's activities together
            self.sort_by_start()
        self.begin_cycle(WARM_SHARE if was_by_jobs and not self.by_jobs else self.heat * HOT_SHARE)

    def resume_from_best(self) -> None:
        self.decoder.waits = self.best_waits
        self.keys.resize(self.decoder.count)
        for position in range(self.decoder.count):
            activity = self.best_order[position]
            self.keys[activity] = keyed(
                position if self.by_jobs else self.best_placed[activity].start, activity
            )
            self.moves.set_mode(activity, self.best_placed[activity].mode)
        self.sort_list()
        self.decode_all()
