"""Lays a solution out in panels: lanes of tasks, load profiles, and the objective over time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from fzn_solver.flatzinc.model import Expr, Variable, value_of
from fzn_solver.flatzinc.names import is_introduced, printable
from fzn_solver.report.chart.labels import LONGEST_LABEL, Labels, with_array
from fzn_solver.report.chart.packings import packing_panels
from fzn_solver.report.chart.panels import Bar, Chart, Panel, Steps, padded
from fzn_solver.report.chart.resources import Drawable, Group, Packing, Resource, Use
from fzn_solver.snapshot import Snapshot, Status

TIME = "time"
MOST_SMALL_PANELS = 24
MOST_TASKS_WITH_OWN_LANES = 40
MACHINE_ROW_HEIGHT, TASK_ROW_HEIGHT, LEAST_ROW_HEIGHT = 34, 25, 14
TALLEST_PANEL, LOAD_HEIGHT, PROGRESS_HEIGHT = 1100, 80, 200
BAR_INSET = 0.08  # of a row


class Placed(NamedTuple):
    start: int
    end: int
    demand: int
    use: Use


Lane = tuple[str, list[Placed]]


class Layout:
    def __init__(self, drawables: Sequence[Drawable], labels: Labels, snapshot: Snapshot) -> None:
        self._labels = labels
        self._snapshot = snapshot
        self._groups = [item for item in drawables if isinstance(item, Group)]
        self._packings = [item for item in drawables if isinstance(item, Packing)]
        resources = [item for item in drawables if isinstance(item, Resource)]
        self._resources = [
            (title, resource, self._place(resource.uses, resource.machine))
            for title, resource in zip(labels.titles(resources), resources, strict=True)
        ]
        self._lanes = [(title, placed) for title, resource, placed in self._resources if resource.has_lane]
        self._others = self._tasks_on_no_lane()
        tasks = [task for *_, placed in self._resources for task in placed] + self._others
        times = [time for task in tasks for time in (task.start, task.end)]
        self._times = padded(min(times, default=0), max(times, default=1), 0.01)

    def chart(self) -> Chart:
        small = [*self._load_panels(), *packing_panels(self._packings, self._labels, self._snapshot.values)]
        panels = [*self._lane_panels(), *small[:MOST_SMALL_PANELS]]
        title = _title(self._snapshot)
        if len(small) > MOST_SMALL_PANELS:
            title += f" ({len(small) - MOST_SMALL_PANELS} more profiles or packings are not shown)"
        return Chart(title, panels)

    def _value(self, cell: Expr) -> Expr:
        return value_of(cell, self._snapshot.values)

    def _place(self, uses: list[Use], machine: int | None = None) -> list[Placed]:
        """A task whose demand has come out as 0 is absent in all but name."""
        placed = []
        for use in uses:
            start, duration, present, demand, chosen = map(self._value, use[:5])
            if present and demand and chosen == machine:
                placed.append(Placed(start, start + duration, demand, use))
        return placed

    def _tasks_on_no_lane(self) -> list[Placed]:
        shown = {self._labels.task_of(task.use) for _, placed in self._lanes for task in placed}
        candidates = [task for *_, placed in self._resources for task in placed]
        for group in self._groups:
            candidates += self._place([group.whole, *group.parts] if group.is_span else [group.whole])
        others = {self._labels.task_of(task.use): task for task in candidates}
        return [task for key, task in others.items() if key not in shown]

    def _lane_panels(self) -> Iterator[Panel]:
        if self._lanes:
            yield self._lane_panel(
                "Machines", self._lanes, MACHINE_ROW_HEIGHT, lambda name, _: [f"on {name}"]
            )
        others = sorted(self._others, key=lambda task: self._labels.rank(task.use))
        if len(others) > MOST_TASKS_WITH_OWN_LANES:
            lanes = [("", others)]
        else:
            lanes = [(self._labels.full(task.use), [task]) for task in others]
        if lanes or not (self._lanes or self._packings):
            demands = self._demands()
            yield self._lane_panel(
                "Tasks", lanes, TASK_ROW_HEIGHT, lambda _, use: demands[self._labels.task_of(use)]
            )

    def _lane_panel(
        self, title: str, lanes: list[Lane], row_height: int, describe: Callable[[str, Use], list[str]]
    ) -> Panel:
        array = self._labels.common_array(task.use for _, placed in lanes for task in placed)
        bars, extents, first = [], [], 0
        for name, placed in lanes:
            rows = _rows(placed)
            for task, row in zip(placed, rows, strict=True):
                bars.append(self._bar(task, first + row, array, describe(name, task.use)))
            end = first + max(rows, default=0) + 1
            extents.append((printable(name, LONGEST_LABEL), first, end))
            first = end
        count = max(first, 1)
        height = count * max(LEAST_ROW_HEIGHT, min(row_height, TALLEST_PANEL // count))
        return Panel(with_array(title, array), TIME, self._times, (count, 0), height, bars, lanes=extents)

    def _demands(self) -> dict[object, list[str]]:
        demands = defaultdict(list)
        for title, _, placed in self._resources:
            for task in placed:
                demands[self._labels.task_of(task.use)].append(f"demand {task.demand} on {title}")
        return demands

    def _bar(self, task: Placed, row: int, array: str | None, more: list[str]) -> Bar:
        labels, use = self._labels, task.use
        details = [
            labels.full(use),
            f"from {task.start} to {task.end}, duration {task.end - task.start}",
            *more,
        ]
        details += [f"as {option}" for option in [labels.option(use)] if option]
        details += [f"demand {task.demand}"] * (use.machine is not None)
        edges = row + BAR_INSET, row + 1 - BAR_INSET
        return Bar(task.start, task.end, *edges, labels.short(use, array), details, labels.colour(use))

    def _load_panels(self) -> Iterator[Panel]:
        for title, resource, placed in self._resources:
            if resource.capacity is None:
                continue
            capacity, (times, loads) = self._value(resource.capacity), _profile(placed)
            limit = "capacity" if resource.is_upper else "minimum"
            lines = [Steps("load", times, loads), Steps(limit, self._times, [capacity, capacity])]
            heights = padded(min(0, capacity, *loads), max(1, capacity, *loads), 0.08)
            yield Panel(
                f"Load on {title}, {limit} {capacity}", TIME, self._times, heights, LOAD_HEIGHT, lines=lines
            )


def progress_panel(snapshot: Snapshot) -> Panel | None:
    """None for a model with no objective."""
    moments = [*snapshot.history, snapshot.now]
    lines = []
    for name in ("best", "bound"):
        points = [(m.seconds, value) for m in moments if (value := getattr(m, name)) is not None]
        lines += [Steps(name, *zip(*points, strict=True))] if points else []
    if not (values := [y for line in lines for y in line.ys]):
        return None
    ranges = padded(moments[0].seconds, snapshot.now.seconds, 0.01), padded(min(values), max(values), 0.08)
    return Panel(
        "Objective (solid) and bound (dashed), by seconds", "seconds", *ranges, PROGRESS_HEIGHT, lines=lines
    )


def _title(snapshot: Snapshot) -> str:
    _, best, bound = snapshot.now
    if best is None:
        return "A solution"
    objective = snapshot.model.objective
    is_named = isinstance(objective, Variable) and not is_introduced(objective.name)
    title = f"{printable(str(objective)) if is_named else 'objective'} = {best}"
    if snapshot.status == Status.OPTIMAL_SOLUTION:
        return f"{title}, optimal"
    return title if bound is None else f"{title}, bound {bound}"


def _rows(placed: list[Placed]) -> list[int]:
    """For each task the first row that is free, so that no two overlap."""
    rows = [0] * len(placed)
    busy: list[tuple[int, int]] = []  # end and row
    free: list[int] = []
    for position in sorted(range(len(placed)), key=lambda k: sorted(placed[k][:2])):
        start, end = sorted(placed[position][:2])
        while busy and busy[0][0] <= start:
            heappush(free, heappop(busy)[1])
        if end > start:
            rows[position] = heappop(free) if free else len(busy)
            heappush(busy, (end, rows[position]))
    return rows


def _profile(placed: list[Placed]) -> tuple[list[int], list[int]]:
    """The times at which the load changes, and the load from each on. It begins and ends at 0."""
    changes: dict[int, int] = defaultdict(int)
    for task in placed:
        changes[task.start] += task.demand
        changes[task.end] -= task.demand
    times = sorted(changes) or [0]
    return [times[0], *times], list(accumulate((changes[time] for time in times), initial=0))
