"""Overload checking and edge finding on a disjunctive resource (Vilím, 2007).

A task that cannot complete by the deadline of a set, together with that set, comes after all of it.
"""

from __future__ import annotations

from typing import Any

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import Lit, false_lit
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import INF, i32, i64, keyed
from cython.cimports.fzn_solver.propagators.scheduling.rule import note
from cython.cimports.fzn_solver.propagators.scheduling.tasks import resort

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.rule import Rule
from fzn_solver.propagators.scheduling.theta_tree import ThetaTree


class EdgeFinding(Rule):
    def __init__(self, tasks: list[Any]) -> None:
        super().__init__(tasks, True)
        self.tree = ThetaTree(self.tasks)
        for task in range(self.tasks.count):
            self.by_lct.push_back(keyed(0, task))

    def claim(self, token: int) -> tuple[object, ...]:
        return "disjunctive", self.tasks.given

    def apply(self, store: Store) -> bint:
        self.tasks.load(store)
        self.tree.reset(True)
        store.work += 3 * self.tasks.count
        for rank in range(self.tasks.count):
            self.by_lct[rank].first = self.tasks.now[self.by_lct[rank].second].lct
        resort(address(self.by_lct))
        for rank in reversed(range(self.tasks.count)):
            deadline, task = self.by_lct[rank].first, self.by_lct[rank].second
            if self.tasks.now[task].absent:
                continue
            if self.tree.nodes[1].ect > deadline:
                token = note(store, NONE, self.tree.critical_start(deadline), deadline, INF)
                return store.tighten(false_lit(), self.index, token)
            if not self.push_outsiders(store, deadline):
                return False
            if self.tasks.now[task].present:
                self.tree.make_gray(task)
        return True

    def push_outsiders(self, store: Store, deadline: i64) -> bint:
        while self.tree.nodes[1].gray_ect > deadline:
            cause = self.tree.gray_cause(deadline)
            task = cause.second
            completion = self.tree.nodes[1].ect
            if completion > self.tasks.now[task].est:
                token = note(store, task, cause.first, deadline, self.tree.critical_start(completion - 1))
                if not self.tasks.push_start(store, task, completion, self.index, token):
                    return False
            self.tree.remove(task)
        return True

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        """The window from `start` to `deadline` is too full; the tasks from `tail` on set the new bound."""
        outsider: i32 = store.notes[token]
        start, deadline, tail = store.notes[token + 1], store.notes[token + 2], store.notes[token + 3]
        self.gather(store, outsider, min(start, tail), deadline)
        loosest_deadline = start + self.load_from(store, start) - 1
        loosest_tail = tail
        if outsider != NONE:
            loosest_deadline += self.tasks.past_length(store, outsider)
            loosest_tail = self.tasks.explain_push(store, outsider, lit) - self.load_from(store, tail)
            self.tasks.because_starts_from(store, outsider, start)
            self.tasks.because_length(store, outsider)
        for member in self.members:
            release = max(
                start if member.first >= start else -INF, loosest_tail if member.first >= tail else -INF
            )
            self.tasks.because_present(store, member.second)
            self.tasks.because_length(store, member.second)
            self.tasks.because_starts_from(store, member.second, release)
            self.tasks.because_ends_by(store, member.second, loosest_deadline)

    def gather(self, store: Store, outsider: i32, start: i64, deadline: i64) -> None:
        self.members.clear()
        for task in range(self.tasks.count):
            if task != outsider and self.tasks.was_present(store, task):
                est = self.tasks.past_est(store, task)
                if est >= start and self.tasks.past_lct(store, task) <= deadline:
                    self.members.push_back(keyed(est, task))

    def load_from(self, store: Store, start: i64) -> i64:
        load: i64 = 0
        for member in self.members:
            if member.first >= start:
                load += self.tasks.past_length(store, member.second)
        return load
