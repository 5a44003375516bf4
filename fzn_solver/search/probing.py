"""Inference at the root by trial: of each Boolean, and of the literals of learnt clauses."""

from __future__ import annotations

from cython import address, bint, declare, nogil, pointer
from cython.cimports.fzn_solver.engine.clauses import DOOMED, PERMANENT, after, header_of
from cython.cimports.fzn_solver.engine.literal import Lit, geq, negate, view_of
from cython.cimports.fzn_solver.engine.records import DECISION
from cython.cimports.fzn_solver.engine.store import is_false, is_true, lb, ub
from cython.cimports.fzn_solver.native import INF, i32, i64, vector, wide

from fzn_solver.engine.engine import Engine

MOST_VIVIFIED_GLUE = declare(i32, 5)


class Prober:
    """It starts and ends at the root. Each method gives the number of its successes."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.store = engine.store
        self.clauses = engine.clauses

    def probe_booleans(self, work: i64) -> int:
        """Goes on from where the last call stopped, and at most once round."""
        if not self.engine.propagate_root():
            return 0
        with nogil:
            successes = self.probe_until(self.store.work + work)
        self.engine.raise_pending_error()
        return successes

    def vivify_clauses(self, work: i64) -> int:
        if not self.engine.propagate_root():
            return 0
        with nogil:
            successes = self.vivify_until(self.store.work + work)
        self.engine.raise_pending_error()
        return successes

    def consequences(self, literal: tuple[int, int], among: set[int]) -> set[int] | None:
        """At a root fixpoint: those of the views that the literal raises. None if it fails."""
        is_possible = self.engine.assume(literal)
        raised = {event.view for event in self.store.trail if event.view in among}
        self.engine.backtrack(0)
        return raised if is_possible else None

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

    def vivify_until(self, last_work: i64) -> i32:
        successes: i32 = 0
        clause: i32 = 0
        while clause < self.clauses.arena.size() and self.store.work < last_work:
            if self.engine.interrupted or not self.engine.consistent:
                break
            header = header_of(self.clauses, clause)
            if PERMANENT < header.glue <= MOST_VIVIFIED_GLUE and header.size > 2 and not header.is_vivified:
                header.is_vivified = True
                successes += self.shorten(clause)
            clause = after(self.clauses, clause)
        return successes

    def shorten(self, clause: i32) -> bint:
        """Falsify its literals in turn, and keep those that it took to end in a conflict (Luo et al., 2017)."""
        self.literals.clear()
        self.kept.clear()
        for k in range(clause + 1, after(self.clauses, clause)):
            if is_true(self.store, self.clauses.arena[k]):
                return False
            self.literals.push_back(self.clauses.arena[k])
        for lit in self.literals:
            if not is_false(self.store, lit):
                self.kept.push_back(lit)
                if is_true(self.store, lit) or not self.enter(negate(lit)):
                    break
        self.engine.backtrack(0)
        if self.kept.size() == self.literals.size() or self.engine.interrupted:
            return False
        glue: i32 = min(header_of(self.clauses, clause).glue, self.kept.size())
        header_of(self.clauses, clause).glue = DOOMED
        if self.kept.size() < 2:
            self.engine.consistent &= not self.kept.empty()
            return self.conclude(address(self.kept))
        header_of(self.clauses, self.clauses.add(address(self.kept), glue)).is_vivified = True
        return True
