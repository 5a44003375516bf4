"""Puts the times of a schedule in an order that its precedences allow, and groups them into jobs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.heuristics.graphs import finishing_order
from fzn_solver.structure.cliques import components
from fzn_solver.structure.schedule import Cell


class Gap(NamedTuple):
    """The least time between two of the schedule's times."""

    before: Cell
    after: Cell
    from_end: int
    from_start: int  # negative if it limits a wait


class Network:
    """The `precedences` agree with the order. The `time_lags` are all other gaps, from start to start."""

    def __init__(
        self, times: Sequence[Cell], busy: Sequence[Cell], lags: Sequence[Gap], last: Cell | None
    ) -> None:
        self._lags: dict[Cell, dict[Cell, int]] = {}
        for before, after, lag, from_start in lags:
            if from_start >= 0:
                own = self._lags.setdefault(before, {})
                own[after] = max(lag, own.get(after, lag))
        if last is not None:
            self._drop_needless_arcs_to(last)
        backward = [time for lag in lags if lag.from_start < 0 for time in lag[:2]]
        order = finishing_order([*times, *backward], self._lags, set())[::-1]
        waited_for = {*busy, *backward}
        for time in reversed(order):
            if not waited_for.isdisjoint(self._lags.get(time, ())):
                waited_for.add(time)
        self.order = sorted(order, key=lambda time: time not in waited_for)
        self.numbers = numbers = {time: number for number, time in enumerate(self.order)}
        linked = [
            (numbers[a], numbers[b], lag) for a in self.order for b, lag in self._lags.get(a, {}).items()
        ]
        self.precedences = [arc for arc in linked if arc[0] < arc[1]]
        self.time_lags = [
            (numbers[a], numbers[b], lag)
            for a, b, _, lag in lags
            if a in numbers and b in numbers and (lag < 0 or numbers[b] < numbers[a])
        ]
        edges = [arc[:2] for arc in self.precedences + self.time_lags if arc[1] < len(waited_for)]
        parts = components(range(len(order)), edges)
        self.jobs = {self.order[number]: job for job, part in enumerate(parts) for number in part}

    def _drop_needless_arcs_to(self, last: Cell) -> None:
        plain = {time for time, own in self._lags.items() if own.get(last, -1) >= 0}
        for own in self._lags.values():
            if own.get(last) == 0 and any(after in plain and lag >= 0 for after, lag in own.items()):
                del own[last]
