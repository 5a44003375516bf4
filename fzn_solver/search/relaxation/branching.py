"""Branches on the relaxation's fractional values, by pseudo-costs (Bénichou et al., 1971) and by conflicts.

See Achterberg and Berthold, Hybrid branching, 2009.
"""

from __future__ import annotations

from cython import address, bint, cast, declare, double, pointer
from cython.cimports.fzn_solver.engine.literal import (
    Lit,
    false_lit,
    geq,
    leq,
    opposite,
    true_lit,
    variable_of,
)
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import is_fixed, lb, ub
from cython.cimports.fzn_solver.native import floor, i32, i64, vector
from cython.cimports.fzn_solver.search.branching.brancher import no_decision
from cython.cimports.fzn_solver.search.relaxation.branching import Average

from fzn_solver.engine.store import Store
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.relaxation.node import Node

TOLERANCE = declare(double, 1e-5)
DECAY = declare(double, 0.98)


class Fractional(Brancher):
    def __init__(self, node: Node) -> None:
        self.node = node
        self.gains.resize(2 * node.pool.columns.size(), Average(0, 0))
        self.overall = Average(1, 1)
        self.blame.resize(node.pool.columns.size(), 0)
        self.increment = 1
        self.raised = NONE

    def aim_at(self, solution: list[int]) -> None:
        """Of the views that were made after it, the relaxation has the say."""
        self.target.clear()
        for value in solution[::2]:
            self.target.push_back(value)

    def decide(self, store: Store) -> Lit:
        if self.node.is_due():
            self.cursor = 0
            return true_lit() if self.node.advance() else false_lit()
        if not self.node.has_point():
            return no_decision()
        self.learn_gain(self.node.value)
        column = self.most_promising(store) if self.cursor == 0 else NONE
        return self.follow_point(store) if column == NONE else self.split(column)

    def on_conflict(self, store: Store, involved: pointer[vector[Lit]]) -> None:
        self.learn_gain(ub(store, self.node.objective) + 1)
        for lit in involved[0]:
            if variable_of(lit.view) < self.blame.size():
                self.blame[variable_of(lit.view)] += self.increment
        self.increment /= DECAY
        if self.increment > 1e100:
            for variable in range(self.blame.size()):
                self.blame[variable] /= self.increment
            self.increment = 1

    def on_backtrack(self, level: i32) -> None:
        self.node.unsettle()
        self.raised = NONE

    def learn_gain(self, value: double) -> None:
        if self.raised != NONE:
            gain: double = max(value - self.value_before, 0) / self.distance
            own = address(self.gains[self.raised])
            own[0] = Average(own.total + gain, own.count + 1)
            self.overall = Average(self.overall.total + gain, self.overall.count + 1)
            self.raised = NONE

    def expected_gain(self, view: i32, distance: double) -> double:
        """Relative to the average."""
        own, usual = self.gains[view], self.overall.total / self.overall.count
        return 1e-3 + distance * (own.total / own.count / usual if own.count > 0 else 1)

    def most_promising(self, store: Store) -> i32:
        best: i32 = NONE
        best_score: double = 0
        store.work += self.node.point.size() // 8
        for column in range(self.node.point.size()):
            view, part = (
                self.node.pool.views[column],
                self.node.point[column] - floor(self.node.point[column]),
            )
            is_open: bint = lb(store, view) < self.node.point[column] < ub(store, view)
            if (
                TOLERANCE < part < 1 - TOLERANCE
                and is_open
                and variable_of(view) != variable_of(self.node.objective)
            ):
                score = self.expected_gain(opposite(view), part) * self.expected_gain(view, 1 - part)
                score *= 1 + self.blame[variable_of(view)] / self.increment
                if score > best_score:
                    best, best_score = column, score
        return best

    def split(self, column: i32) -> Lit:
        view, value = self.node.pool.views[column], self.node.point[column]
        below = cast(i64, floor(value))
        is_known: bint = variable_of(view) < self.target.size()
        goes_up: bint = self.target[variable_of(view)] > below if is_known else value - below > 0.4
        lit = geq(view, below + 1) if goes_up else leq(view, below)
        self.raised, self.value_before = lit.view, self.node.value
        self.distance = max(0.05, below + 1 - value if goes_up else value - below)
        return lit

    def follow_point(self, store: Store) -> Lit:
        """It is whole. What it has above a lower bound comes first, since that settles most of the rest."""
        count = self.node.point.size()
        while self.cursor < 2 * count:
            view = self.node.pool.views[self.cursor % count]
            value = cast(i64, floor(self.node.point[self.cursor % count] + 0.5))
            self.cursor += 1
            if not is_fixed(store, view) and variable_of(view) != variable_of(self.node.objective):
                if self.cursor <= count and lb(store, view) < value <= ub(store, view):
                    return geq(view, value)
                if self.cursor > count and lb(store, view) <= value < ub(store, view):
                    return leq(view, value)
        return no_decision()
