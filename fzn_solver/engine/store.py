"""The bounds of all views, and the one trail of their changes."""

from __future__ import annotations

from cython import address, bint, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, geq, opposite, variable_of, view_of
from cython.cimports.fzn_solver.engine.records import NONE, Event, Level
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
        view = lit.view
        if lit.bound <= self.lower[view]:
            return True
        level = self.levels.size()
        event = Event(lit.bound, self.lower[view], view, self.latest[view], 1, NONE, source, token, level)
        high = -self.lower[opposite(view)]
        if lit.bound > high or lit.bound == INF:
            self.failure = event
            if high == INF:
                # Only the width of a machine word refutes this, so no proof may rest on it.
                self.overflow_view = view
                self.overflow_source = source
            return False
        if event.previous != NONE:
            self.link(address(event))
        self.latest[view] = self.trail.size()
        self.lower[view] = lit.bound
        self.trail.push_back(event)
        return True

    def link(self, event: pointer[Event]) -> None:
        """With shortcuts, a look-up among a view's n events takes O(log² n) steps (Fenwick, 1994)."""
        event.ordinal = self.trail[event.previous].ordinal + 1
        event.shortcut = event.previous
        rest = event[0].ordinal
        while rest % 2 == 0:
            event.shortcut = self.trail[event.shortcut].shortcut
            rest //= 2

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
            if event.bound == -self.lower[opposite(event.view)]:
                variable = variable_of(event.view)
                self.last_value[variable] = self.lower[view_of(variable)]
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
