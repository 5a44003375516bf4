"""Which propagators an event wakes, and which runs next."""

from __future__ import annotations

from cython import address, pointer
from cython.cimports.fzn_solver.engine.records import PRIORITIES, Share, Tally
from cython.cimports.fzn_solver.native import i32, i64


class Agenda:
    """A subscriber wakes whenever a view rises. A sum with a tally wakes only once it may infer something."""

    def __init__(self) -> None:
        self.queues.resize(PRIORITIES)
        self.heads.resize(PRIORITIES, 0)

    def add_view(self) -> None:
        self.is_heeded.push_back(False)
        self.subscribers.resize(self.is_heeded.size())
        self.shares.resize(self.is_heeded.size())

    def add_propagator(self, priority: i32) -> None:
        self.priorities.push_back(priority)
        self.is_queued.push_back(False)

    def subscribe(self, view: i32, propagator: i32) -> None:
        """Twice in a row counts as once."""
        if self.subscribers[view].empty() or self.subscribers[view].back() != propagator:
            self.subscribers[view].push_back(propagator)
        self.is_heeded[view] = True

    def share(self, view: i32, coefficient: i64, tally: pointer[Tally]) -> None:
        self.shares[view].push_back(Share(coefficient, tally))
        self.is_heeded[view] = True

    def free_memory(self) -> None:
        for priority in range(PRIORITIES):
            queue = address(self.queues[priority])
            queue.erase(queue.begin(), queue.begin() + self.heads[priority])
            self.heads[priority] = 0
