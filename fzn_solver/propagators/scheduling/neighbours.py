"""Set-up times between neighbours on a machine, with no triangle inequality."""

from __future__ import annotations

from typing import Any

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import Lit, negate
from cython.cimports.fzn_solver.engine.records import MODERATE
from cython.cimports.fzn_solver.engine.store import because, was_false
from cython.cimports.fzn_solver.native import i32, i64, keyed, sort
from cython.cimports.fzn_solver.propagators.scheduling.records import is_real
from cython.cimports.fzn_solver.propagators.scheduling.rule import note

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.rule import Rule


class Neighbours(Rule):
    """A task that follows another starts after their set-up, or else after some task that can come between.

    It is applied to the present tasks that are next to each other by earliest start. None has zero length.
    """

    def __init__(self, tasks: list[Any], types: list[int], setups: list[Any]) -> None:
        super().__init__(tasks, False)
        self.priority = MODERATE
        self.given = types, setups
        self.width = len(setups)
        for kind in types:
            self.types.push_back(kind)
        for row in setups:
            for time in row:
                self.setups.push_back(time)

    def claim(self, token: int) -> tuple[object, ...]:
        return "neighbours", self.tasks.given, *self.given

    def apply(self, store: Store) -> bint:
        self.tasks.load(store)
        self.by_start.clear()
        for task in range(self.tasks.count):
            if self.tasks.now[task].present:
                self.by_start.push_back(keyed(self.tasks.now[task].est, task))
        sort(self.by_start.begin(), self.by_start.end())
        for rank in range(1, self.by_start.size()):
            if not self.push(store, self.by_start[rank - 1].second, self.by_start[rank].second):
                return False
        return True

    def push(self, store: Store, first: i32, second: i32) -> bint:
        a, b = address(self.tasks.now[first]), address(self.tasks.now[second])
        time: i64 = a.ect + self.setups[self.types[first] * self.width + self.types[second]]
        if a.lst >= b.ect or time <= b.est or not (is_real(a.lst) and is_real(a.ect)):
            return True
        store.work += self.tasks.count // 4
        for other in range(self.tasks.count):
            now = address(self.tasks.now[other])
            if other != first and other != second and not now.absent and now.lst >= a.ect:
                time = min(time, now.ect)
        return time <= b.est or self.tasks.push_start(
            store, second, time, self.index, note(store, first, second, a.ect, a.lst)
        )

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        first: i32 = store.notes[token]
        second: i32 = store.notes[token + 1]
        end, latest_start = store.notes[token + 2], store.notes[token + 3]
        time = self.tasks.explain_push(store, second, lit)
        self.tasks.because_present(store, first)
        self.tasks.because_ends_from(store, first, end)
        self.tasks.because_starts_by(store, first, latest_start)
        self.tasks.because_ends_from(store, second, latest_start + 1)
        for other in range(self.tasks.count):
            if other in (first, second):
                continue
            if was_false(store, self.tasks.tasks[other].present):
                because(store, negate(self.tasks.tasks[other].present))
            elif self.tasks.past_lst(store, other) < end:
                self.tasks.because_starts_by(store, other, end - 1)
            else:
                self.tasks.because_ends_from(store, other, time)
