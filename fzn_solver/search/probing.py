"""Inference at the root, by trying both values of each Boolean."""

from __future__ import annotations

from cython import address, bint, nogil, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, geq, negate, view_of
from cython.cimports.fzn_solver.engine.records import DECISION
from cython.cimports.fzn_solver.engine.store import lb, ub
from cython.cimports.fzn_solver.native import INF, i32, i64, vector, wide

from fzn_solver.engine.engine import Engine


class Prober:
    """Each method starts and ends at the root."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.store = engine.store

    def probe_booleans(self, work: i64) -> int:
        """Go on from where the last call stopped, at most once round. Return how many probes inferred something."""
        if not self.engine.propagate_root():
            return 0
        with nogil:
            successes = self.probe_until(self.store.work + work)
        self.engine.raise_pending_error()
        return successes

    def probe_until(self, last_work: i64) -> i32:
        successes: i32 = 0
        count = self.store.last_value.size()
        for _ in range(count):
            if self.store.work >= last_work or self.engine.interrupted or not self.engine.consistent:
                break
            self.cursor = (self.cursor + 1) % count
            view = view_of(self.cursor)
            if wide(lb(self.store, view)) + 1 == ub(self.store, view) < INF and lb(self.store, view) > -INF:
                successes += self.probe(geq(view, ub(self.store, view)))
        return successes

    def probe(self, lit: Lit) -> bint:
        """A literal that fails is false, and what follows from both values holds (Freeman, 1995)."""
        self.probes += 1
        if not self.enter(lit):
            self.literals.assign(1, negate(lit))
            return self.conclude(address(self.literals))
        self.literals.clear()
        for event in self.store.trail:
            self.literals.push_back(geq(event.view, event.bound))
        self.engine.backtrack(0)
        self.kept.clear()
        if not self.enter(negate(lit)):
            self.kept.push_back(lit)
        else:
            for outcome in self.literals:
                if lb(self.store, outcome.view) > self.store.root_lower[outcome.view]:
                    self.kept.push_back(geq(outcome.view, min(outcome.bound, lb(self.store, outcome.view))))
        return self.conclude(address(self.kept))

    def enter(self, lit: Lit) -> bint:
        self.store.open_level()
        return self.store.tighten(lit, DECISION, 0) and self.engine.propagate()

    def conclude(self, facts: pointer[vector[Lit]]) -> bint:
        self.engine.backtrack(0)
        if facts.empty() or self.engine.interrupted:
            return False
        for fact in facts[0]:
            self.engine.consistent &= self.store.tighten(fact, DECISION, 0)
        if self.engine.consistent:
            self.engine.propagate()
        return True
