"""Builds a schedule from left to right, for a quick first solution."""

from __future__ import annotations

from cython import address
from cython.cimports.fzn_solver.engine.literal import Lit
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import is_fixed, is_true
from cython.cimports.fzn_solver.native import INF, i32, i64
from cython.cimports.fzn_solver.search.branching.brancher import no_decision, towards_low

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.task import PostedTask
from fzn_solver.propagators.scheduling.tasks import Tasks
from fzn_solver.search.branching.brancher import Brancher


class EarliestStart(Brancher):
    """Starts the task that can start first; among those, the one that must start first."""

    def __init__(self, tasks: list[PostedTask]) -> None:
        self.tasks = Tasks(tasks)

    def decide(self, store: Store) -> Lit:
        self.tasks.load(store)
        best: i32 = NONE
        best_start: i64 = INF
        best_urgency: i64 = INF
        for task in range(self.tasks.count):
            now = address(self.tasks.now[task])
            if now.absent or (now.present and is_fixed(store, self.tasks.tasks[task].head.view)):
                continue
            # An option is judged by when it would end, which favours the quicker machine.
            start = now.est if now.present else now.ect
            if start < best_start or (start == best_start and now.lst < best_urgency):
                best, best_start, best_urgency = task, start, now.lst
        if best == NONE:
            return no_decision()
        if not is_true(store, self.tasks.tasks[best].present):
            return self.tasks.tasks[best].present
        return towards_low(store, self.tasks.tasks[best].head.view)
