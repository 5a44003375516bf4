"""Overload checking and time-table edge finding on a cumulative resource.

See Schutt, Feydy and Stuckey, Explaining time-table-edge-finding propagation for the cumulative
resource constraint, 2013.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import Lit, false_lit, leq
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import because, past_lb, past_ub, ub
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed
from cython.cimports.fzn_solver.propagators.scheduling.profile import segment_at
from cython.cimports.fzn_solver.propagators.scheduling.rule import note
from cython.cimports.fzn_solver.propagators.scheduling.tasks import resort

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.resource import CumulativeRule


class TimeTableEdgeFinding(CumulativeRule):
    """A window must hold the profile and the free parts of the tasks inside it. Energies fit in 64 bits."""

    def __init__(self, tasks: list[Any], demands: list[int], capacity: i32) -> None:
        super().__init__(tasks, demands, capacity, True)
        self.free_energy.resize(self.tasks.count)
        self.before_est.resize(self.tasks.count)
        for task in range(self.tasks.count):
            self.by_est.push_back(keyed(0, task))
            self.by_lct.push_back(keyed(0, task))

    def claim(self, token: int) -> tuple[object, ...]:
        return "cumulative", self.tasks.given, self.demands, self.capacity, (self.begin, self.end)

    def apply(self, store: Store) -> bint:
        self.load(store)
        self.prepare()
        last_end: i64 = INF
        for entry in self.by_lct:
            if entry.first != last_end and self.free_energy[entry.second] > 0:
                last_end = entry.first
                if not self.check_windows(store, last_end):
                    return False
        return True

    def prepare(self) -> None:
        segments = address(self.profile.segments[0])
        self.energy_before.assign(self.profile.segments.size(), 0)
        for k in range(1, self.profile.segments.size() - 2):
            area = segments[k].height * (segments[k + 1].start - segments[k].start)
            self.energy_before[k + 1] = self.energy_before[k] + area
        for task in range(self.tasks.count):
            now = address(self.tasks.now[task])
            free_length = max(0, now.length - max(0, now.ect - now.lst))
            self.free_energy[task] = self.heights[task] * free_length if now.present else 0
            self.before_est[task] = self.profile_energy_before(now.est)
            self.by_est[task].first = self.tasks.now[self.by_est[task].second].est
            self.by_lct[task].first = self.tasks.now[self.by_lct[task].second].lct
        resort(address(self.by_est))
        resort(address(self.by_lct))

    def profile_energy_before(self, time: i64) -> i64:
        k = segment_at(self.profile, time)
        segment = self.profile.segments[k]
        return self.energy_before[k] + (segment.height * (time - segment.start) if k > 0 else 0)

    def check_windows(self, store: Store, end: i64) -> bint:
        """Try each est as the beginning, with the outside task that would need the most if it started early."""
        store.work += self.tasks.count // 2
        before_end = self.profile_energy_before(end)
        inside: i64 = 0
        neediest: i32 = NONE
        need: i64 = 0
        for rank in reversed(range(self.tasks.count)):
            begin, task = self.by_est[rank].first, self.by_est[rank].second
            now = address(self.tasks.now[task])
            if begin >= end or now.absent:
                continue
            if now.present and now.lct <= end:
                inside += self.free_energy[task]
            else:
                extra = self.heights[task] * (
                    min(end - begin, now.length) - self.compulsory_before(task, end)
                )
                if extra > need:
                    neediest, need = task, extra
            spare = ub(store, self.capacity) * (end - begin) - inside - before_end + self.before_est[task]
            if spare < 0:
                return store.tighten(false_lit(), self.index, note(store, NONE, begin, end, 0))
            if spare < need and not self.push(store, neediest, begin, end, spare):
                return False
        return True

    def compulsory_before(self, task: i32, end: i64) -> i64:
        now = address(self.tasks.now[task])
        length: i64 = min(end, now.ect) - now.lst if now.present else 0
        return max(0, length)

    def push(self, store: Store, task: i32, begin: i64, end: i64, spare: i64) -> bint:
        start = end - self.compulsory_before(task, end) - spare // self.heights[task]
        return self.tasks.push_start(store, task, start, self.index, note(store, task, begin, end, start))

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        pushed: i32 = store.notes[token]
        self.begin, self.end = store.notes[token + 1], store.notes[token + 2]
        capacity = past_ub(store, self.capacity)
        because(store, leq(self.capacity, capacity))
        excess = -capacity * (self.end - self.begin)
        if pushed != NONE:
            self.tasks.explain_push(store, pushed, lit)
            overlap = self.end - store.notes[token + 3] + 1  # had it started any earlier
            self.tasks.because_ends_from(store, pushed, self.begin + overlap)
            self.tasks.because_length(store, pushed)
            excess += self.because_demand(store, pushed) * overlap
        for task in range(self.tasks.count):
            if task != pushed:
                excess += past_lb(store, self.demands[task]) * self.past_overlap(store, task)
        for task in reversed(range(self.tasks.count)):
            overlap = self.past_overlap(store, task) if task != pushed else 0
            energy = past_lb(store, self.demands[task]) * overlap
            if energy < excess:
                excess -= energy
            else:
                self.because_overlaps(store, task, overlap)

    def past_overlap(self, store: Store, task: i32) -> i64:
        if not self.tasks.was_present(store, task):
            return 0
        ect, lst = self.tasks.past_ect(store, task), self.tasks.past_lst(store, task)
        length = max(self.tasks.past_length(store, task), ect - lst)
        return max(0, min(self.end - self.begin, length, ect - self.begin, self.end - lst))

    def because_overlaps(self, store: Store, task: i32, overlap: i64) -> None:
        self.because_demand(store, task)
        if overlap > self.tasks.past_length(store, task):  # only its compulsory part shows that it is so long
            first, after = self.tasks.past_lst(store, task), self.tasks.past_ect(store, task)
            self.tasks.because_covers(store, task, first, after - 1)
        else:
            self.tasks.because_covers(store, task, self.end - overlap, self.begin + overlap - 1)
            self.tasks.because_length(store, task)
