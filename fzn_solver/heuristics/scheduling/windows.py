"""Improves the makespan of a large schedule by running a small search on one window after another."""

from __future__ import annotations

from collections.abc import Callable
from math import sqrt

from fzn_solver.heuristics.instance import Instance, Solution
from fzn_solver.heuristics.params import HeuristicParams
from fzn_solver.heuristics.random import Random
from fzn_solver.heuristics.scheduling.forward_backward import ForwardBackward
from fzn_solver.heuristics.scheduling.makespan import MakespanHeuristic
from fzn_solver.heuristics.scheduling.sweep import Links, Sweep, Window

WORK_TO_CUT_OUT = 500  # an activity, in interpreted code
WORK_PER_SLICE = 100_000  # between two chances to stop
SIZE_SPREAD = 0.3  # so that the borders of two sweeps differ


class WindowSearch:
    """Each sweep starts from the best schedule, and takes larger windows and more care than the last.

    The `inner` heuristic solves the windows, of which the first have about `size` activities.
    """

    def __init__(
        self,
        instance: Instance,
        random: Random,
        params: HeuristicParams,
        inner: Callable[[Instance, Random, HeuristicParams], MakespanHeuristic],
        size: float,
    ) -> None:
        self._instance = instance
        self._random = random
        self._params = params
        self._inner = inner
        self._size = size
        self._effort: float = params.windows.effort
        self._links = Links(instance)
        self._whole = ForwardBackward(instance, random, params)
        self._sweep: Sweep | None = None
        self._at_hand: tuple[Window, MakespanHeuristic] | None = None

    def run(self, work: int) -> int:
        done = 0
        while done < work:
            done += self._step()
        return done

    def adopt(self, solution: Solution) -> None:
        """Let the sweep at hand go on, and start the next from the better of the two schedules."""
        self._whole.adopt(solution)
        self._whole.mend(solution)

    def best_cost(self) -> float:
        """Put the schedule together. Unlike a step, this takes time in proportion to the whole."""
        if self._sweep:
            self._whole.mend(self._sweep.solution())
        return self._whole.best_cost()

    def best(self) -> Solution:
        return self._whole.best()

    def shared_population(self) -> None:
        return None

    def _step(self) -> int:
        sweep = self._sweep = self._sweep or Sweep(self._instance, self._links, self._whole.best())
        if self._at_hand is None:
            window = sweep.window(round(self._size * (1 + SIZE_SPREAD * (2 * self._random.fraction() - 1))))
            self._at_hand = window, self._search_of(window)
            return WORK_TO_CUT_OUT * len(window.members)
        window, search = self._at_hand
        most_work = int(self._effort * len(window.members))
        done = search.run(min(WORK_PER_SLICE, most_work - search.work))
        if search.work >= most_work:
            sweep.settle(window, search.best())
            self._at_hand = None
            if sweep.is_over():
                self._end_sweep(sweep)
        return done

    def _search_of(self, window: Window) -> MakespanHeuristic:
        own, genetic = self._params.windows, self._params.genetic
        members = round(own.population * sqrt(self._effort / own.effort))
        genetic = genetic._replace(population=genetic.population._replace(size=members))
        search = self._inner(
            window.instance, self._random, self._params._replace(genetic=genetic, breeders=1)
        )
        search.adopt(window.solution)
        return search

    def _end_sweep(self, sweep: Sweep) -> None:
        self._whole.mend(sweep.solution())
        self._sweep = None
        if self._effort < self._params.windows.most_effort:
            self._size *= self._params.windows.size_growth
            self._effort *= self._params.windows.effort_growth
