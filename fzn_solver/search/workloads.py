"""Bounds a makespan by the work on each resource, with the least time before and after that work.

It takes O(n log n), so it also serves schedules that are too large for the propagators' energy rules.
"""

from __future__ import annotations

from cython import address, declare
from cython.cimports.fzn_solver.engine.literal import from_pair, opposite
from cython.cimports.fzn_solver.engine.store import is_true, lb, ub
from cython.cimports.fzn_solver.native import (
    INF,
    ceil_div,
    i32,
    i64,
    i128,
    keyed,
    narrow,
    pop_heap,
    push_heap,
    sort,
    wide,
)

from fzn_solver.engine.engine import Engine
from fzn_solver.propagators.scheduling.task import PostedTask

FARTHEST = declare(i64, 2**60)  # anything larger is left out, so that no product overflows


class Workloads:
    """For an engine at the root. A task counts only if plain precedences lead from it to the target."""

    def __init__(self, engine: Engine, target: i32) -> None:
        self.engine = engine
        self.store = engine.store
        self.leads.assign(self.store.lower.size(), -INF)
        self.find_leads(target)

    def find_leads(self, target: i32) -> None:
        """Longest paths by Dijkstra's method, with the bounds as potentials (Johnson, 1977)."""
        self.reach(opposite(target), 0)
        while not self.heap.empty():
            pop_heap(self.heap.begin(), self.heap.end())
            reached, view = self.heap.back().first, self.heap.back().second
            self.heap.pop_back()
            if reached != self.leads[view] - ub(self.store, view):
                continue
            for position in range(self.engine.differences.outgoing[view].size()):
                edge = address(self.engine.differences.outgoing[view][position])
                lead: i128 = wide(self.leads[view]) + edge.delta
                # A gain on the potentials means that they are not settled, and may lead round a cycle.
                if is_true(self.store, edge.guard) and lead - ub(self.store, edge.target) <= reached:
                    self.reach(edge.target, lead)

    def reach(self, view: i32, lead: i128) -> None:
        high = ub(self.store, view)
        if lead > self.leads[view] and -FARTHEST < lead < FARTHEST and -FARTHEST < high < FARTHEST:
            self.leads[view] = narrow(lead)
            self.heap.push_back(keyed(self.leads[view] - high, view))
            push_heap(self.heap.begin(), self.heap.end())

    def bound(self, tasks: list[PostedTask], demands: list[int], capacity: i64) -> int:
        """The least value of the target, if at each time the demands of the tasks fit the capacity."""
        self.heads.clear()
        self.tails.clear()
        self.energies.clear()
        start: i32
        end: i32
        length: i32
        demand: i32
        delay: i64
        advance: i64
        for ((start, delay, _), (end, advance, _), length, present), demand in zip(
            tasks, demands, strict=True
        ):
            if (
                is_true(self.store, from_pair(present))
                and min(lb(self.store, length), lb(self.store, demand)) > 0
            ):
                energy: i128 = wide(lb(self.store, length)) * lb(self.store, demand)
                self.add(wide(lb(self.store, start)) + delay, wide(self.leads[end]) + advance, energy)
        if self.heads.empty() or not 0 < capacity < FARTHEST:
            return -INF
        return narrow(ceil_div(self.preempt(capacity), capacity))

    def add(self, head: i128, tail: i128, energy: i128) -> None:
        if min(head, tail) > -FARTHEST and max(head, tail) < FARTHEST and energy < wide(FARTHEST) << 30:
            self.heads.push_back(keyed(narrow(head), self.tails.size()))
            self.tails.push_back(narrow(tail))
            self.energies.push_back(energy)

    def preempt(self, capacity: i64) -> i128:
        """Jackson's preemptive schedule (Carlier, 1982), with the whole capacity as one fast machine."""
        sort(self.heads.begin(), self.heads.end())
        count: i32 = self.heads.size()
        time: i128 = wide(-INF) * capacity
        latest: i128 = time
        for rank in range(count):
            task = self.heads[rank].second
            time = wide(self.heads[rank].first) * capacity
            release: i128 = (
                wide(self.heads[rank + 1].first) * capacity if rank + 1 < count else wide(INF) * INF
            )
            self.heap.push_back(keyed(self.tails[task], task))
            push_heap(self.heap.begin(), self.heap.end())
            while not self.heap.empty() and time < release:
                task = self.heap[0].second
                done: i128 = min(self.energies[task], release - time)
                time += done
                self.energies[task] -= done
                if self.energies[task] == 0:
                    latest = max(latest, time + wide(self.tails[task]) * capacity)
                    pop_heap(self.heap.begin(), self.heap.end())
                    self.heap.pop_back()
        return latest
