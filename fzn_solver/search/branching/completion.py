"""Fixes whatever the other branchers left open."""

from __future__ import annotations

from cython.cimports.fzn_solver.engine.literal import Lit, geq, leq
from cython.cimports.fzn_solver.engine.store import is_fixed, lb, ub
from cython.cimports.fzn_solver.search.branching.brancher import no_decision, towards_low

from fzn_solver.engine.store import Store
from fzn_solver.search.branching.brancher import Brancher


class Completion(Brancher):
    """Takes the views in order, each at its least value or, once aimed, as near its target as it can."""

    def __init__(self, views: list[int]) -> None:
        for view in views:
            self.views.push_back(view)

    def aim_at(self, targets: list[int]) -> None:
        self.target.clear()
        for value in targets:
            self.target.push_back(value)

    def follow(self, literals: list[tuple[int, int]]) -> None:
        """At the root: from now on, take the views of these literals, each as near its bound as it can be."""
        self.views.clear()
        self.skipped.clear()
        for view, _ in literals:
            self.views.push_back(view)
        self.aim_at([bound for _, bound in literals])

    def decide(self, store: Store) -> Lit:
        position = self.first_open()
        while position < self.views.size() and is_fixed(store, self.views[position]):
            position += 1
        self.skip_to(store, position)
        if position == self.views.size():
            return no_decision()
        view = self.views[position]
        if self.target.empty() or self.target[position] < lb(store, view):
            return towards_low(store, view)
        wanted = min(self.target[position], ub(store, view))
        return geq(view, wanted) if wanted > lb(store, view) else leq(view, wanted)
