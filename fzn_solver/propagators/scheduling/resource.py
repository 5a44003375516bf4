"""What the rules of a cumulative resource have in common."""

from __future__ import annotations

from typing import Any

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import geq, opposite
from cython.cimports.fzn_solver.engine.store import because, lb, past_lb
from cython.cimports.fzn_solver.native import i32, i64, vector

from fzn_solver.engine.store import Store
from fzn_solver.propagators.scheduling.profile import Profile
from fzn_solver.propagators.scheduling.rule import Rule


class CumulativeRule(Rule):
    demands: vector[i32]
    heights: vector[i64]  # the least demands, as of the last `load`

    def __init__(self, tasks: list[Any], demands: list[int], capacity: i32, redundant: bint) -> None:
        super().__init__(tasks, redundant)
        for demand in demands:
            self.demands.push_back(demand)
        self.heights.resize(len(tasks))
        self.capacity = capacity
        self.profile = Profile()

    def watched(self) -> list[int]:
        return [*self.tasks.views(), *list(self.demands), opposite(self.capacity)]

    def load(self, store: Store) -> None:
        """The profile gets the compulsory parts of the present tasks."""
        self.tasks.load(store)
        self.profile.clear()
        for task in range(self.tasks.count):
            now = address(self.tasks.now[task])
            self.heights[task] = lb(store, self.demands[task])
            if now.lst < now.ect and now.present and self.heights[task] != 0:
                self.profile.add(now.lst, now.ect, self.heights[task])
        self.profile.finish()

    def because_demand(self, store: Store, task: i32) -> i64:
        """Cite the task's least demand, and return it."""
        height = past_lb(store, self.demands[task])
        if height > store.root_lower[self.demands[task]]:
            because(store, geq(self.demands[task], height))
        return height
