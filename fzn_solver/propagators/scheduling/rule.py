"""A rule over a set of tasks."""

from __future__ import annotations

from typing import Any

from cython import bint

from fzn_solver.propagators.scheduling.tasks import Tasks
from fzn_solver.propagators.throttled import Throttled


class Rule(Throttled):
    def __init__(self, tasks: list[Any], redundant: bint) -> None:
        super().__init__(redundant)
        self.tasks = Tasks(tasks)

    def watched(self) -> list[int]:
        return self.tasks.views()
