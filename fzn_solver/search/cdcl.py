"""The conflict-driven loop: propagate, decide, learn, backjump."""

from __future__ import annotations

from enum import IntEnum

from cython import address, bint, cast, nogil, p_void, pointer
from cython.cimports.fzn_solver.engine.cases import FAILED
from cython.cimports.fzn_solver.engine.literal import (
    Lit,
    from_pair,
    geq,
    leq,
    negate,
    opposite,
    to_pair,
    variable_of,
)
from cython.cimports.fzn_solver.engine.records import CLAUSES, DECISION, NONE
from cython.cimports.fzn_solver.engine.store import event_of, is_false, lb
from cython.cimports.fzn_solver.native import INF, i32, i64, vector
from cython.cimports.fzn_solver.search.cdcl import (
    EXHAUSTED,
    INTERRUPTED,
    PAUSED,
    REFUTED,
    SEARCHING,
    SOLUTION,
)

from fzn_solver.engine.analysis import Analysis
from fzn_solver.engine.cases import Cases
from fzn_solver.engine.engine import Engine
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.params import LearningParams

Outcome = IntEnum("Outcome", ["SOLUTION", "EXHAUSTED", "REFUTED", "PAUSED", "INTERRUPTED"], start=0)
"""REFUTED means that no solution meets the assumptions, and PAUSED that a limit was reached."""


class Cdcl:
    def __init__(self, engine: Engine, cases: Cases, params: LearningParams) -> None:
        self.engine = engine
        self.cases = cases
        self.store = engine.store
        self.analysis = Analysis(engine)
        self.known: list[Brancher] = []
        self.most_learnt = params.first_clause_limit
        self.learnt_growth = params.clause_limit_growth
        self.longest_backjump = params.longest_backjump

    def restart(
        self, branchers: list[Brancher], assumptions: list[tuple[int, int]], *, forgets: bool = False
    ) -> None:
        """Go back to the root. The branchers are asked in turn; the last must fix every variable.

        If it `forgets`, clauses cite one proxy for all that the assumptions imply, and end with the next restart.
        """
        self.restarts += not self.store.levels.empty()
        self.backtrack(0)
        self.deciders.clear()
        for brancher in branchers:
            if brancher not in self.known:
                self.known.append(brancher)
                self.listeners.push_back(cast(p_void, brancher))
            self.deciders.push_back(cast(p_void, brancher))
        self.assumptions.clear()
        if self.analysis.has_proxy:
            self.store.tighten(negate(self.proxy), DECISION, 0)
        self.analysis.has_proxy = forgets and len(assumptions) > 1
        if self.analysis.has_proxy:
            self.proxy = self.next_proxy()
            self.assumptions.push_back(self.proxy)
        for literal in assumptions:
            self.assumptions.push_back(from_pair(literal))

    def next_proxy(self) -> Lit:
        """Return the literal that a counter of restarts has not moved on."""
        counter = opposite(self.proxy.view) if self.proxy.view else self.engine.add_variable(0, INF - 1)
        return leq(counter, lb(self.store, counter))

    def search(self, most_conflicts: i64, most_work: i64) -> Outcome:
        """Carry on from where the last call stopped."""
        with nogil:
            outcome = self.run(self.conflicts + most_conflicts, self.store.work + most_work)
        self.engine.raise_pending_error()
        return Outcome(outcome)

    def core(self) -> list[tuple[int, int]]:
        """Return assumptions that cannot all hold, after a refutation with `wants_cores`."""
        return [to_pair(lit) for lit in self.culprits]

    def start_sharing(self, views: i32, longest: i32) -> None:
        """From now on, collect the short learnt clauses that speak of no view from `views` on."""
        self.shared_views, self.longest_shared = views, longest

    def take_shared(self) -> list[list[tuple[int, int]]]:
        clauses = [[to_pair(lit) for lit in self.shared[k]] for k in range(self.shared.size())]
        self.shared.clear()
        return clauses

    def share(self, clause: pointer[vector[Lit]]) -> None:
        if clause.size() > self.longest_shared:
            return
        for lit in clause[0]:
            if lit.view >= self.shared_views:
                return
        self.shared.push_back(clause[0])

    def decisions_until(self, views: list[int]) -> list[tuple[int, int]]:
        """Return the decisions that were needed to fix these views."""
        last: i32 = NONE
        view: i32
        for view in views:
            last = max(last, self.store.latest[view], self.store.latest[opposite(view)])
        decisions = []
        for position in range(last + 1):
            event = self.store.trail[position]
            if event.source == DECISION:
                decisions.append((event.view, event.bound))
        return decisions

    def forbid(self, literals: list[tuple[int, int]]) -> None:
        """Rule out for good that these true literals hold together, and search on from here."""
        latest: dict[int, tuple[int, tuple[int, int]]] = {}
        for literal in literals:
            position = event_of(self.store, from_pair(literal))
            if position != NONE:
                latest[literal[0]] = max(latest.get(literal[0], (NONE, literal)), (position, literal))
        self.blocking.clear()
        for _, literal in sorted(latest.values(), reverse=True):
            self.blocking.push_back(negate(from_pair(literal)))
        if self.blocking.size() < 2:
            self.backtrack(0)
            self.engine.add_clause([to_pair(lit) for lit in self.blocking])
        else:
            clause = self.engine.clauses.add(address(self.blocking), 0)
            self.conflicting = not self.store.tighten(self.blocking[0], CLAUSES, clause)

    def run(self, last_conflict: i64, last_work: i64) -> i32:
        outcome: i32 = SEARCHING if self.engine.consistent else EXHAUSTED
        while outcome == SEARCHING:
            if self.conflicting or not self.engine.propagate():
                outcome = self.recover()
            elif self.conflicts >= last_conflict or self.store.work >= last_work:
                outcome = PAUSED
            elif self.store.levels.empty() and not self.assumptions.empty():
                outcome = self.assume()
            elif self.cases.is_due():
                self.conflicting = self.cases.take_turn() == FAILED
            else:
                self.tidy()
                outcome = self.decide()
        return outcome

    def recover(self) -> i32:
        if self.engine.interrupted:
            return INTERRUPTED
        self.conflicting = False
        self.conflicts += 1
        level = self.analysis.locate_conflict() if self.engine.consistent else 0
        if level == 0:
            self.backtrack(0)
            self.engine.consistent = False
            return EXHAUSTED
        if level == 1 and not self.assumptions.empty():
            return self.refute()
        self.analysis.learn()
        if self.engine.interrupted:
            return INTERRUPTED
        for listener in self.listeners:
            cast(Brancher, listener).on_conflict(self.store, address(self.analysis.involved))
        self.backjumps += self.analysis.backjump_level < self.store.levels.size() - 1
        clause = address(self.analysis.clause)
        # A long jump would mostly be walked again (Nadel and Ryvchin, Chronological backtracking, 2018).
        is_far: bint = level - self.analysis.backjump_level > self.longest_backjump and clause.size() > 1
        self.backtrack(level - 1 if is_far else self.analysis.backjump_level)
        if self.shared_views:
            self.share(clause)
        if clause.size() == 1:
            self.conflicting = not self.store.tighten(clause[0][0], DECISION, 0)
            self.engine.consistent = not self.conflicting
        else:
            reason = self.engine.clauses.add(clause, self.analysis.glue)
            self.conflicting = not self.store.tighten(clause[0][0], CLAUSES, reason)
        self.engine.clauses.decay()
        return SEARCHING

    def refute(self) -> i32:
        if self.wants_cores:
            self.analysis.trace_to_decisions()
            self.culprits = self.analysis.involved
            if self.engine.interrupted:
                return INTERRUPTED
        self.backtrack(0)
        return REFUTED

    def blame(self, lit: Lit) -> None:
        """Set the core for an assumption that was false at the root, or by one other assumption."""
        self.culprits.assign(1, lit)
        position = event_of(self.store, negate(lit)) if is_false(self.store, lit) else NONE
        if position != NONE:
            self.culprits.push_back(geq(self.store.trail[position].view, self.store.trail[position].bound))

    def assume(self) -> i32:
        self.store.open_level()
        for lit in self.assumptions:
            if is_false(self.store, lit) or not self.store.tighten(lit, DECISION, 0):
                self.blame(lit)
                self.backtrack(0)
                return REFUTED
        return SEARCHING

    def decide(self) -> i32:
        for decider in self.deciders:
            lit = cast(Brancher, decider).decide(self.store)
            if lit.view != NONE and variable_of(lit.view) == 0:
                self.conflicting = is_false(self.store, lit)
                return SEARCHING
            if lit.view != NONE:
                self.decisions += 1
                self.store.open_level()
                self.peak_depth = max(self.peak_depth, self.store.levels.size())
                if not self.store.tighten(lit, DECISION, 0):  # it lies beyond 64 bits
                    self.backtrack(0)
                    self.store.tighten(negate(lit), DECISION, 0)
                return SEARCHING
        return SOLUTION

    def backtrack(self, level: i32) -> None:
        self.conflicting = False
        self.engine.backtrack(level)
        for listener in self.listeners:
            cast(Brancher, listener).on_backtrack(level)

    def tidy(self) -> None:
        # A reduction visits every clause, so a large model has to wait longer between them.
        if self.engine.clauses.learnt >= self.most_learnt + self.engine.clauses.permanent // 20:
            self.engine.clauses.reduce(self.store)
            self.most_learnt = max(self.most_learnt + self.learnt_growth, self.engine.clauses.learnt + 1000)
            self.engine.differences.prune(self.store)
