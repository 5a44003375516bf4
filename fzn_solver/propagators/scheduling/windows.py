"""Ties optional tasks to their windows: a present task obeys its window, and one with no room is absent."""

from __future__ import annotations

from typing import Any

from cython import address, bint, pointer
from cython.cimports.fzn_solver.engine.literal import geq, negate
from cython.cimports.fzn_solver.engine.store import at_lb, lb
from cython.cimports.fzn_solver.native import i32
from cython.cimports.fzn_solver.propagators.scheduling.records import Side, is_real

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.tasks import Tasks


class Windows(Propagator):
    def __init__(self, tasks: list[Any]) -> None:
        self.tasks = Tasks(tasks)

    def watched(self) -> list[int]:
        return self.tasks.views()

    def claim(self, token: int) -> tuple[object, ...]:
        return "windows", self.tasks.given

    def propagate(self, store: Store) -> bint:
        self.tasks.load(store)
        for task in range(self.tasks.count):
            now = address(self.tasks.now[task])
            sides = address(self.tasks.tasks[task])
            if now.absent:
                continue
            if now.est > now.lst or now.ect > now.lct:
                if not self.make_absent(store, task):
                    return False
            elif now.present and not (
                self.adopt(store, task, address(sides.head)) and self.adopt(store, task, address(sides.tail))
            ):
                return False
        return True

    def adopt(self, store: Store, task: i32, side: pointer[Side]) -> bint:
        if not is_real(lb(store, side.window)):
            return True
        bound = geq(side.view, lb(store, side.window) - side.offset)
        return self.imply(store, self.tasks.tasks[task].present, at_lb(store, side.window), bound)

    def make_absent(self, store: Store, task: i32) -> bint:
        now = address(self.tasks.now[task])
        store.now = store.trail.size()
        if now.est > now.lst:
            self.tasks.because_starts_from(store, task, now.lst + 1)
            self.tasks.because_starts_by(store, task, now.lst)
        else:
            self.tasks.because_ends_from(store, task, now.lct + 1)
            self.tasks.because_ends_by(store, task, now.lct)
        return self.conclude(store, negate(self.tasks.tasks[task].present))
