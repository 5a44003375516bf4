"""The Global Constraint Catalog's coloured_cumulative: few distinct colours run at any instant."""

from __future__ import annotations

from typing import Any

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import Lit, geq, leq
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import because, lb, past_ub, ub
from cython.cimports.fzn_solver.native import i32, i64
from cython.cimports.fzn_solver.propagators.scheduling.profile import height_at
from cython.cimports.fzn_solver.propagators.scheduling.rule import note

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.profile import Profile
from fzn_solver.propagators.scheduling.resource import SharingRule


class ColouredTimeTable(SharingRule):
    """Takes the tasks of each colour. `profile` counts the colours that compulsory parts have."""

    def __init__(self, groups: list[list[Any]], limit: i32) -> None:
        super().__init__([task for group in groups for task in group], [], limit, False)
        self.heights.assign(self.tasks.count, 1)
        self.own = Profile()
        self.group_starts.push_back(0)
        for group in groups:
            self.group_starts.push_back(self.group_starts.back() + len(group))

    def claim(self, token: int) -> tuple[object, ...]:
        return "coloured", self.tasks.given, self.group_starts, self.capacity

    def apply(self, store: Store) -> bint:
        self.tasks.load(store)
        self.profile.clear()
        for colour in range(self.group_starts.size() - 1):
            self.load_colour(colour)
            for k in range(self.own.segments.size() - 1):
                if self.own.segments[k].height > 0:
                    self.profile.add(self.own.segments[k].start, self.own.segments[k + 1].start, 1)
        self.profile.finish()
        for segment in self.profile.segments:
            if segment.height > max(lb(store, self.capacity), 0):
                token = note(store, NONE, NONE, segment.start, segment.start)
                if not store.tighten(geq(self.capacity, segment.height), self.index, token):
                    return False
        if self.profile.peak < ub(store, self.capacity):
            return True
        for colour in range(self.group_starts.size() - 1):
            self.load_colour(colour)
            for task in range(self.group_starts[colour], self.group_starts[colour + 1]):
                if not self.tasks.now[task].absent and not self.push(store, task, NONE):
                    return False
        return True

    def load_colour(self, colour: i32) -> None:
        self.own.clear()
        for task in range(self.group_starts[colour], self.group_starts[colour + 1]):
            now = address(self.tasks.now[task])
            if now.present and now.lst < now.ect:
                self.own.add(now.lst, now.ect, 1)
        self.own.finish()

    def share(self, task: i32, time: i64) -> i64:
        return min(height_at(self.own, time), 1)

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        task: i32 = store.notes[token + 1]
        first, last = store.notes[token + 2], store.notes[token + 3]
        if task == NONE:
            self.because_colours(store, NONE, first, last, lit.bound)
            return
        self.because_in_the_way(store, task, lit, first)
        because(store, leq(self.capacity, past_ub(store, self.capacity)))
        self.because_colours(store, task, first, last, past_ub(store, self.capacity))

    def because_colours(self, store: Store, other: i32, first: i64, last: i64, count: i64) -> None:
        """Cite one running task each of so many colours, none of them the other task's."""
        for colour in range(self.group_starts.size() - 1):
            if count <= 0 or self.group_starts[colour] <= other < self.group_starts[colour + 1]:
                continue
            for task in range(self.group_starts[colour], self.group_starts[colour + 1]):
                if self.tasks.covered(store, task, first, last):
                    self.tasks.because_covers(store, task, first, last)
                    count -= 1
                    break
