"""Stops bounds from creeping round a cycle, a few units at a time.

A constraint that raised a view names its *causes*: the view is at least the least of `cause + gap`. A
difference has one cause. So has a sum, whose other terms' bounds make up the gap. A minimum has several.
These are the edges of one graph, as in Gawlitza and Seidl, Precise fixpoint computation through strategy
iteration, 2007.
"""

from __future__ import annotations

from cython import address, bint, cast, declare, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, false_lit, geq
from cython.cimports.fzn_solver.engine.records import DECISION, NONE, Cause, Event, Visit
from cython.cimports.fzn_solver.engine.store import because, lb
from cython.cimports.fzn_solver.native import (
    INF,
    i32,
    i64,
    i128,
    keyed,
    narrow,
    pop_heap,
    push_heap,
    wide,
)

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store

PATIENCE = declare(i64, 8)  # after a look that found no conflict, this many times its work goes by


class Cycles(Propagator):
    """A cause *leads* by how far it would still raise its view. Round any cycle, the leads sum to over 0.

    So no solution has a cycle of least causes, and every view must gain at least the leads on some way to
    an *exit*, a view with no causes. If there is no such way, there is no solution.
    """

    def __init__(self, store: Store) -> None:
        self.store = store

    def claim(self, token: int) -> tuple[object, ...]:
        """For each member, its first cause and the constraint that raised it."""
        steps = []
        note: i32 = token + 2
        for _ in range(self.store.notes[token + 1]):
            source = cast(Propagator, self.sources[0][self.store.notes[note + 2]])
            steps.append(
                (self.store.notes[note], self.store.notes[note + 1], source.claim(self.store.notes[note + 3]))
            )
            note += 4
        return "cycle", steps

    def look_from(self, view: i32) -> bint:
        """For a view that keeps rising. False on a conflict."""
        if self.store.work < self.next_look:
            return True
        began = self.store.work
        self.visits.resize(self.store.lower.size(), Visit(INF, False))
        origin = self.walk_to_cycle(view)
        self.forget_visits()
        consistent: bint = origin == NONE or self.leap(origin, self.distance_to_exit(origin))
        self.forget_visits()
        if consistent:
            self.next_look = self.store.work + PATIENCE * (self.store.work - began)
        return consistent

    def walk_to_cycle(self, view: i32) -> i32:
        """Follow the least causes. Gives the first view that is met twice, or NONE."""
        while not self.visits[view].is_settled:
            self.visits[view].is_settled = True
            self.met.push_back(view)
            if not self.ask_causes(view):
                return NONE
            least = self.causes[0]
            for cause in self.causes:
                if self.lead_of(cause, view) < self.lead_of(least, view):
                    least = cause
            view = least.view
        return view

    def distance_to_exit(self, origin: i32) -> i64:
        """By Dijkstra's algorithm, 1959. INF if there is no exit."""
        self.members.clear()
        self.frontier.clear()
        self.forks, self.gain = False, 0
        self.reach(origin, 0)
        while not self.frontier.empty():
            pop_heap(self.frontier.begin(), self.frontier.end())
            view = self.frontier.back().second
            self.frontier.pop_back()
            if self.visits[view].is_settled:
                continue
            if not self.ask_causes(view):
                return self.visits[view].distance
            self.visits[view].is_settled = True
            self.members.push_back(view)
            self.forks |= self.causes.size() > 1
            for cause in self.causes:
                self.gain += self.lead_of(cause, view)
                self.reach(cause.view, self.lead_of(cause, view) + self.visits[view].distance)
        return INF

    def reach(self, view: i32, distance: i128) -> None:
        capped: i64 = min(narrow(distance), INF - 1)
        if capped < self.visits[view].distance:
            self.visits[view].distance = capped
            self.met.push_back(view)
            self.frontier.push_back(keyed(-capped, view))
            push_heap(self.frontier.begin(), self.frontier.end())

    def ask_causes(self, view: i32) -> bint:
        """Fill `causes`. False for an exit."""
        self.causes.clear()
        if self.store.latest[view] == NONE:
            return False
        event = self.last_change(view)
        if event.source == DECISION or event.level < self.store.levels.size():
            return False
        cast(Propagator, self.sources[0][event.source]).name_causes(
            self.store, event, address(self.causes), 0
        )
        self.store.reason.clear()
        self.store.work += 1 + self.causes.size() // 2
        for cause in self.causes:
            # A cause that does not lead must be the older change, so no cycle is made of those alone.
            is_newer: bint = self.store.latest[cause.view] >= self.store.latest[view]
            if self.lead_of(cause, view) < is_newer or lb(self.store, cause.view) == -INF:
                return False
        return not self.causes.empty()

    def lead_of(self, cause: Cause, view: i32) -> i128:
        return cause.gap + lb(self.store, cause.view) - lb(self.store, view)

    def last_change(self, view: i32) -> pointer[Event]:
        return address(self.store.trail[self.store.latest[view]])

    def leap(self, origin: i32, distance: i64) -> bint:
        if distance == 0:
            return True
        token = self.note_members(self.gain - 1 if distance == INF and not self.forks else 0)
        for view in self.met:
            if not self.visits[view].is_settled:
                spare: i64 = self.visits[view].distance - distance
                because(self.store, geq(view, narrow(wide(lb(self.store, view)) - spare)))
        self.store.notes[token] = self.store.save_reason()
        lit = false_lit() if distance == INF else geq(origin, narrow(wide(lb(self.store, origin)) + distance))
        return self.store.tighten(lit, self.index, token)

    def note_members(self, spare: i128) -> i32:
        """Cite what their gaps rest on. Together, the gaps may fall short by `spare`."""
        token = self.store.notes.size()
        self.store.notes.push_back(0)  # for where the reason is saved
        self.store.notes.push_back(self.members.size())
        for view in self.members:
            event = self.last_change(view)
            self.causes.clear()
            spare = cast(Propagator, self.sources[0][event.source]).name_causes(
                self.store, event, address(self.causes), spare
            )
            self.store.notes.push_back(view)
            self.store.notes.push_back(self.causes[0].view)
            self.store.notes.push_back(event.source)
            self.store.notes.push_back(event.token)
        return token

    def forget_visits(self) -> None:
        for view in self.met:
            self.visits[view] = Visit(INF, False)
        self.met.clear()

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        store.load_reason(store.notes[token])
