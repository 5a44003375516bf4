"""Time-tabling on a cumulative resource.

Explanations are pointwise, as in Schutt, Feydy, Stuckey and Wallace, Explaining the cumulative
propagator, 2011, except that a short task crosses a long segment in one step.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint, declare, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, geq, leq, negate
from cython.cimports.fzn_solver.engine.records import NONE, Range
from cython.cimports.fzn_solver.engine.store import because, is_fixed, lb, past_lb, past_ub, ub
from cython.cimports.fzn_solver.native import INF, i32, i64, vector
from cython.cimports.fzn_solver.propagators.scheduling.profile import segment_at
from cython.cimports.fzn_solver.propagators.scheduling.records import far, is_same_timing
from cython.cimports.fzn_solver.propagators.scheduling.rule import note
from cython.cimports.fzn_solver.propagators.scheduling.timetable import BACKWARD, CAPACITY, DEMAND, FORWARD

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.resource import CumulativeRule
from fzn_solver.propagators.scheduling.tasks import Tasks

MOST_STEPS_PER_SEGMENT = declare(i64, 4)


class TimeTable(CumulativeRule):
    """Sweeps both directions of time over one profile. No demand is negative."""

    def __init__(self, tasks: list[Any], demands: list[int], capacity: i32) -> None:
        super().__init__(tasks, demands, capacity, False)
        self.mirrored = Tasks(tasks, is_mirrored=True)
        self.checked.resize(len(tasks))
        self.checked_heights.resize(len(tasks), NONE)

    def claim(self, token: int) -> tuple[object, ...]:
        return "cumulative", self.tasks.given, self.demands, self.capacity

    def apply(self, store: Store) -> bint:
        self.load(store)
        if self.profile.peak == 0:
            return True
        if not self.raise_capacity(store):
            return False
        self.find_due(store)
        if not self.sweep(store, self.tasks, address(self.due_forward), FORWARD):
            return False
        for task in range(self.tasks.count if ub(store, self.capacity) < far() else 0):
            if not is_fixed(store, self.demands[task]) and not self.cap_demand(store, task):
                return False
        if not self.due_backward.empty():
            self.mirrored.load_mirror_of(self.tasks)
            self.profile.mirror()
            if not self.sweep(store, self.mirrored, address(self.due_backward), BACKWARD):
                return False
        self.checked_capacity = ub(store, self.capacity)
        return True

    def growth(self) -> Range:
        """From `low` up to before `high`, the profile may be higher than at the last call."""
        grown = Range(INF, -INF)
        for task in range(self.tasks.count):
            now, old = address(self.tasks.now[task]), address(self.checked[task])
            if now.present and now.lst < now.ect:
                is_new: bint = (
                    not old.present or old.lst >= old.ect or self.heights[task] > self.checked_heights[task]
                )
                if is_new or now.lst < old.lst:
                    grown = Range(min(grown.low, now.lst), max(grown.high, now.ect if is_new else old.lst))
                if not is_new and now.ect > old.ect:
                    grown = Range(min(grown.low, old.ect), max(grown.high, now.ect))
        return grown

    def find_due(self, store: Store) -> None:
        """The tasks that have changed since the last call, or that lie where the profile has grown."""
        capacity = ub(store, self.capacity)
        grown = self.growth() if capacity >= self.checked_capacity else Range(-INF, INF)
        self.checked_capacity = INF  # until this call is through
        self.due_forward.clear()
        self.due_backward.clear()
        for task in range(self.tasks.count if capacity < far() else 0):
            now, height = address(self.tasks.now[task]), self.heights[task]
            if not now.absent and height > capacity - self.profile.peak:
                has_changed: bint = height > self.checked_heights[task] or not is_same_timing(
                    now, address(self.checked[task])
                )
                is_hit: bint = has_changed or (now.est < grown.high and now.ect > grown.low)
                if is_hit and (now.est < now.lst or not now.present):
                    self.due_forward.push_back(task)
                is_hit = has_changed or (now.lst < grown.high and now.lct > grown.low)
                if is_hit and (now.ect < now.lct or not now.present):
                    self.due_backward.push_back(task)
            self.checked[task], self.checked_heights[task] = now[0], height

    def raise_capacity(self, store: Store) -> bint:
        if self.profile.peak <= lb(store, self.capacity):
            return True
        k: i32 = 0
        while self.profile.segments[k].height < self.profile.peak:
            k += 1
        middle = (self.profile.segments[k].start + self.profile.segments[k + 1].start - 1) >> 1
        token = note(store, CAPACITY, NONE, middle, 0)
        return store.tighten(geq(self.capacity, self.profile.peak), self.index, token)

    def cap_demand(self, store: Store, task: i32) -> bint:
        now = address(self.tasks.now[task])
        if not now.present or now.lst >= now.ect:
            return True
        k = segment_at(self.profile, now.lst)
        while self.profile.segments[k].start < now.ect:
            room = ub(store, self.capacity) - self.profile.segments[k].height + self.heights[task]
            if room < ub(store, self.demands[task]):
                token = note(store, DEMAND, task, max(self.profile.segments[k].start, now.lst), 0)
                if not store.tighten(leq(self.demands[task], room), self.index, token):
                    return False
            k += 1
        return True

    def sweep(self, store: Store, tasks: Tasks, due: pointer[vector[i32]], direction: i32) -> bint:
        for task in due[0]:
            if not self.push(store, tasks, direction, task):
                return False
        return True

    def push(self, store: Store, tasks: Tasks, direction: i32, task: i32) -> bint:
        now = address(tasks.now[task])
        room = ub(store, self.capacity) - self.heights[task]
        own_part = now.lst if now.present and now.lst < now.ect else INF
        est, ect = now.est, now.ect
        segment = address(self.profile.segments[segment_at(self.profile, est)])
        while segment.start < min(ect, own_part) and est <= now.lst:
            end = segment[1].start
            while segment.height > max(room, 0) and est < min(end, ect) and est <= now.lst:
                is_long: bint = now.length > 0 and (end - ect) // MOST_STEPS_PER_SEGMENT > now.length
                est = end if is_long else min(end, ect)
                token = note(store, direction, task, segment.start, min(end, ect) - 1)
                self.checked_heights[task] = NONE  # backtracking may bring back the very same state
                if not tasks.push_start(store, task, est, self.index, token):
                    return False
                ect = max(ect, est + now.length)
            segment += 1
        return True

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        kind, time = store.notes[token], store.notes[token + 2]
        task: i32 = store.notes[token + 1]
        if kind == FORWARD:
            self.explain_push(store, self.tasks, lit, token)
        elif kind == BACKWARD:
            self.explain_push(store, self.mirrored, lit, token)
        elif kind == CAPACITY:
            self.because_loaded(store, self.tasks, NONE, time, time, lit.bound)
        else:
            excess = negate(lit).bound
            load = self.because_loaded(
                store, self.tasks, task, time, time, past_ub(store, self.capacity) + 1 - excess
            )
            because(store, leq(self.capacity, load + excess - 1))
            self.tasks.because_covers(store, task, time, time)

    def explain_push(self, store: Store, tasks: Tasks, lit: Lit, token: i32) -> None:
        """The task ends after `first`, and has no room anywhere from `first` to `last`."""
        task: i32 = store.notes[token + 1]
        last = max(tasks.explain_push(store, task, lit) - 1, store.notes[token + 2])
        first = min(last, store.notes[token + 3])
        tasks.because_ends_from(store, task, first + 1)
        if first < last:
            tasks.because_length(store, task)
        height = self.because_demand(store, task)
        height += self.because_loaded(
            store, tasks, task, first, last, past_ub(store, self.capacity) + 1 - height
        )
        because(store, leq(self.capacity, height - 1))

    def because_loaded(
        self, store: Store, tasks: Tasks, other: i32, first: i64, last: i64, height: i64
    ) -> i64:
        """Cite tasks that run from `first` to `last` and need `height` or more. Returns what they need."""
        self.covering.clear()
        load: i64 = 0
        for task in range(tasks.count):
            if load >= height:
                break
            if task != other and tasks.covered(store, task, first, last):
                self.covering.push_back(task)
                load += past_lb(store, self.demands[task])
        for task in self.covering:
            if load - past_lb(store, self.demands[task]) >= height:
                load -= past_lb(store, self.demands[task])
                continue
            self.because_demand(store, task)
            tasks.because_covers(store, task, first, last)
        store.work += tasks.count // 4
        return load
