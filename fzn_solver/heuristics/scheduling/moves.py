"""Small changes to a list scheduler's list and modes, which can be kept or taken back."""

from __future__ import annotations

from cython import address, bint, cast, declare, double
from cython.cimports.fzn_solver.heuristics.scheduling.records import NONE
from cython.cimports.fzn_solver.native import i32, keyed

from fzn_solver.heuristics.instance import Instance
from fzn_solver.heuristics.params import AnnealingParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.budgets import Budgets
from fzn_solver.heuristics.scheduling.insertion import Insertion
from fzn_solver.heuristics.scheduling.list_scheduler import ListScheduler

# A move of jobs draws one number. Below the first of these it changes a choice, and else it moves a job.
# Above the second it may take the next jobs along, and above the third it exchanges them with another.
JOB_CHOICES = declare(double, 0.3)
JOB_RUNS = declare(double, 0.6)
JOB_EXCHANGES = declare(double, 0.8)


class Moves:
    """The list ends with the milestones that no task follows, and those never move."""

    def __init__(
        self, scheduler: ListScheduler, instance: Instance, random: Random, params: AnnealingParams
    ) -> None:
        self.data = scheduler.data
        self.scheduler = scheduler
        self.random = random
        self.movable = instance.movable_count()
        for number, activity in enumerate(instance.activities):
            if len(activity.modes) > 1 or activity.ideal_start > activity.release:
                self.flexible.push_back(number)
        self.budgets = Budgets(instance)
        self.budgets.tally(address(scheduler.modes))
        self.marks.resize(self.data.count, 0)
        self.machine_marks.resize(scheduler.machines.size(), 0)
        self.insertion = Insertion(scheduler, random)
        self.has_machines = bool(instance.queued)
        can_insert = self.has_machines and (any(instance.setups) or not self.flexible.empty())
        self.insertion_share = params.insertions if can_insert else 0
        self.choice_share = params.choices

    def set_mode(self, activity: i32, mode: i32) -> None:
        self.budgets.exchange(self.scheduler.modes[activity], mode)
        self.scheduler.modes[activity] = mode

    def begin(self) -> None:
        self.first, self.last, self.toggled = self.data.count, 0, NONE
        self.changed.clear()
        self.has_overtaken = self.scheduler.has_loads

    def touch(self, first: i32, last: i32) -> None:
        self.first, self.last = min(self.first, first), max(self.last, last)

    def matters(self) -> bint:
        """Return whether the schedule may differ. A change of the list alone can leave each machine's order."""
        return self.first < self.last and (
            self.has_overtaken or not self.changed.empty() or self.toggled != NONE
        )

    def keep(self) -> None:
        for position in range(self.first, self.last):
            self.kept[position] = self.scheduler.order[position]

    def take_back(self) -> None:
        for position in range(self.first, self.last):
            self.put(position, self.kept[position])
        for k in reversed(range(self.changed.size())):
            self.set_mode(self.changed[k].second, self.changed[k].first)
        if self.toggled != NONE:
            self.scheduler.waits[self.toggled] = not self.scheduler.waits[self.toggled]

    def take_order(self) -> None:
        """Note that the scheduler's list has been replaced."""
        self.kept = self.scheduler.order
        for position in range(self.data.count):
            self.scheduler.positions[self.kept[position]] = position

    def put(self, position: i32, activity: i32) -> None:
        self.scheduler.order[position], self.scheduler.positions[activity] = activity, position

    def move_tasks(self) -> None:
        if self.scheduler.placed[self.scheduler.order.back()].violation > 0 and self.random.below(4) > 0:
            self.hurry_a_late_one()
        elif self.random.fraction() < self.insertion_share:
            self.refit_a_chain()
        elif not self.flexible.empty() and self.random.fraction() < self.choice_share:
            self.change_choices(True)
        elif self.random.below(2):
            self.exchange(self.scheduler.order[self.random.below(self.movable)])
        else:
            self.shift_nearby(self.scheduler.order[self.random.below(self.movable)])

    def hurry_a_late_one(self) -> None:
        """Move up the first activity that has a violation, or else move down one that comes before it."""
        position: i32 = 0
        while self.scheduler.placed[self.scheduler.order[position]].violation == 0:
            position += 1
        position = min(position, self.movable - 1)
        earlier = max(position - abs(self.near(position) - position), 0)
        if self.random.below(2):
            self.shift(self.scheduler.order[position], earlier)
        else:
            self.shift(self.scheduler.order[earlier], position)

    def refit_a_chain(self) -> None:
        """Put an activity where it fits well. Perhaps another then has to leave that machine, and so on."""
        activity = self.scheduler.order[self.random.below(self.movable)]
        while activity != NONE:
            self.insertion.find(activity, self.movable)
            mode, position = self.insertion.mode, self.insertion.position
            if mode == NONE:
                return
            self.choose(activity, mode - self.data.activities[activity].first_mode)
            self.shift(activity, position - (position > self.scheduler.positions[activity]))
            activity = self.other_on_its_machine(activity) if self.random.below(5) < 3 else NONE

    def other_on_its_machine(self, activity: i32) -> i32:
        machine = self.machine_of(self.scheduler.modes[activity])
        for _ in range(4 * self.machine_marks.size()):
            other = self.scheduler.order[self.near(self.scheduler.positions[activity])]
            if other != activity and self.machine_of(self.scheduler.modes[other]) == machine:
                return other
        return NONE

    def move_jobs(self) -> None:
        """Move whole jobs, in a list that has each job's activities together."""
        roll = self.random.fraction()
        if roll < JOB_CHOICES and not self.flexible.empty():
            self.change_choices(False)
            return
        begin = self.job_start(self.random.below(self.movable))
        end, other = self.job_end(begin), self.job_start(self.random.below(self.movable))
        while roll > JOB_RUNS and end < self.movable and self.random.below(2):
            end = self.job_end(end)
        if other < begin:
            size = self.job_end(other) - other
            self.rotate(other, begin, end)
            if roll > JOB_EXCHANGES:
                self.rotate(other + end - begin, other + end - begin + size, end)
        elif other >= end:
            self.rotate(begin, end, self.job_end(other))

    def job_start(self, position: i32) -> i32:
        job = self.job_at(position)
        while position > 0 and self.job_at(position - 1) == job:
            position -= 1
        return position

    def job_end(self, position: i32) -> i32:
        job = self.job_at(position)
        while position < self.movable and self.job_at(position) == job:
            position += 1
        return position

    def job_at(self, position: i32) -> i32:
        return self.data.activities[self.scheduler.order[position]].job

    def rotate(self, first: i32, middle: i32, last: i32) -> None:
        """Swap two neighbouring parts of the list."""
        self.touch(first, last)
        self.has_overtaken = True
        self.others.clear()
        for position in range(first, middle):
            self.others.push_back(self.scheduler.order[position])
        for position in range(middle, last):
            self.put(first + position - middle, self.scheduler.order[position])
        for k in range(self.others.size()):
            self.put(first + last - middle + k, self.others[k])

    def change_choices(self, may_shift: bint) -> None:
        """Change a mode or a wait, or two, since a budget may allow one change only along with another."""
        count: i32 = 1 if self.budgets.spare.empty() else 1 + self.random.below(2)
        for _ in range(count):
            activity = self.flexible[self.random.below(self.flexible.size())]
            record = address(self.data.activities[activity])
            if (
                record.ideal_start > record.release
                and self.toggled == NONE
                and self.random.below(record.mode_count) == 0
            ):
                self.toggled, self.scheduler.waits[activity] = activity, not self.scheduler.waits[activity]
                self.touch(self.scheduler.positions[activity], self.scheduler.positions[activity] + 1)
            elif record.mode_count > 1:
                self.choose(activity, self.other_mode(activity))
            if may_shift and self.random.below(4) > 0:
                self.shift_nearby(activity)

    def other_mode(self, activity: i32) -> i32:
        """Return the shorter of two other modes at random, counted from 0."""
        record = address(self.data.activities[activity])
        own = self.scheduler.modes[activity] - record.first_mode
        a: i32 = (own + 1 + self.random.below(record.mode_count - 1)) % record.mode_count
        b: i32 = (own + 1 + self.random.below(record.mode_count - 1)) % record.mode_count
        modes = address(self.data.modes[record.first_mode])
        return a if modes[a].duration <= modes[b].duration else b

    def choose(self, activity: i32, choice: i32) -> None:
        peer = activity
        while True:
            self.changed.push_back(keyed(self.scheduler.modes[peer], peer))
            self.set_mode(peer, self.data.activities[peer].first_mode + choice)
            self.touch(self.scheduler.positions[peer], self.scheduler.positions[peer] + 1)
            peer = self.data.activities[peer].next_peer
            if peer == activity:
                return

    def exchange(self, activity: i32) -> None:
        """Swap places with a nearby activity, and machines too if each can use the other's."""
        position = self.scheduler.positions[activity]
        other = self.scheduler.order[self.near(position)]
        own, theirs = (
            self.machine_of(self.scheduler.modes[activity]),
            self.machine_of(self.scheduler.modes[other]),
        )
        a, b = self.choice_on(activity, theirs), self.choice_on(other, own)
        if own != theirs and a != NONE and b != NONE:
            self.choose(activity, a)
            self.choose(other, b)
        self.shift(activity, self.scheduler.positions[other])
        self.shift(other, position)

    def machine_of(self, mode: i32) -> i32:
        return NONE if self.scheduler.queues[mode].empty() else self.scheduler.queues[mode][0].resource

    def choice_on(self, activity: i32, machine: i32) -> i32:
        record = address(self.data.activities[activity])
        for choice in range(record.mode_count):
            if self.machine_of(record.first_mode + choice) == machine:
                return choice
        return NONE

    def near(self, position: i32) -> i32:
        """Return any position, but a near one more often."""
        reach = 1 + cast(i32, self.movable * self.random.fraction() * self.random.fraction())
        low, high = max(position - reach, 0), min(position + reach + 1, self.movable)
        return low + cast(i32, self.random.below(high - low))

    def shift_nearby(self, activity: i32) -> None:
        if self.scheduler.positions[activity] < self.movable:
            self.shift(activity, self.near(self.scheduler.positions[activity]))

    def shift(self, activity: i32, target: i32) -> None:
        """Move an activity to a position, and drag along whatever must stay on that side of it.

        Mostly that includes what keeps the order on the other machines as it is.
        """
        source = self.scheduler.positions[activity]
        step: i32 = 1 if target > source else -1
        keeps_orders: bint = self.has_machines and self.random.below(8) > 0
        self.touch(min(source, target), max(source, target) + 1)
        self.mark += 1
        self.marks[activity] = self.mark
        self.others.clear()
        own = self.machine_of(self.scheduler.modes[activity])
        self.has_overtaken |= (
            not keeps_orders or self.scheduler.queues[self.scheduler.modes[activity]].size() > 1
        )
        free, position = source, source
        while position != target + step:
            other = self.scheduler.order[position]
            machine = self.machine_of(self.scheduler.modes[other])
            if self.marks[other] == self.mark or (
                machine != NONE and self.machine_marks[machine] == self.mark
            ):
                self.others.push_back(other)
                self.mark_neighbours(other, step)
                if keeps_orders and machine != NONE and other != activity:
                    self.machine_marks[machine] = self.mark
            else:
                self.has_overtaken |= machine == own
                self.put(free, other)
                free += step
            position += step
        for other in self.others:
            self.put(free, other)
            free += step

    def mark_neighbours(self, activity: i32, step: i32) -> None:
        links = (
            address(self.data.successors[activity]) if step > 0 else address(self.data.predecessors[activity])
        )
        for link in links[0]:
            self.marks[link.other] = self.mark
