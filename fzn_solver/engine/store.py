"""The bounds of all views, and the one trail of their changes."""

from __future__ import annotations

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import Lit, geq, variable_of, view_of
from cython.cimports.fzn_solver.engine.records import NONE, Event, Level
from cython.cimports.fzn_solver.engine.store import is_true, lb, raise_bound, ub
from cython.cimports.fzn_solver.native import INF, i32, i64


class Store:
    """Only lower bounds are kept: a view's upper bound is minus the lower bound of its opposite."""

    def __init__(self) -> None:
        self.overflow_view = NONE
        self.overflow_source = NONE

    def new_variable(self, low: i64, high: i64) -> i32:
        view = self.lower.size()
        self.lower.push_back(low)
        self.lower.push_back(-high)
        self.root_lower.push_back(low)
        self.root_lower.push_back(-high)
        self.latest.resize(view + 2, NONE)
        self.last_value.push_back(-INF)
        return view

    def tighten(self, lit: Lit, source: i32, token: i32) -> bint:
        """Make the literal true. Returns False on a conflict, which `failure` then describes."""
        return is_true(self, lit) or raise_bound(self, lit, source, token)

    def fail(self, lit: Lit, source: i32, token: i32) -> bint:
        view, level = lit.view, self.levels.size()
        self.failure = Event(
            lit.bound, self.lower[view], view, self.latest[view], 1, NONE, source, token, level
        )
        if ub(self, view) == INF:
            # Only the width of a machine word refutes this, so no proof may rest on it.
            self.overflow_view = view
            self.overflow_source = source
        return False

    def open_level(self) -> None:
        self.levels.push_back(Level(self.trail.size(), self.notes.size(), self.saved.size()))

    def backtrack(self, level: i32) -> None:
        self.undo(self.levels[level])
        self.levels.resize(level)

    def clear_level(self) -> None:
        """Undo all that has happened on the newest level, and stay on it."""
        self.undo(Level(0, 0, 0) if self.levels.empty() else self.levels.back())

    def undo(self, kept: Level) -> None:
        for position in reversed(range(kept.events, self.trail.size())):
            event = address(self.trail[position])
            variable = variable_of(event.view)
            last = max(self.last_value[variable], lb(self, view_of(variable)))
            self.last_value[variable] = min(last, ub(self, view_of(variable)))
            self.lower[event.view] = event.old_bound
            self.latest[event.view] = event.previous
        self.trail.resize(kept.events)
        self.notes.resize(kept.notes)
        self.saved.resize(kept.saved)

    def commit_root(self) -> None:
        """Forget how the root's bounds came about: they need no explanation."""
        for event in self.trail:
            self.root_lower[event.view] = event.bound
            self.latest[event.view] = NONE
        self.trail.clear()
        self.notes.clear()
        self.saved.clear()

    def save_reason(self) -> i32:
        """Move `reason` to where `load_reason` finds it."""
        start = self.saved.size()
        for lit in self.reason:
            self.saved.push_back(lit)
        self.saved.push_back(geq(NONE, 0))
        self.reason.clear()
        return start

    def load_reason(self, start: i32) -> None:
        while self.saved[start].view != NONE:
            self.reason.push_back(self.saved[start])
            start += 1
