"""Small changes to a decoder's list and modes, which can be kept or taken back."""

from __future__ import annotations

from typing import Any

from cython import address, bint, cast, declare, double
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import i32, keyed

from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.budgets import Budgets
from fzn_solver.heuristics.scheduling.decoder import Decoder
from fzn_solver.heuristics.scheduling.insertion import Insertion

FITTING_SHARE = declare(double, 0.5)
CRITICAL_SHARE = declare(double, 0.3)


class Moves:
    """The list ends with the milestones that no task follows, and those never move."""

    def __init__(self, decoder: Decoder, outline: Any, random: Random) -> None:
        self.decoder = decoder
        self.random = random
        self.movable = outline.movable_count()
        for number, activity in enumerate(outline.activities):
            if len(activity.modes) > 1 or activity.ideal_start > activity.release:
                self.flexible.push_back(number)
            if activity.costs:
                self.costly.push_back(number)
        self.budgets = Budgets(outline)
        self.budgets.tally(address(decoder.modes))
        self.marks.resize(decoder.count, 0)
        self.machine_marks.resize(decoder.machines.size(), 0)
        self.insertion = Insertion(decoder, random)
        self.has_machines = any(outline.is_machine)
        self.fitting = (
            FITTING_SHARE if self.has_machines and (any(outline.setups) or not self.flexible.empty()) else 0
        )

    def set_mode(self, activity: i32, mode: i32) -> None:
        self.budgets.exchange(self.decoder.modes[activity], mode)
        self.decoder.modes[activity] = mode

    def begin(self) -> None:
        self.first, self.last, self.toggled = self.decoder.count, 0, NONE
        self.changed.clear()
        self.has_overtaken = self.decoder.has_loads

    def touch(self, first: i32, last: i32) -> None:
        self.first, self.last = min(self.first, first), max(self.last, last)

    def matters(self) -> bint:
        """A change of the list alone may leave every machine's order as it was."""
        return self.first < self.last and (
            self.has_overtaken or not self.changed.empty() or self.toggled != NONE
        )

    def keep(self) -> None:
        for position in range(self.first, self.last):
            self.kept[position] = self.decoder.order[position]

    def take_back(self) -> None:
        for position in range(self.first, self.last):
            self.put(position, self.kept[position])
        for k in reversed(range(self.changed.size())):
            self.set_mode(self.changed[k].second, self.changed[k].first)
        if self.toggled != NONE:
            self.decoder.waits[self.toggled] = not self.decoder.waits[self.toggled]

    def take_order(self) -> None:
        """After the decoder's list has been replaced."""
        self.kept = self.decoder.order
        for position in range(self.decoder.count):
            self.decoder.positions[self.kept[position]] = position

    def put(self, position: i32, activity: i32) -> None:
        self.decoder.order[position], self.decoder.positions[activity] = activity, position

    def move_tasks(self) -> None:
        roll = self.random.fraction()
        if self.decoder.placed[self.decoder.order.back()].violation > 0 and self.random.below(4) > 0:
            self.hurry_a_late_one()
        elif self.random.fraction() < self.fitting:
            self.refit_a_chain()
        elif roll < 0.35 and not self.flexible.empty():
            self.change_choices(True)
        elif roll > 1 - CRITICAL_SHARE and self.shorten_a_critical_path():
            return
        elif self.random.below(2):
            self.exchange(self.decoder.order[self.random.below(self.movable)])
        else:
            self.shift_nearby(self.decoder.order[self.random.below(self.movable)])

    def hurry_a_late_one(self) -> None:
        """Move up the first activity that has a violation, or else move down one that comes before it."""
        position: i32 = 0
        while self.decoder.placed[self.decoder.order[position]].violation == 0:
            position += 1
        position = min(position, self.movable - 1)
        earlier = max(position - abs(self.near(position) - position), 0)
        if self.random.below(2):
            self.shift(self.decoder.order[position], earlier)
        else:
            self.shift(self.decoder.order[earlier], position)

    def refit_a_chain(self) -> None:
        """Put an activity where it fits well. Perhaps another then has to leave that machine, and so on."""
        activity = self.decoder.order[self.random.below(self.movable)]
        while activity != NONE:
            self.insertion.find(activity, self.movable)
            mode, position = self.insertion.mode, self.insertion.position
            if mode == NONE:
                return
            self.choose(activity, mode - self.decoder.items[activity].first_mode)
            self.shift(activity, position - (position > self.decoder.positions[activity]))
            activity = self.other_on_its_machine(activity) if self.random.below(5) < 3 else NONE

    def other_on_its_machine(self, activity: i32) -> i32:
        machine = self.machine_of(self.decoder.modes[activity])
        for _ in range(4 * self.machine_marks.size()):
            other = self.decoder.order[self.near(self.decoder.positions[activity])]
            if other != activity and self.machine_of(self.decoder.modes[other]) == machine:
                return other
        return NONE

    def move_jobs(self) -> None:
        """For a list that has each job's activities together."""
        roll = self.random.fraction()
        if roll < 0.3 and not self.flexible.empty():
            self.change_choices(False)
            return
        begin = self.job_start(self.random.below(self.movable))
        end, other = self.job_end(begin), self.job_start(self.random.below(self.movable))
        while roll > 0.6 and end < self.movable and self.random.below(2):
            end = self.job_end(end)
        if other < begin:
            size = self.job_end(other) - other
            self.rotate(other, begin, end)
            if roll > 0.8:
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
        return self.decoder.items[self.decoder.order[position]].job

    def rotate(self, first: i32, middle: i32, last: i32) -> None:
        """Swap two neighbouring parts of the list."""
        self.touch(first, last)
        self.has_overtaken = True
        self.others.clear()
        for position in range(first, middle):
            self.others.push_back(self.decoder.order[position])
        for position in range(middle, last):
            self.put(first + position - middle, self.decoder.order[position])
        for k in range(self.others.size()):
            self.put(first + last - middle + k, self.others[k])

    def change_choices(self, may_shift: bint) -> None:
        """A budget may allow one change only along with another."""
        count: i32 = 1 if self.budgets.spare.empty() else 1 + self.random.below(2)
        for _ in range(count):
            activity = self.flexible[self.random.below(self.flexible.size())]
            item = address(self.decoder.items[activity])
            if (
                item.ideal_start > item.release
                and self.toggled == NONE
                and self.random.below(item.mode_count) == 0
            ):
                self.toggled, self.decoder.waits[activity] = activity, not self.decoder.waits[activity]
                self.touch(self.decoder.positions[activity], self.decoder.positions[activity] + 1)
            elif item.mode_count > 1:
                self.choose(activity, self.other_mode(activity))
            if may_shift and self.random.below(4) > 0:
                self.shift_nearby(activity)

    def other_mode(self, activity: i32) -> i32:
        """Counted from 0. Of two at random, the shorter."""
        item = address(self.decoder.items[activity])
        own = self.decoder.modes[activity] - item.first_mode
        a: i32 = (own + 1 + self.random.below(item.mode_count - 1)) % item.mode_count
        b: i32 = (own + 1 + self.random.below(item.mode_count - 1)) % item.mode_count
        ways = address(self.decoder.ways[item.first_mode])
        return a if ways[a].duration <= ways[b].duration else b

    def choose(self, activity: i32, choice: i32) -> None:
        peer = activity
        while True:
            self.changed.push_back(keyed(self.decoder.modes[peer], peer))
            self.set_mode(peer, self.decoder.items[peer].first_mode + choice)
            self.touch(self.decoder.positions[peer], self.decoder.positions[peer] + 1)
            peer = self.decoder.items[peer].next_peer
            if peer == activity:
                return

    def exchange(self, activity: i32) -> None:
        """With another activity, both its place and, if each can, its machine."""
        position = self.decoder.positions[activity]
        other = self.decoder.order[self.near(position)]
        own, theirs = (
            self.machine_of(self.decoder.modes[activity]),
            self.machine_of(self.decoder.modes[other]),
        )
        a, b = self.choice_on(activity, theirs), self.choice_on(other, own)
        if own != theirs and a != NONE and b != NONE:
            self.choose(activity, a)
            self.choose(other, b)
        self.shift(activity, self.decoder.positions[other])
        self.shift(other, position)

    def machine_of(self, mode: i32) -> i32:
        return NONE if self.decoder.queues[mode].empty() else self.decoder.queues[mode][0].resource

    def choice_on(self, activity: i32, machine: i32) -> i32:
        item = address(self.decoder.items[activity])
        for choice in range(item.mode_count):
            if self.machine_of(item.first_mode + choice) == machine:
                return choice
        return NONE

    def near(self, position: i32) -> i32:
        """Any position, but a near one more often."""
        reach = 1 + cast(i32, self.movable * self.random.fraction() * self.random.fraction())
        low, high = max(position - reach, 0), min(position + reach + 1, self.movable)
        return low + cast(i32, self.random.below(high - low))

    def shift_nearby(self, activity: i32) -> None:
        if self.decoder.positions[activity] < self.movable:
            self.shift(activity, self.near(self.decoder.positions[activity]))

    def shorten_a_critical_path(self) -> bint:
        """On the chain of waits that ends at some cost, let one activity overtake those that it waits for."""
        activity: i32 = NONE if self.costly.empty() else self.costly[self.random.below(self.costly.size())]
        chosen: i32 = NONE
        seen: i32 = 0
        while activity != NONE:
            if self.waits_for_a_machine(activity):
                seen += 1
                chosen = activity if self.random.below(seen) == 0 else chosen
            activity = self.decoder.placed[activity].cause
        if chosen == NONE:
            return False
        blocker = self.decoder.placed[chosen].cause
        while self.waits_for_a_machine(blocker) and self.random.below(2):
            blocker = self.decoder.placed[blocker].cause
        if self.random.below(2):
            self.shift(chosen, self.decoder.positions[blocker])
        else:
            self.shift(blocker, self.decoder.positions[chosen])
        return True

    def waits_for_a_machine(self, activity: i32) -> bint:
        cause = self.decoder.placed[activity].cause
        for link in self.decoder.predecessors[activity]:
            if link.other == cause:
                return False
        return cause != NONE

    def shift(self, activity: i32, target: i32) -> None:
        """To a position. Whatever must stay on that side of it is dragged along.

        Mostly that includes what keeps the order on the other machines as it is.
        """
        source = self.decoder.positions[activity]
        step: i32 = 1 if target > source else -1
        keeps_orders: bint = self.has_machines and self.random.below(8) > 0
        self.touch(min(source, target), max(source, target) + 1)
        self.mark += 1
        self.marks[activity] = self.mark
        self.others.clear()
        own = self.machine_of(self.decoder.modes[activity])
        self.has_overtaken |= not keeps_orders or self.decoder.queues[self.decoder.modes[activity]].size() > 1
        free, position = source, source
        while position != target + step:
            other = self.decoder.order[position]
            machine = self.machine_of(self.decoder.modes[other])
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
            address(self.decoder.successors[activity])
            if step > 0
            else address(self.decoder.predecessors[activity])
        )
        for link in links[0]:
            self.marks[link.other] = self.mark
