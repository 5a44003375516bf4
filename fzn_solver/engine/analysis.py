"""Turns a conflict into a clause: first UIP over lifted explanations, then minimisation.

See Ohrimenko, Stuckey and Codish, Propagation via lazy clause generation, 2009.
"""

from __future__ import annotations

from cython import address, bint, declare
from cython.cimports.fzn_solver.engine.clauses import after
from cython.cimports.fzn_solver.engine.literal import Lit, geq, negate
from cython.cimports.fzn_solver.engine.records import CLAUSES, DECISION, NONE, Mark
from cython.cimports.fzn_solver.engine.store import event_of
from cython.cimports.fzn_solver.native import i32, i64, sort

from fzn_solver.engine.engine import Engine

REDUNDANT = declare(i32, 1)
ESSENTIAL = declare(i32, 2)
DEEPEST_MINIMISATION = declare(i32, 30)


class Analysis:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.store = engine.store
        self.clauses = engine.clauses

    def locate_conflict(self) -> i32:
        """The level where the failure first held. Lifting can put it below the current one."""
        self.engine.explain_failure()
        self.conflict_level = 0
        for lit in self.store.reason:
            position = event_of(self.store, lit)
            if position != NONE:
                self.conflict_level = max(self.conflict_level, self.store.trail[position].level)
        return self.conflict_level

    def learn(self) -> None:
        """Follows `locate_conflict`. If the engine is interrupted meanwhile, the clause is worthless."""
        self.begin()
        self.level_stamps.resize(max(self.level_stamps.size(), self.conflict_level + 1), 0)
        self.resolve()
        self.keep_strongest()
        self.minimise()
        self.write_clause()
        self.clear_marks()

    def trace_to_decisions(self) -> None:
        """Follows `locate_conflict`, in place of `learn`. `involved` gets the decisions on its level that it needs.

        See Eén and Sörensson, Temporal induction by incremental SAT solving, 2003.
        """
        self.begin()
        position = self.store.trail.size()
        while self.pending > 0 and not self.engine.interrupted:
            position -= 1
            if not self.marks[position].seen:
                continue
            self.pending -= 1
            event = self.store.trail[position]
            if event.source == DECISION:
                self.involved.push_back(geq(event.view, event.bound))
            else:
                self.engine.explain(position, self.marks[position].needed)
                self.absorb_reason()
        self.clear_marks()

    def begin(self) -> None:
        self.marks.resize(max(self.marks.size(), self.store.trail.size()), Mark(0, 0, False, 0))
        self.strongest.resize(self.store.lower.size(), NONE)
        self.earlier.clear()
        self.involved.clear()
        self.pending = 0
        self.absorb_reason()

    def clear_marks(self) -> None:
        for position in self.touched:
            self.marks[position].seen = self.marks[position].verdict = 0
            self.strongest[self.store.trail[position].view] = NONE
        self.store.work += 2 * self.touched.size()
        self.touched.clear()

    def resolve(self) -> None:
        position = self.store.trail.size() - 1
        while True:
            while not self.marks[position].seen:
                position -= 1
            self.involved.push_back(self.needed(position))
            self.pending -= 1
            if self.pending == 0 or self.engine.interrupted:
                break
            event = address(self.store.trail[position])
            if event.source == CLAUSES:
                self.absorb_clause(event.token, event.view)
            else:
                self.engine.explain(position, self.marks[position].needed)
                self.absorb_reason()
            position -= 1
        self.uip = position

    def absorb_reason(self) -> None:
        for lit in self.store.reason:
            self.absorb(lit)

    def absorb_clause(self, clause: i32, implied: i32) -> None:
        self.clauses.bump(clause)
        for k in range(clause + 1, after(self.clauses, clause)):
            if self.clauses.arena[k].view != implied:
                self.absorb(negate(self.clauses.arena[k]))

    def absorb(self, lit: Lit) -> None:
        position = event_of(self.store, lit)
        if position == NONE:
            return
        if self.has_proxy and self.store.trail[position].level == 1:
            position = self.store.levels[0].events
            lit = geq(self.store.trail[position].view, self.store.trail[position].bound)
        mark = address(self.marks[position])
        if mark.seen:
            mark.needed = max(mark.needed, lit.bound)
            return
        mark.seen = True
        mark.needed = lit.bound
        self.touched.push_back(position)
        if self.store.trail[position].level == self.conflict_level:
            self.pending += 1
        else:
            self.earlier.push_back(position)

    def keep_strongest(self) -> None:
        """Keep one bound per view, in trail order."""
        sort(self.earlier.begin(), self.earlier.end())
        for position in self.earlier:
            self.strongest[self.store.trail[position].view] = position
        self.strongest[self.store.trail[self.uip].view] = self.uip
        self.stamp += 1
        kept: i32 = 0
        for position in self.earlier:
            event = address(self.store.trail[position])
            if self.strongest[event.view] == position:
                self.involved.push_back(self.needed(position))
                self.level_stamps[event.level] = self.stamp
                self.earlier[kept] = position
                kept += 1
        self.earlier.resize(kept)

    def minimise(self) -> None:
        """Drop the literals that the others imply (Sörensson and Biere, 2009)."""
        kept: i32 = 0
        for position in self.earlier:
            if not self.is_redundant(position, self.marks[position].needed, position, 0):
                self.earlier[kept] = position
                kept += 1
        self.earlier.resize(kept)

    def is_redundant(self, position: i32, bound: i64, tested: i32, depth: i32) -> bint:
        event = address(self.store.trail[position])
        if event.source == CLAUSES:
            return self.is_clause_implied(event.token, event.view, tested, depth)
        if event.source == DECISION or self.engine.interrupted:
            return False
        self.engine.explain(position, bound)
        start = self.stack.size()
        for lit in self.store.reason:
            self.stack.push_back(lit)
        redundant: bint = True
        for k in range(start, self.stack.size()):
            if not self.is_implied(self.stack[k], tested, depth):
                redundant = False
                break
        self.stack.resize(start)
        return redundant

    def is_clause_implied(self, clause: i32, implied: i32, tested: i32, depth: i32) -> bint:
        for k in range(clause + 1, after(self.clauses, clause)):
            lit = self.clauses.arena[k]
            if lit.view != implied and not self.is_implied(negate(lit), tested, depth):
                return False
        return True

    def is_implied(self, lit: Lit, tested: i32, depth: i32) -> bint:
        if self.store.root_lower[lit.view] >= lit.bound:
            return True
        # Leaning only on literals already judged, or on the UIP, rules out circular proofs.
        member = self.strongest[lit.view]
        if (NONE < member < tested or member == self.uip) and self.marks[member].needed >= lit.bound:
            return True
        position = event_of(self.store, lit)
        if self.has_proxy and self.store.trail[position].level == 1:
            return self.marks[self.store.levels[0].events].seen != 0
        mark = address(self.marks[position])
        if mark.verdict == REDUNDANT and lit.bound <= mark.tested:
            return True
        if mark.verdict == ESSENTIAL and lit.bound >= mark.tested:
            return False
        if depth > DEEPEST_MINIMISATION or self.level_stamps[self.store.trail[position].level] != self.stamp:
            return False
        redundant = self.is_redundant(position, lit.bound, tested, depth + 1)
        mark.verdict = REDUNDANT if redundant else ESSENTIAL
        mark.tested = lit.bound
        self.touched.push_back(position)
        return redundant

    def write_clause(self) -> None:
        self.clause.clear()
        self.clause.push_back(negate(self.needed(self.uip)))
        self.backjump_level = 0 if self.earlier.empty() else self.store.trail[self.earlier.back()].level
        self.glue = 1
        level = self.conflict_level
        for k in reversed(range(self.earlier.size())):
            position = self.earlier[k]
            self.clause.push_back(negate(self.needed(position)))
            self.glue += self.store.trail[position].level != level
            level = self.store.trail[position].level

    def needed(self, position: i32) -> Lit:
        return geq(self.store.trail[position].view, self.marks[position].needed)
