"""One machine of `cumulatives`: while some task runs, the demands sum to at most the capacity.

Demands may be negative. See Beldiceanu and Carlsson, A new multi-resource cumulatives constraint
with negative heights, 2002.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import Lit, geq, leq, negate
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import because, lb, past_lb, past_ub, ub, was_false
from cython.cimports.fzn_solver.native import i32, i64, wide
from cython.cimports.fzn_solver.propagators.scheduling.profile import height_at, segment_at
from cython.cimports.fzn_solver.propagators.scheduling.records import far
from cython.cimports.fzn_solver.propagators.scheduling.rule import note
from cython.cimports.fzn_solver.propagators.scheduling.signed_timetable import (
    CAPACITY,
    DEMAND,
    FORBIDDEN,
    REQUIRED,
)

from fzn_solver.engine.literals import minus
from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.profile import Profile
from fzn_solver.propagators.scheduling.resource import SharingRule


class SignedTimeTable(SharingRule):
    """`profile` is the least load: a positive demand where it must be, a negative one where it can be."""

    def __init__(self, tasks: list[Any], demands: list[int], capacity: i32) -> None:
        super().__init__(tasks, demands, capacity, False)
        self.busy = Profile()

    def watched(self) -> list[int]:
        return [*super().watched(), *[minus(task.present[0]) for task in self.tasks.given]]

    def claim(self, token: int) -> tuple[object, ...]:
        return "signed_cumulative", self.tasks.given, self.demands, self.capacity

    def apply(self, store: Store) -> bint:
        if not self.build_profiles(store):
            return True
        if not self.raise_capacity(store):
            return False
        if ub(store, self.capacity) >= far():
            return True
        room = wide(ub(store, self.capacity)) - self.peak()
        for task in range(self.tasks.count):
            swing = wide(max(ub(store, self.demands[task]), 0)) - min(self.heights[task], 0)
            if self.tasks.now[task].absent or swing <= room:
                continue
            store.work += self.profile.segments.size() // 8
            if not (self.push(store, task, FORBIDDEN) and self.use_busy_times(store, task)):
                return False
        return True

    def peak(self) -> i64:
        peak: i64 = 0
        for segment in self.profile.segments:
            peak = max(peak, segment.height)
        return peak

    def build_profiles(self, store: Store) -> bint:
        """False while some demand has no lower bound that is safe to add up."""
        self.tasks.load(store)
        self.profile.clear()
        self.busy.clear()
        for task in range(self.tasks.count):
            now = address(self.tasks.now[task])
            height = self.heights[task] = lb(store, self.demands[task])
            if now.absent:
                continue
            if height < -(far() // self.tasks.count):
                return False
            if height < 0 and now.est <= now.lct:  # even an empty window must end a segment
                self.profile.add(now.est, now.lct, height)
            if now.present and now.lst < now.ect:
                self.profile.add(now.lst, now.ect, max(height, 0))
                self.busy.add(now.lst, now.ect, 1)
        self.profile.finish()
        self.busy.finish()
        return True

    def is_busy(self, time: i64) -> bint:
        return height_at(self.busy, time) > 0

    def share(self, task: i32, time: i64) -> i64:
        now = address(self.tasks.now[task])
        if self.heights[task] < 0:
            return self.heights[task] if now.est <= time < now.lct else 0
        return self.heights[task] if now.present and now.lst <= time < now.ect else 0

    def raise_capacity(self, store: Store) -> bint:
        for segment in self.profile.segments:
            if segment.height > lb(store, self.capacity) and self.is_busy(segment.start):
                token = note(store, CAPACITY, NONE, segment.start, segment.start)
                if not store.tighten(geq(self.capacity, segment.height), self.index, token):
                    return False
        return True

    def use_busy_times(self, store: Store, task: i32) -> bint:
        """Where the bound applies, cap the task's demand, or call on its negative one."""
        now = address(self.tasks.now[task])
        demand = self.demands[task]
        segment = address(self.profile.segments[segment_at(self.profile, now.est)])
        while segment.start < now.lct:
            time = max(segment.start, now.est)
            room = ub(store, self.capacity) - segment.height + self.share(task, time)
            if now.present and now.lst <= time < now.ect:
                if room < ub(store, demand):
                    token = note(store, DEMAND, task, time, time)
                    if not store.tighten(leq(demand, room), self.index, token):
                        return False
            elif room < 0 and self.is_busy(time) and not self.require(store, task, time):
                return False
            segment += 1
        return True

    def require(self, store: Store, task: i32, time: i64) -> bint:
        """The others alone would break the bound at that time, so this task runs then."""
        sides = address(self.tasks.tasks[task])
        token = note(store, REQUIRED, task, time, time)
        return (
            store.tighten(sides.present, self.index, token)
            and store.tighten(leq(sides.head.view, time - sides.head.offset), self.index, token)
            and store.tighten(leq(sides.tail.view, -time - 1 - sides.tail.offset), self.index, token)
        )

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        kind, first, last = store.notes[token], store.notes[token + 2], store.notes[token + 3]
        task: i32 = store.notes[token + 1]
        self.because_others(store, task, first, last)
        if kind != CAPACITY:
            because(store, leq(self.capacity, past_ub(store, self.capacity)))
        if kind == FORBIDDEN:
            self.because_in_the_way(store, task, lit, first)
            self.because_demand(store, task)
        elif kind == DEMAND:
            self.tasks.because_covers(store, task, first, last)
        else:
            self.because_busy(store, first)

    def because_others(self, store: Store, other: i32, first: i64, last: i64) -> None:
        """Cite the least that each of the other tasks adds from `first` to `last`."""
        for task in range(self.tasks.count):
            height = past_lb(store, self.demands[task])
            if task == other:
                continue
            if height > 0 and self.tasks.covered(store, task, first, last):
                self.tasks.because_covers(store, task, first, last)
                self.because_demand(store, task)
            elif store.root_lower[self.demands[task]] < 0 and not self.because_elsewhere(
                store, task, first, last
            ):
                because(store, geq(self.demands[task], min(height, 0)))

    def because_elsewhere(self, store: Store, task: i32, first: i64, last: i64) -> bint:
        """If the task could not run from `first` to `last`, say why."""
        if was_false(store, self.tasks.tasks[task].present):
            because(store, negate(self.tasks.tasks[task].present))
        elif self.tasks.past_est(store, task) > last:
            self.tasks.because_starts_from(store, task, last + 1)
        elif self.tasks.past_lct(store, task) <= first:
            self.tasks.because_ends_by(store, task, first)
        else:
            return False
        return True

    def because_busy(self, store: Store, time: i64) -> None:
        for task in range(self.tasks.count):
            if self.tasks.covered(store, task, time, time):
                self.tasks.because_covers(store, task, time, time)
                return
