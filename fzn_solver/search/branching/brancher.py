"""What the search asks of a branching rule."""

from __future__ import annotations

from cython import pointer
from cython.cimports.fzn_solver.engine.literal import Lit, geq, leq
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import lb, ub
from cython.cimports.fzn_solver.native import INF, i32, keyed, narrow, vector, wide

from fzn_solver.engine.store import Store


def no_decision() -> Lit:
    return geq(NONE, 0)


def towards_low(store: Store, view: i32) -> Lit:
    """Try the least value. A view that has none first gets a lower bound, ever further from zero."""
    if lb(store, view) != -INF:
        return leq(view, lb(store, view))
    high = ub(store, view)
    return geq(view, 0 if high >= 0 else narrow(2 * wide(high) + 1))


class Brancher:
    def decide(self, store: Store) -> Lit:
        """An undecided literal, or `no_decision()`.

        One that has made inferences instead gives the true literal, or the false one on a conflict.
        """
        return no_decision()

    def on_conflict(self, store: Store, involved: pointer[vector[Lit]]) -> None:
        pass

    def on_backtrack(self, level: i32) -> None:
        while not self.skipped.empty() and self.skipped.back().first > level:
            self.skipped.pop_back()

    def first_open(self) -> i32:
        return 0 if self.skipped.empty() else self.skipped.back().second

    def skip_to(self, store: Store, position: i32) -> None:
        if position > self.first_open():
            self.skipped.push_back(keyed(store.levels.size(), position))
