"""Builds circuits by insertion, and rebuilds parts of them.

The ruin takes strings of stops from neighbouring routes (Christiaens and Vanden Berghe, Slack induction by string
removals, 2020). Each place for a stop is judged by the whole model, in which a stop that is out is its own successor.
"""

from __future__ import annotations

from cython import address, bint, cast, declare, double
from cython.cimports.fzn_solver.heuristics.model.records import NONE
from cython.cimports.fzn_solver.native import i32, i64, vector

from fzn_solver.heuristics.model.penalties import Penalties
from fzn_solver.heuristics.model.tours import Tours

MOST_STRINGS = declare(i64, 4)
LONGEST_STRING = declare(i64, 6)
MOST_OPERANDS = declare(i32, 3)  # of a violated check, in which a stop is looked for
NEAR_HOSTS = declare(i32, 6)
FURTHER_HOSTS = declare(i64, 3)
NO_ENERGY = declare(double, 1e300)


class Recreation:
    def __init__(self, tours: Tours, penalties: Penalties, missing: list[int]) -> None:
        self.tours = tours
        self.dice = tours.dice
        self.penalties = penalties
        self.evaluation = penalties.evaluation
        self.missing = cast(vector[i32], missing[::-1])
        self.tried.resize(tours.stops.size(), NONE)

    def ruin_and_recreate(self) -> bint:
        seed = self.tours.visits[self.dice.below(self.tours.visits.size())]
        violated = address(self.evaluation.values.violated)
        if not violated.empty() and self.dice.one_in(2):
            culprit = self.stop_behind(violated[0][self.dice.below(violated.size())])
            seed = seed if culprit == NONE else culprit
        for k in range(self.dice.span(MOST_STRINGS)):
            self.take_out_string(self.tours.near(seed) if k else seed, self.dice.span(LONGEST_STRING))
        if self.missing.empty():
            return False
        self.evaluation.propagate()
        self.take_out_partners()
        for k in range(1, self.missing.size()):
            other: i32 = self.dice.below(k + 1)
            self.missing[k], self.missing[other] = self.missing[other], self.missing[k]
        while not self.missing.empty() and not self.evaluation.is_stuck:
            self.insert_next(FURTHER_HOSTS)
        self.missing.clear()
        return True

    def stop_behind(self, node: i32) -> i32:
        """Return a stop that is in the circuit and has a part in a violation, or NONE."""
        record, stop = address(self.evaluation.nodes[node]), self.tours.stop_behind[node]
        count: i32 = record.last - record.first
        first: i32 = self.dice.below(max(count, 1))
        for k in range(min(count, MOST_OPERANDS)):
            if stop == NONE or self.tours.is_out(stop):
                stop = self.tours.stop_behind[
                    self.evaluation.graph.operands[record.first + (first + k) % count].node
                ]
        return NONE if stop == NONE or self.tours.is_out(stop) else stop

    def take_out_partners(self) -> None:
        """Also take out some stops that the ruin has left violated, such as the delivery of a pickup."""
        worsened = address(self.evaluation.values.worsened)
        count: i32 = self.missing.size()
        for k in range(worsened.size()):
            stop = (
                self.stop_behind(worsened[0][k]) if self.evaluation.nodes[worsened[0][k]].excess > 0 else NONE
            )
            if stop != NONE and self.missing.size() < 2 * count:
                self.take_out_string(stop, 1)
        if self.missing.size() > count:
            self.evaluation.propagate()

    def take_out_string(self, stop: i32, length: i64) -> None:
        """Leave at least two stops in the circuit. One that is out already is only offered a place."""
        if self.tours.is_out(stop) and not self.tours.stops[stop].is_fixed and self.missing.empty():
            self.missing.push_back(stop)
        for _ in range(self.dice.below(length)):
            stop = stop if self.tours.stops[self.tours.before(stop)].is_depot else self.tours.before(stop)
        for _ in range(length):
            following = self.tours.after(stop)
            if self.tours.stops[stop].is_depot or (
                self.tours.after(following) == stop and not self.tours.stops[following].may_be_alone
            ):
                return
            self.tours.take_out(stop)
            if self.tours.apply(True):
                self.missing.push_back(stop)
            stop = following

    def insert_next(self, samples: i64) -> None:
        """Put a missing stop at the best of some places: by its neighbours, by its time, and at random."""
        stop = self.missing.back()
        self.missing.pop_back()
        ring, neighbours = self.tours.stops[stop].ring, address(self.tours.neighbours[stop])
        self.insertions += 1
        self.best_host = NONE
        self.least_energy = self.penalties.energy() if self.tours.rings[ring].is_partial else NO_ENERGY
        for k in range(min(neighbours.size(), NEAR_HOSTS + samples)):
            self.try_around(stop, neighbours[0][k])
        for _ in range(samples):
            host = self.tours.any_stop(ring)
            if samples > FURTHER_HOSTS or self.dice.one_in(samples):
                self.try_around(stop, self.tours.any_depot(ring))
            has_time: bint = self.tours.rings[ring].has_times and self.dice.one_in(2)
            self.try_around(stop, self.tours.at_time(host, self.tours.time_of(stop)) if has_time else host)
        for host in range(self.tours.rings[ring].first, self.tours.rings[ring].last):
            if self.least_energy < NO_ENERGY:
                break
            self.try_host(stop, host)
        self.evaluation.is_stuck = self.evaluation.is_stuck or self.least_energy == NO_ENERGY
        if self.best_host != NONE:
            self.insert(stop, self.best_host)
        self.evaluation.fitting.binding.clear()

    def insert(self, stop: i32, host: i32) -> None:
        self.tours.move(stop, stop, host)
        self.tours.apply(True)
        self.tours.copy_labels(
            stop, stop, self.tours.after(stop) if self.tours.stops[host].is_depot else host
        )
        self.evaluation.propagate()

    def try_around(self, stop: i32, host: i32) -> None:
        self.try_host(stop, host)
        self.try_host(stop, self.tours.before(host))

    def try_host(self, stop: i32, host: i32) -> None:
        if self.tried[host] == self.insertions or self.tours.is_out(host) or self.tours.stops[host].is_fixed:
            return
        self.tried[host] = self.insertions
        checkpoint = self.evaluation.checkpoint()
        self.insert(stop, host)
        energy = self.penalties.energy()
        if energy < self.least_energy and not self.evaluation.is_stuck:
            self.best_host, self.least_energy = host, energy
        self.evaluation.undo(address(checkpoint))
