"""What the rules of a cumulative resource have in common."""

from __future__ import annotations

from typing import Any

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import Lit, geq, opposite
from cython.cimports.fzn_solver.engine.store import because, lb, past_lb, ub
from cython.cimports.fzn_solver.native import i32, i64
from cython.cimports.fzn_solver.propagators.scheduling.profile import segment_at
from cython.cimports.fzn_solver.propagators.scheduling.records import is_real
from cython.cimports.fzn_solver.propagators.scheduling.rule import note

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.profile import Profile
from fzn_solver.propagators.scheduling.rule import Rule


class CumulativeRule(Rule):
    def __init__(self, tasks: list[Any], demands: list[int], capacity: i32, redundant: bint) -> None:
        super().__init__(tasks, redundant)
        for demand in demands:
            self.demands.push_back(demand)
        self.heights.resize(len(tasks))
        self.capacity = capacity
        self.profile = Profile()

    def watched(self) -> list[int]:
        return [*self.tasks.views(), *list(self.demands), opposite(self.capacity)]

    def load(self, store: Store) -> None:
        """The profile gets the compulsory parts of the present tasks."""
        self.tasks.load(store)
        self.profile.clear()
        for task in range(self.tasks.count):
            now = address(self.tasks.now[task])
            self.heights[task] = lb(store, self.demands[task])
            if now.lst < now.ect and now.present and self.heights[task] != 0:
                self.profile.add(now.lst, now.ect, self.heights[task])
        self.profile.finish()

    def because_demand(self, store: Store, task: i32) -> i64:
        """Cite the task's least demand, and return it."""
        height = past_lb(store, self.demands[task])
        if height > store.root_lower[self.demands[task]]:
            because(store, geq(self.demands[task], height))
        return height


class SharingRule(CumulativeRule):
    """For a profile that may already count a task outside its compulsory part."""

    def share(self, task: i32, time: i64) -> i64:
        """What the profile holds at that time on the task's account."""
        return 0

    def push(self, store: Store, task: i32, kind: i32) -> bint:
        """Move the start past the segments where running would break the bound.

        The note of each step has the kind, the task, and the first and last instant that it avoids.
        """
        now = address(self.tasks.now[task])
        room = ub(store, self.capacity) - self.heights[task]
        est, ect = now.est, now.ect
        segment = address(self.profile.segments[segment_at(self.profile, est)])
        while is_real(est) and est <= now.lst and segment.start < min(ect, now.lct):
            end = min(segment[1].start, now.lst + 1 if now.length > 0 else ect)
            first = min(end, ect) - 1
            load = segment.height - self.share(task, max(segment.start, est))
            if load > room and max(est, segment.start) <= first and is_real(end):
                token = note(store, kind, task, first, end - 1)
                if not self.tasks.push_start(store, task, end, self.index, token):
                    return False
                est, ect = end, max(ect, end + now.length)
            segment += 1
        return True

    def because_in_the_way(self, store: Store, task: i32, lit: Lit, first: i64) -> None:
        """The task's own side of the explanation of a `push`."""
        self.tasks.explain_push(store, task, lit)
        self.tasks.because_ends_from(store, task, first + 1)
        self.tasks.because_length(store, task)
