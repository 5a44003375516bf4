"""Detectable precedences on a disjunctive resource (Vilím, 2007).

A task starts after all the tasks that must start before it can end.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import Lit
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed
from cython.cimports.fzn_solver.propagators.scheduling.rule import note
from cython.cimports.fzn_solver.propagators.scheduling.tasks import resort

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.rule import Rule
from fzn_solver.propagators.scheduling.theta_tree import ThetaTree


class DetectablePrecedences(Rule):
    """Enough on its own to keep fixed tasks apart, so a resource can do without pair Booleans."""

    def __init__(self, tasks: list[Any], redundant: bint) -> None:
        super().__init__(tasks, redundant)
        self.tree = ThetaTree(self.tasks)
        for task in range(self.tasks.count):
            self.by_ect.push_back(keyed(0, task))
            self.by_lst.push_back(keyed(0, task))

    def claim(self, token: int) -> tuple[object, ...]:
        return "disjunctive", self.tasks.given

    def apply(self, store: Store) -> bint:
        self.tasks.load(store)
        self.tree.reset(False)
        store.work += 3 * self.tasks.count
        for rank in range(self.tasks.count):
            self.by_ect[rank].first = self.tasks.now[self.by_ect[rank].second].ect
            self.by_lst[rank].first = self.tasks.now[self.by_lst[rank].second].lst
        resort(address(self.by_ect))
        resort(address(self.by_lst))
        inserted: i32 = 0
        for entry in self.by_ect:
            while inserted < self.tasks.count and self.by_lst[inserted].first < entry.first:
                if self.tasks.now[self.by_lst[inserted].second].present:
                    self.tree.insert(self.by_lst[inserted].second)
                inserted += 1
            now = address(self.tasks.now[entry.second])
            if not now.absent and self.tree.nodes[1].ect > now.est and not self.push(store, entry.second):
                return False
        return True

    def push(self, store: Store, task: i32) -> bint:
        now = address(self.tasks.now[task])
        is_inserted: bint = now.present and now.lst < now.ect
        if is_inserted:
            self.tree.remove(task)
        completion = self.tree.nodes[1].ect
        if completion > now.est:
            token = note(store, task, self.tree.critical_start(completion - 1), now.ect, 0)
            if not self.tasks.push_start(store, task, completion, self.index, token):
                return False
        if is_inserted:
            self.tree.insert(task)
        return True

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        pushed: i32 = store.notes[token]
        start, ect = store.notes[token + 1], store.notes[token + 2]
        release = self.tasks.explain_push(store, pushed, lit)
        last_start: i64 = -INF
        self.members.clear()
        for task in range(self.tasks.count):
            if task != pushed and self.tasks.was_present(store, task):
                lst = self.tasks.past_lst(store, task)
                if lst < ect and self.tasks.past_est(store, task) >= start:
                    self.members.push_back(task)
                    release -= self.tasks.past_length(store, task)
                    last_start = max(last_start, lst)
        self.tasks.because_ends_from(store, pushed, last_start + 1)
        for task in self.members:
            self.tasks.because_present(store, task)
            self.tasks.because_length(store, task)
            self.tasks.because_starts_from(store, task, release)
            self.tasks.because_starts_by(store, task, last_start)
