"""A task starts when the first of its present parts does. Mirrored, it ends when the last one does."""

from __future__ import annotations

from typing import Any

from cython import address, bint, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, leq, negate, opposite
from cython.cimports.fzn_solver.engine.records import NONE, Cause, Event
from cython.cimports.fzn_solver.engine.store import at_lb, because, is_false, is_true, lb, was_false
from cython.cimports.fzn_solver.native import INF, i32, i64, i128, narrow, vector, wide
from cython.cimports.fzn_solver.propagators.scheduling.records import is_real
from cython.cimports.fzn_solver.propagators.scheduling.rule import note
from cython.cimports.fzn_solver.propagators.scheduling.span import (
    ONLY_OPENER,
    PART_START,
    SPAN_END,
    SPAN_START,
)

from fzn_solver.engine.literals import minus
from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.tasks import Tasks


class Spanning(Propagator):
    """Task 0 is the span. Clauses must make it present exactly when some part is."""

    def __init__(self, span: Any, parts: list[Any]) -> None:
        self.tasks = Tasks([span, *parts])

    def watched(self) -> list[int]:
        return [*self.tasks.views(), *[minus(task.present[0]) for task in self.tasks.given]]

    def claim(self, token: int) -> tuple[object, ...]:
        return "span", self.tasks.given

    def propagate(self, store: Store) -> bint:
        self.tasks.load(store)
        return self.tasks.now[0].absent or (self.bound_span(store) and self.bound_parts(store))

    def bound_span(self, store: Store) -> bint:
        span = address(self.tasks.now[0])
        est: i64 = INF
        ect: i64 = INF
        for part in range(1, self.tasks.count):
            if not self.tasks.now[part].absent:
                est = min(est, self.tasks.now[part].est)
                ect = min(ect, self.tasks.now[part].ect)
        if is_real(est) and est > span.est:
            return self.tasks.push_start(store, 0, est, self.index, note(store, SPAN_START, 0, 0, 0))
        if is_real(ect) and ect > span.ect and span.present:
            tail = address(self.tasks.tasks[0].tail)
            return store.tighten(
                leq(tail.view, -ect - tail.offset), self.index, note(store, SPAN_END, 0, 0, 0)
            )
        return True

    def bound_parts(self, store: Store) -> bint:
        span = address(self.tasks.now[0])
        openers: i32 = 0  # the parts that can start by the time the span must
        opener: i32 = NONE
        for part in range(1, self.tasks.count):
            now = address(self.tasks.now[part])
            if now.absent:
                continue
            if now.est <= span.lst:
                openers += 1
                opener = part
            if now.est < span.est and is_real(span.est):
                token = note(store, PART_START, part, 0, 0)
                if not self.tasks.push_start(store, part, span.est, self.index, token):
                    return False
        if openers != 1 or not span.present or not is_real(span.lst):
            return True
        if self.tasks.now[opener].present and self.tasks.now[opener].lst <= span.lst:
            return True
        task = address(self.tasks.tasks[opener])
        token = note(store, ONLY_OPENER, opener, span.lst, 0)
        return store.tighten(task.present, self.index, token) and store.tighten(
            leq(task.head.view, span.lst - task.head.offset), self.index, token
        )

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        kind = store.notes[token]
        part: i32 = store.notes[token + 1]
        if kind == SPAN_START:
            self.because_parts_from(store, NONE, self.tasks.explain_push(store, 0, lit), False)
        elif kind == PART_START:
            self.tasks.because_starts_from(store, 0, self.tasks.explain_push(store, part, lit))
        elif kind == SPAN_END:
            self.tasks.because_present(store, 0)
            self.because_parts_from(store, NONE, lit.bound - self.tasks.tasks[0].tail.offset, True)
        else:
            self.tasks.because_present(store, 0)
            self.tasks.because_starts_by(store, 0, store.notes[token + 2])
            self.because_parts_from(store, part, store.notes[token + 2] + 1, False)

    def because_parts_from(self, store: Store, other: i32, time: i64, by_end: bint) -> None:
        """Every part but one is absent, or starts (or ends) at `time` or later."""
        for part in range(1, self.tasks.count):
            if part == other:
                continue
            if was_false(store, self.tasks.tasks[part].present):
                because(store, negate(self.tasks.tasks[part].present))
            elif by_end:
                self.tasks.because_ends_from(store, part, time)
            else:
                self.tasks.because_starts_from(store, part, time)

    def name_causes(
        self, store: Store, event: pointer[Event], causes: pointer[vector[Cause]], spare: i128
    ) -> i128:
        kind, span = store.notes[event.token], address(self.tasks.tasks[0].head)
        self.tasks.because_present(store, 0)
        if kind == SPAN_START and event.view == span.view:
            for part in range(1, self.tasks.count):
                task = address(self.tasks.tasks[part])
                if is_false(store, task.present):
                    because(store, negate(task.present))
                else:
                    causes.push_back(Cause(wide(task.head.offset) - span.offset, task.head.view))
        elif kind == ONLY_OPENER and self.because_sole_opener(store, store.notes[event.token + 1]):
            head = address(self.tasks.tasks[store.notes[event.token + 1]].head)
            if event.view == opposite(head.view):
                causes.push_back(Cause(wide(head.offset) - span.offset, opposite(span.view)))
        return spare

    def because_sole_opener(self, store: Store, opener: i32) -> bint:
        """False if it takes windows to show that no other part can open the span."""
        floor: i128 = INF
        for part in range(1, self.tasks.count):
            task = address(self.tasks.tasks[part])
            if part != opener and is_false(store, task.present):
                because(store, negate(task.present))
            elif part != opener:
                because(store, at_lb(store, task.head.view))
                floor = min(floor, wide(lb(store, task.head.view)) + task.head.offset)
        span = address(self.tasks.tasks[0].head)
        latest = leq(span.view, narrow(floor - 1 - span.offset))
        if floor != INF:
            because(store, latest)
        return floor == INF or is_true(store, latest)
