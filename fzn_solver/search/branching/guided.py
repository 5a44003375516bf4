"""Takes its variables from another brancher, and their values from the best solution where it can."""

from __future__ import annotations

from cython.cimports.fzn_solver.engine.literal import Lit, geq, leq, variable_of, view_of
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import is_fixed, lb
from cython.cimports.fzn_solver.native import i32

from fzn_solver.engine.store import Store
from fzn_solver.engine.values import Values
from fzn_solver.search.branching.activity import ActivityBrancher
from fzn_solver.search.branching.brancher import Brancher


class Guided(Brancher):
    def __init__(self, inner: Brancher, activity: ActivityBrancher, values: Values) -> None:
        self.inner = inner
        self.activity = activity
        self.values = values

    def decide(self, store: Store) -> Lit:
        lit = self.inner.decide(store)
        if lit.view == NONE or not self.activity.has_solution:
            return lit
        variable = self.values.owner_of(variable_of(lit.view))
        view, value = view_of(variable), self.activity.target[variable]
        if is_fixed(store, view) or not self.values.contains(store, view, value):
            return lit
        return geq(view, value) if value > lb(store, view) else leq(view, value)

    def on_backtrack(self, level: i32) -> None:
        self.inner.on_backtrack(level)
