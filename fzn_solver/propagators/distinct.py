"""all_different on domains too wide for a literal per value."""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import geq, leq, opposite
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import because, is_fixed, lb
from cython.cimports.fzn_solver.native import i32, i64, keyed, lower_bound, sort

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


class Distinct(Propagator):
    """Moves each bound off the values that other views are fixed to."""

    def __init__(self, views: list[int]) -> None:
        for view in views:
            self.views.push_back(view)

    def watched(self) -> list[int]:
        return [*list(self.views), *[opposite(view) for view in self.views]]

    def claim(self, token: int) -> tuple[object, ...]:
        return "distinct", self.views

    def propagate(self, store: Store) -> bint:
        store.work += self.views.size()
        self.taken.clear()
        for position in range(self.views.size()):
            if is_fixed(store, self.views[position]):
                self.taken.push_back(keyed(lb(store, self.views[position]), position))
        sort(self.taken.begin(), self.taken.end())
        for position in range(self.views.size()):
            if not self.step_over(store, position, True) or not self.step_over(store, position, False):
                return False
        return True

    def step_over(self, store: Store, position: i32, upward: bint) -> bint:
        view = self.views[position] if upward else opposite(self.views[position])
        while True:
            value = lb(store, view) if upward else -lb(store, view)
            taker = self.taker_of(value)
            if taker in (NONE, position):
                return True
            because(store, geq(view, lb(store, view)))
            because(store, geq(self.views[taker], value))
            because(store, leq(self.views[taker], value))
            if not self.conclude(store, geq(view, lb(store, view) + 1)):
                return False

    def taker_of(self, value: i64) -> i32:
        k: i32 = lower_bound(self.taken.begin(), self.taken.end(), keyed(value, 0)) - self.taken.begin()
        return self.taken[k].second if k < self.taken.size() and self.taken[k].first == value else NONE
