"""Constructive disjunction: try each case of a disjunction, and keep what holds in all of them.

See Van Hentenryck, Saraswat and Deville, Design, implementation and evaluation of the constraint
language cc(FD), 1998.
"""

from __future__ import annotations

from cython import address, bint, cast, declare, double, pointer
from cython.cimports.fzn_solver.engine.cases import FAILED, INFERRED, NOTHING
from cython.cimports.fzn_solver.engine.literal import (
    Lit,
    from_pair,
    geq,
    negate,
    opposite,
    to_pair,
    variable_of,
    view_of,
)
from cython.cimports.fzn_solver.engine.records import DECISION, NONE, Disjunction, Range
from cython.cimports.fzn_solver.engine.store import because, event_of, is_false, is_true, lb, ub
from cython.cimports.fzn_solver.native import INF, i32, i64, vector, wide

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store

# During search, this share of the work goes here when every turn infers something.
GREATEST_SHARE = declare(double, 0.2)
LEAST_SHARE = declare(double, 0.002)
MOST_SKIPS_PER_TURN = declare(i32, 64)


class CaseProofs(Propagator):
    """What the engine knows of `Cases`: the source of its inferences, whose reasons are all saved."""

    def __init__(self, store: Store) -> None:
        self.store = store

    def claim(self, token: int) -> tuple[object, ...]:
        """After the reason come the cases, and then the steps that lead from each to the conclusion."""
        groups: list[list[tuple[int, int]]] = [[]]
        position: i32 = token
        while len(groups) < 4 or groups[len(groups) - 2]:
            if self.store.saved[position].view == NONE:
                groups.append([])
            else:
                groups[len(groups) - 1].append(to_pair(self.store.saved[position]))
            position += 1
        return "cases", groups[1], [step for step in groups[2:] if step]


class Cases:
    """A case is tried as a decision on a level of its own, so every propagator takes part."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.store = engine.store
        self.proofs = CaseProofs(self.store)
        engine.post(self.proofs)

    def add(self, conditions: list[tuple[int, int]], cases: list[tuple[int, int]]) -> None:
        """The constraints must imply one of the cases whenever all the conditions hold."""
        first = self.literals.size()
        for literal in conditions + cases:
            self.literals.push_back(from_pair(literal))
        self.disjunctions.push_back(Disjunction(first, first + len(conditions), self.literals.size()))

    def infer_at_root(self, most_work: i64) -> None:
        """Go through all disjunctions until nothing changes. Interior values go too."""
        last_work = self.store.work + most_work
        unchanged: i32 = 0
        disjunction: i32 = 0
        while unchanged < self.disjunctions.size() and self.store.work < last_work:
            if not self.engine.propagate_root():
                return
            if self.open_cases(disjunction) and self.improve_root():
                unchanged = 0
            else:
                unchanged += 1
                disjunction = (disjunction + 1) % self.disjunctions.size()
        self.engine.propagate_root()

    def improve_root(self) -> bool:
        views = declare(vector[i32])
        if self.compare_cases() == FAILED or not self.note_outcomes(address(views)):
            failed = self.store.trail[self.store.levels[0].events]
            self.engine.backtrack(0)
            if not self.engine.interrupted:
                self.engine.add_clause([to_pair(negate(geq(failed.view, failed.bound)))])
            return True
        for lit in self.common:
            self.engine.add_clause([to_pair(lit)])
        improved = not self.common.empty()
        for k in range(views.size()):
            reached = []
            for case in range(self.cases.size()):
                outcome = self.outcomes[case * views.size() + k]
                reached.append((outcome.low, outcome.high))
            improved |= self.remove_gaps(views[k], sorted(reached))
        return improved

    def note_outcomes(self, views: pointer[vector[i32]]) -> bint:
        """Record, case by case, the bounds of each integer that the first case narrows."""
        self.outcomes.clear()
        for k in range(self.cases.size()):
            if not self.enter(self.cases[k]):
                return False
            if k == 0:
                for position in range(self.store.trail.size()):
                    view = view_of(variable_of(self.store.trail[position].view))
                    if self.store.trail[position].previous == NONE and self.is_wide(view):
                        views.push_back(view)
            for view in views[0]:
                self.outcomes.push_back(Range(lb(self.store, view), ub(self.store, view)))
            self.leave()
        return True

    def remove_gaps(self, view: int, ranges: list[tuple[int, int]]) -> bool:
        removed = False
        covered = ranges[0][1]
        for low, high in ranges:
            if low > covered + 1:
                removed |= self.engine.remove_range(view, covered + 1, low - 1)
            covered = max(covered, high)
        return removed

    def is_due(self) -> bint:
        return self.store.work >= self.next_turn and not self.disjunctions.empty()

    def take_turn(self) -> i32:
        """During search, at a fixpoint: examine the next open disjunction."""
        began = self.store.work
        outcome: i32 = NOTHING
        for _ in range(MOST_SKIPS_PER_TURN):
            self.cursor = (self.cursor + 1) % self.disjunctions.size()
            self.store.work += 1
            if self.open_cases(self.cursor):
                outcome = self.compare_cases()
                if outcome == INFERRED:
                    outcome = self.prove(self.cursor, self.common[0])
                self.yield_rate += 0.02 * ((outcome == INFERRED) - self.yield_rate)
                break
        share = max(LEAST_SHARE, GREATEST_SHARE * self.yield_rate * self.yield_rate)
        self.next_turn = self.store.work + cast(i64, (self.store.work - began) / share)
        return outcome

    def open_cases(self, disjunction: i32) -> bint:
        """Fill `cases`. False if there is nothing to compare."""
        bounds = self.disjunctions[disjunction]
        for k in range(bounds.conditions, bounds.cases):
            if not is_true(self.store, self.literals[k]):
                return False
        self.cases.clear()
        for k in range(bounds.cases, bounds.end):
            if is_true(self.store, self.literals[k]) or self.literals[k].bound == INF:
                return False
            if not is_false(self.store, self.literals[k]):
                self.cases.push_back(self.literals[k])
        return not self.cases.empty()

    def compare_cases(self) -> i32:
        """Fill `common` with the new bounds that every case implies, in the order of the first."""
        for k in range(self.cases.size()):
            if not self.enter(self.cases[k]):
                return FAILED
            if k == 0:
                self.collect_changes()
            self.keep_common()
            self.leave()
            if self.common.empty():
                return NOTHING
        return INFERRED

    def enter(self, case: Lit) -> bint:
        self.store.open_level()
        return self.store.tighten(case, DECISION, 0) and self.engine.propagate()

    def leave(self) -> None:
        self.engine.backtrack(self.store.levels.size() - 1)

    def collect_changes(self) -> None:
        self.common.clear()
        first = self.store.levels.back().events
        for position in range(first, self.store.trail.size()):
            if self.store.trail[position].previous < first:
                self.common.push_back(geq(self.store.trail[position].view, INF))

    def keep_common(self) -> None:
        kept: i32 = 0
        for lit in self.common:
            if self.store.latest[lit.view] >= self.store.levels.back().events:
                self.common[kept] = geq(lit.view, min(lit.bound, lb(self.store, lit.view)))
                kept += 1
        self.common.resize(kept)

    def prove(self, disjunction: i32, lit: Lit) -> i32:
        """Try each case again, to find what the literal rests on below it. Then make the literal true."""
        self.premises.clear()
        self.steps.clear()
        for case in self.cases:
            if not self.enter(case):
                return FAILED
            is_implied = is_true(self.store, lit)  # a rule that skips calls may not fire twice
            if is_implied:
                self.trace(lit)
            self.leave()
            if not is_implied or self.engine.interrupted:
                return NOTHING
        self.store.reason.clear()
        bounds = self.disjunctions[disjunction]
        for k in range(bounds.conditions, bounds.end):
            if k < bounds.cases or is_false(self.store, self.literals[k]):
                because(self.store, self.literals[k] if k < bounds.cases else negate(self.literals[k]))
        for premise in self.premises:
            because(self.store, premise)
        token = self.store.save_reason()
        self.save_proof(bounds)
        self.store.tighten(lit, self.proofs.index, token)
        return INFERRED

    def save_proof(self, bounds: Disjunction) -> None:
        """For `claim`."""
        for k in range(bounds.cases, bounds.end):
            because(self.store, self.literals[k])
        self.store.save_reason()
        for lit in self.steps:
            because(self.store, lit)
        self.store.save_reason()

    def trace(self, lit: Lit) -> None:
        """Resolve the literal back to the case, collecting the premises from earlier levels."""
        first = self.store.levels.back().events
        self.needed.assign(self.store.trail.size() - first, -INF)
        self.depend_on(lit)
        for position in reversed(range(first + 1, self.store.trail.size())):
            if self.needed[position - first] != -INF and not self.engine.interrupted:
                self.engine.explain(position, self.needed[position - first])
                self.steps.push_back(geq(self.store.trail[position].view, self.needed[position - first]))
                for cause in self.store.reason:
                    self.steps.push_back(cause)
                    self.depend_on(cause)
                self.steps.push_back(geq(NONE, 0))

    def depend_on(self, lit: Lit) -> None:
        position = event_of(self.store, lit)
        first = self.store.levels.back().events
        if position >= first:
            self.needed[position - first] = max(self.needed[position - first], lit.bound)
        elif position != NONE:
            self.premises.push_back(lit)

    def is_wide(self, view: i32) -> bint:
        """Whether its root domain has an interior."""
        return wide(self.store.root_lower[view]) + 1 < -self.store.root_lower[opposite(view)]
