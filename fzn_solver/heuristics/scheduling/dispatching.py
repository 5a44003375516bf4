"""Simulates a large shop in which each free machine picks from its queue by a rule, and tunes that rule.

The rule weighs the work that a job has left against its length and the work in its next queue, after Holthaus and
Rajendran, Efficient dispatching rules for scheduling in a job shop, 1997. It also pulls jobs to the busiest machines.
"""

from __future__ import annotations

from cython import address, declare, double
from cython.cimports.fzn_solver.heuristics.scheduling.dispatching import (
    FOCUS,
    LENGTH,
    PULL,
    QUEUE,
    REACH,
    WEIGHTS,
    Station,
    as_call,
)
from cython.cimports.fzn_solver.heuristics.scheduling.records import NONE
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed, pop_heap, push_heap

from fzn_solver.heuristics.instance import Instance
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.makespan import MakespanHeuristic

FIRST_WEIGHTS = 2.0, 0.7, 20.0, 10.0, 100.0  # in the order of the header's enum
MOST_CANDIDATES = declare(i32, 200)  # that a machine looks at in its queue
MUTATION = declare(double, 4)  # the greatest factor by which a step changes a weight
TOLERANCE = declare(double, 0.001)  # by which a rule may be worse than the best, and still be kept


class Dispatching(MakespanHeuristic):
    """Each step dispatches the whole shop under a mutation of the best rule. It changes no mode."""

    def __init__(self, instance: Instance, random: Random, params: HeuristicParams) -> None:
        super().__init__(instance, random)
        self.queues.resize(len(instance.capacities))
        self.tails.resize(self.count)
        self.pulls.resize(self.count)
        self.next_machines.resize(self.count)
        self.unplaced.resize(self.count)
        for weight in FIRST_WEIGHTS:
            self.weights.push_back(weight)
        self.kept_weights, self.kept_makespan = self.weights, INF

    def step(self) -> None:
        makespan = self.dispatch()
        self.offer(makespan)
        if makespan - TOLERANCE * abs(makespan) <= self.kept_makespan:
            self.kept_weights, self.kept_makespan = self.weights, min(makespan, self.kept_makespan)
        for k in range(WEIGHTS):
            self.weights[k] = self.kept_weights[k] * MUTATION ** (
                self.random.fraction() - self.random.fraction()
            )

    def dispatch(self) -> i64:
        self.modes = self.best_modes
        self.look_ahead(self.weights[PULL] * self.price_machines())
        for activity in range(self.count):
            self.unplaced[activity] = self.data.predecessors[activity].size()
            if self.unplaced[activity] == 0:
                self.announce(activity)
        while not self.events.empty():
            pop_heap(self.events.begin(), self.events.end())
            time, event = -self.events.back().first, self.events.back().second
            self.events.pop_back()
            if event >= 0:
                self.arrive(event, time)
            else:
                self.choose(as_call(event), time)
        makespan: i64 = -INF
        for activity in range(self.count):
            makespan = max(makespan, self.end_of(activity))
        self.work += 10 * self.count
        return makespan

    def price_machines(self) -> double:
        """Price each machine by its load, and return the mean length of an activity."""
        self.stations.assign(self.queues.size(), Station(-INF, 0, 0, 0, False))
        total: double = 0
        most: i64 = 1
        for mode in self.modes:
            total += self.data.modes[mode].duration
            if self.data.modes[mode].machine != NONE:
                self.stations[self.data.modes[mode].machine].load += self.data.modes[mode].duration
                most = max(most, self.stations[self.data.modes[mode].machine].load)
        for machine in range(self.stations.size()):
            share: double = self.stations[machine].load
            self.stations[machine].price = (share / most) ** self.weights[FOCUS]
        return total / self.count

    def look_ahead(self, unit: double) -> None:
        fading = self.weights[REACH] / (1 + self.weights[REACH])
        for activity in reversed(range(self.count)):
            tail: i64 = 0
            follower: i32 = NONE
            for link in self.data.successors[activity]:
                if self.tails[link.other] + link.lag >= tail:
                    tail, follower = self.tails[link.other] + link.lag, link.other
            self.tails[activity] = tail + self.data.modes[self.modes[activity]].duration
            self.pulls[activity] = 0 if follower == NONE else fading * self.pulls[follower]
            self.next_machines[activity] = (
                NONE if follower == NONE else self.data.modes[self.modes[follower]].machine
            )
            if self.next_machines[activity] != NONE:
                self.pulls[activity] += unit * self.stations[self.next_machines[activity]].price

    def plan(self, time: i64, event: i32) -> None:
        """Add an event. At one time, activities arrive before machines choose."""
        self.events.push_back(keyed(-time, event))
        push_heap(self.events.begin(), self.events.end())

    def announce(self, activity: i32) -> None:
        mode = self.modes[activity]
        if self.data.modes[mode].machine != NONE:
            self.stations[self.data.modes[mode].machine].queued += self.data.modes[mode].duration
        self.plan(self.ready_time(activity), activity)

    def arrive(self, activity: i32, time: i64) -> None:
        machine = self.data.modes[self.modes[activity]].machine
        if machine == NONE:
            self.start(activity, time)
            return
        self.queues[machine].push_back(activity)
        if not self.stations[machine].is_called:
            self.stations[machine].is_called = True
            self.plan(max(time, self.stations[machine].free), as_call(machine))

    def choose(self, machine: i32, time: i64) -> None:
        queue, station = address(self.queues[machine]), address(self.stations[machine])
        chosen: i32 = 0
        highest: double = -1e300
        candidates: i32 = min(queue.size(), MOST_CANDIDATES)
        for position in range(candidates):
            priority = self.priority(queue[0][position], time)
            if priority > highest:
                chosen, highest = position, priority
        self.work += candidates
        activity = queue[0][chosen]
        queue[0][chosen] = queue.back()
        queue.pop_back()
        duration = self.data.modes[self.modes[activity]].duration
        station.free, station.is_called = time + duration, not queue.empty()
        station.queued -= duration
        if station.is_called:
            self.plan(station.free, as_call(machine))
        self.start(activity, time)

    def start(self, activity: i32, time: i64) -> None:
        self.starts[activity] = time
        for link in self.data.successors[activity]:
            self.unplaced[link.other] -= 1
            if self.unplaced[link.other] == 0:
                self.announce(link.other)

    def priority(self, activity: i32, time: i64) -> double:
        length = self.data.modes[self.modes[activity]].duration
        own: double = self.tails[activity] + self.pulls[activity] - self.weights[LENGTH] * length
        if self.next_machines[activity] == NONE:
            return own
        station = address(self.stations[self.next_machines[activity]])
        backlog: i64 = station.queued + max(station.free, time) - time
        return own - self.weights[QUEUE] * backlog
