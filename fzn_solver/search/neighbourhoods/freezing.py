"""The assumptions that keep variables at their values."""

from __future__ import annotations

from cython.cimports.fzn_solver.engine.literal import opposite
from cython.cimports.fzn_solver.engine.store import lb, ub
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.engine.store import Store


def keeping(store: Store, views: list[int], freed: set[int], best: list[int]) -> list[tuple[int, int]]:
    """A variable whose value the root has ruled out since is free as well."""
    literals = []
    for own in views:
        view: i32 = own
        value: i64 = best[view]
        if lb(store, view) <= value <= ub(store, view) and own not in freed:
            if value > lb(store, view):
                literals.append((view, value))
            if value < ub(store, view):
                literals.append((opposite(view), -value))
    return literals
