"""Solves the relaxation under the engine's present bounds, and tells the engine what follows."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import address, bint, cast, declare, double, p_void
from cython.cimports.fzn_solver.engine.literal import variable_of
from cython.cimports.fzn_solver.engine.records import NONE, Range
from cython.cimports.fzn_solver.engine.store import lb, ub
from cython.cimports.fzn_solver.native import i32, i64
from cython.cimports.fzn_solver.search.relaxation.node import FAILED, INFEASIBLE, OPTIMAL, UNFINISHED
from cython.cimports.fzn_solver.search.relaxation.pool import COSTS

from fzn_solver.engine.engine import Engine
from fzn_solver.search.relaxation.combination import Combination
from fzn_solver.search.relaxation.pool import RowPool

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.highs import Simplex

TOLERANCE = declare(double, 1e-6)
MOST_ROUNDS_BELOW_THE_ROOT = declare(i32, 2)
FEWEST_NEW_ROWS = declare(i32, 200)
# The simplex's time, in the engine's units.
WORK_PER_CALL = declare(i64, 2500)
WORK_PER_LINE = declare(i64, 6)
WORK_PER_ITERATION = declare(i64, 200)
LINES_PER_WORK_OF_AN_ITERATION = declare(i64, 7)
MOST_WORK_PER_CALL = declare(i64, 700_000)


class Node:
    def __init__(self, engine: Engine, pool: RowPool, simplex: Simplex, objective: i32) -> None:
        self.engine = engine
        self.store = engine.store
        self.pool = pool
        self.simplex = simplex
        self.objective = objective
        self.sent.resize(pool.views.size(), Range(0, 0))
        self.verdict = FAILED

    def is_optimal(self) -> bool:
        return self.has_point()

    def reconsider(self) -> None:
        """After the rows have changed."""
        self.unsettle()

    def solve_root(self, work: i64) -> None:
        """As far as the work goes."""
        last_work = self.store.work + work
        while self.engine.propagate_root() and self.is_due() and self.store.work < last_work:
            if not self.advance():
                self.engine.explain_failure()  # for the auditor
                self.engine.consistent = False
        self.engine.raise_pending_error()

    def has_point(self) -> bint:
        return self.verdict == OPTIMAL

    def is_due(self) -> bint:
        """Unless the last optimum is still within the bounds."""
        if self.store.levels.empty():  # the root keeps no events
            self.seen = 0
            for column in range(self.sent.size() if self.is_settled and self.has_point() else 0):
                self.check(column)
        while self.is_settled and self.seen < self.store.trail.size():
            variable = variable_of(self.store.trail[self.seen].view)
            column = self.pool.columns[variable] if variable < self.pool.columns.size() else NONE
            self.seen += 1
            if column != NONE:
                self.check(column)
        return not self.is_settled

    def check(self, column: i32) -> None:
        view = self.pool.views[column]
        low, high = lb(self.store, view) - TOLERANCE, ub(self.store, view) + TOLERANCE
        is_objective: bint = variable_of(view) == variable_of(
            self.objective
        )  # which the relaxation itself moves
        if not is_objective and not (self.has_point() and low <= self.point[column] <= high):
            self.unsettle()

    def unsettle(self) -> None:
        self.is_settled = False
        self.rounds = 0

    def advance(self) -> bint:
        """Take a step towards the optimum, and enforce what it shows. False on a conflict."""
        self.release_combinations()
        self.call_simplex()
        self.seen = self.store.trail.size()
        self.is_settled = self.verdict != UNFINISHED
        if self.engine.interrupted or self.verdict in (UNFINISHED, FAILED):
            return True
        combination = self.combinations[self.cited]
        self.pool.round_multipliers(
            address(self.multipliers),
            self.verdict != INFEASIBLE,
            address(cast(Combination, combination).multipliers),
        )
        self.cited += 1
        if not cast(Combination, combination).enforce(self.store):
            return False
        if self.wants_rows():
            self.activate_violated()
        return True

    def release_combinations(self) -> None:
        while self.cited > 0 and not cast(Combination, self.combinations[self.cited - 1]).is_cited(
            self.store
        ):
            self.cited -= 1

    def wants_rows(self) -> bint:
        if not self.has_point():
            return False
        is_due: bint = self.rounds < MOST_ROUNDS_BELOW_THE_ROOT and self.store.work >= self.next_separation
        if not is_due and not self.store.levels.empty():
            return False
        self.pool.find_violated(address(self.point))
        self.store.work += self.pool.waiting_entries // 8
        self.next_separation = self.store.work + self.pool.waiting_entries // 2
        return not self.pool.violated.empty()

    def call_simplex(self) -> None:
        try:
            self._send_bounds()
            self._solve()
            if self.cited == self.combinations.size():
                self.engine.post(combination := Combination(self.pool))
                self.combinations.push_back(cast(p_void, combination))
        except BaseException as error:
            self.engine.stop_with(error)

    def _send_bounds(self) -> None:
        columns, lows, highs = [], [], []
        for column in range(self.sent.size()):
            bounds = Range(lb(self.store, self.pool.views[column]), ub(self.store, self.pool.views[column]))
            if bounds.low != self.sent[column].low or bounds.high != self.sent[column].high:
                self.sent[column] = bounds
                columns.append(column)
                lows.append(bounds.low)
                highs.append(bounds.high)
        self.simplex.bound(columns, lows, highs)

    def _solve(self) -> None:
        lines: i64 = self.sent.size() + self.pool.active.size()
        iteration_work: i64 = WORK_PER_ITERATION + lines // LINES_PER_WORK_OF_AN_ITERATION
        cutoff = ub(self.store, self.objective) + self.pool.headers[COSTS].limit + 0.25
        answer = self.simplex.solve(cutoff, max(50, MOST_WORK_PER_CALL // iteration_work))
        self.verdict, self.multipliers = answer.verdict, answer.multipliers
        self.store.work += WORK_PER_CALL + WORK_PER_LINE * lines + iteration_work * answer.iterations
        self.solves += 1
        if self.has_point():
            self.point = answer.point
        if self.verdict in (OPTIMAL, UNFINISHED):
            self.value = answer.value - self.pool.headers[COSTS].limit

    def activate_violated(self) -> None:
        try:
            for rank in range(
                min(self.pool.violated.size(), max(FEWEST_NEW_ROWS, self.pool.active.size() // 2))
            ):
                self.pool.activate(self.pool.violated[rank].second, self.simplex)
                self.store.work += WORK_PER_ITERATION
        except BaseException as error:
            self.engine.stop_with(error)
        self.is_settled = False
        self.rounds += 1
