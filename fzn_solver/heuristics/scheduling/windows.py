"""Improves the makespan of a large schedule by running a small search on one window after another."""

from __future__ import annotations

from functools import cached_property
from math import sqrt

from fzn_solver.heuristics.instance import Outline
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.evolution import Evolution
from fzn_solver.heuristics.scheduling.memetic import MemeticSearch
from fzn_solver.heuristics.scheduling.serial import SerialScheduler
from fzn_solver.heuristics.scheduling.sweep import Links, Sweep, Window

FIRST_SIZE = 35
FIRST_SIZE_PER_MACHINE = 20
FIRST_EFFORT = 1500  # work for each activity of a window
FIRST_POPULATION = 5
SIZE_GROWTH = 1.15
EFFORT_GROWTH = 1.5
MOST_EFFORT = 1_000_000
WORK_TO_CUT_OUT = 500  # an activity, in interpreted code
WORK_PER_SLICE = 100_000


class WindowSearch:
    """Each sweep starts from the best schedule, and takes larger windows and more care than the last."""

    def __init__(self, outline: Outline, whole: SerialScheduler, random: Random) -> None:
        self.work = 0
        self._outline = outline
        self._whole = whole
        self._random = random
        self._is_shop = outline.is_shop()
        self._size: float = FIRST_SIZE_PER_MACHINE * len(outline.capacities) if self._is_shop else FIRST_SIZE
        self._effort: float = FIRST_EFFORT
        self._sweep: Sweep | None = None
        self._at_hand: tuple[Window, MemeticSearch | Evolution] | None = None

    @cached_property
    def _links(self) -> Links:
        return Links(self._outline)

    def adopt(self, starts: list[int], modes: list[int]) -> None:
        """The sweep at hand goes on, and the next starts from the better of the two."""
        self._whole.adopt(starts, modes)
        self._whole.mend(starts, modes)

    def gather(self) -> SerialScheduler:
        """It has the best schedule. Unlike a step, this takes time in proportion to the whole."""
        if self._sweep:
            self._whole.mend(*self._sweep.schedule())
        return self._whole

    def run(self, work: int) -> None:
        last_work = self.work + work
        while self.work < last_work:
            self._step()

    def _step(self) -> None:
        sweep = self._sweep = self._sweep or Sweep(self._outline, self._links, *self._whole.best())
        window, improver = self._at_hand = self._at_hand or self._next_window(sweep)
        began, most_work = improver.work, int(self._effort * len(window.members))
        improver.run(min(WORK_PER_SLICE, most_work - began))
        self.work += improver.work - began
        if improver.work >= most_work:
            sweep.settle(window, *improver.best())
            self._at_hand = None
            if sweep.is_over():
                self._end_sweep()

    def _next_window(self, sweep: Sweep) -> tuple[Window, MemeticSearch | Evolution]:
        """Its size varies, so that the borders of two sweeps differ."""
        window = sweep.window(round(self._size * (0.7 + 0.6 * self._random.fraction())))
        self.work += WORK_TO_CUT_OUT * len(window.members)
        outline, members = window.outline, round(FIRST_POPULATION * sqrt(self._effort / FIRST_EFFORT))
        improver = (
            MemeticSearch(outline, self._random)
            if self._is_shop
            else Evolution(outline, self._random, members)
        )
        improver.adopt(window.starts, window.modes)
        return window, improver

    def _end_sweep(self) -> None:
        self.gather()
        self._sweep = None
        if self._effort < MOST_EFFORT:
            self._size *= SIZE_GROWTH
            self._effort *= EFFORT_GROWTH
