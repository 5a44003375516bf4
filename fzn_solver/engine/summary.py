"""Keeps the trail short when bounds creep round a cycle that `cycles` cannot see through."""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import Lit, geq
from cython.cimports.fzn_solver.engine.records import DECISION
from cython.cimports.fzn_solver.engine.store import because
from cython.cimports.fzn_solver.native import i32

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


class Summary(Propagator):
    """Replaces the newest level's events by one for each view. Their reason is just the decisions."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.longest_trail = 1_000_000
        self.longest_level = 10_000  # beyond two events for each view

    def claim(self, token: int) -> tuple[object, ...]:
        decisions = []
        for position in range(self.store.levels[0].events, token):
            event = self.store.trail[position]
            if event.source == DECISION:
                decisions.append((event.view, event.bound))
        return "decisions", decisions

    def is_due(self) -> bint:
        events = self.store.trail.size()
        if events < self.longest_trail:
            return False
        return events - self.first_event() > self.longest_level + 2 * self.store.lower.size()

    def first_event(self) -> i32:
        return 0 if self.store.levels.empty() else self.store.levels.back().events

    def condense(self) -> i32:
        """Gives the position of the first event that is written anew."""
        first = self.first_event()
        self.kept.clear()
        for position in range(first, self.store.trail.size()):
            event = self.store.trail[position]
            is_decision: bint = event.source == DECISION and event.level > 0
            if is_decision or self.store.latest[event.view] == position:
                self.kept.push_back(event)
        self.store.clear_level()
        for event in self.kept:
            source = DECISION if event.source == DECISION or event.level == 0 else self.index
            self.store.tighten(geq(event.view, event.bound), source, self.store.trail.size())
        return first

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        """The token is the event's own position. A level begins with its decisions."""
        for level in store.levels:
            position = level.events
            while position < token and store.trail[position].source == DECISION:
                because(store, geq(store.trail[position].view, store.trail[position].bound))
                position += 1
