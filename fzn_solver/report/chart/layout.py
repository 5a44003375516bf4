"""Lays a solution out in panels: lanes of tasks, load profiles, and the objective over time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from fzn_solver.flatzinc.model import Expr, Variable, value_of
from fzn_solver.flatzinc.names import is_introduced, printable
from fzn_solver.report.chart.labels import LONGEST_LABEL, Labels, with_array
from fzn_solver.report.chart.lanes import is_spelt_out, with_machines_joined
from fzn_solver.report.chart.losses import lost_names
from fzn_solver.report.chart.packings import packing_panels
from fzn_solver.report.chart.panels import DOWNTIME, Bar, Chart, Panel, Steps, padded
from fzn_solver.report.chart.roster import Entry, Key, drawn_resources
from fzn_solver.snapshot import Snapshot, Status
from fzn_solver.structure.schedule import Kind, Resource, Role, Use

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
    key: Key
    use: Use


Lane = tuple[str, list[Placed]]


class Layout:
    def __init__(self, labels: Labels, snapshot: Snapshot) -> None:
        self._labels = labels
        self._snapshot = snapshot
        self._schedule = snapshot.schedule
        resources = with_machines_joined(
            drawn_resources(self._schedule), self._schedule.separations, snapshot.values
        )
        placed = [self._place(labels.roster.on(resource)) for resource in resources]
        self._undescribed = self._place(labels.roster.undescribed())
        self._extent = self._extent_of_work([task for own in (*placed, self._undescribed) for task in own])
        self._resources = [
            (title, resource, self._trimmed(own))
            for title, resource, own in zip(labels.titles(resources), resources, placed, strict=True)
        ]
        self._lanes = [(title, placed) for title, resource, placed in self._resources if _has_lane(resource)]
        self._others = self._tasks_on_no_lane()
        tasks = [task for *_, placed in self._resources for task in placed] + self._others
        times = [time for task in tasks for time in (task.start, task.end)]
        times += [time for resource in resources for time in self._changes(resource)]
        self._times = padded(min(times, default=0), max(times, default=1), 0.01)

    def chart(self) -> Chart:
        packings = packing_panels(self._schedule.packings, self._labels, self._snapshot.values)
        small = [*self._load_panels(), *self._stock_panels(), *packings]
        panels = [*self._lane_panels(), *small[:MOST_SMALL_PANELS]]
        title = _title(self._snapshot)
        if len(small) > MOST_SMALL_PANELS:
            title += f" ({len(small) - MOST_SMALL_PANELS} more profiles or packings are not shown)"
        return Chart(title, panels)

    def lost_names(self) -> list[str]:
        """Return a warning for each way in which the chart has less than the model's names."""
        tasks = [task for *_, placed in self._resources for task in placed] + self._others
        keys = [task.key for task in tasks if not self._is_downtime(task)]
        keys += [key for packing in self._schedule.packings for key in self._labels.roster.boxes(packing)]
        spelt_out = [
            task.key for _, resource, own in self._resources if is_spelt_out(resource) for task in own
        ]
        return list(lost_names(self._labels, keys, [task.key for task in tasks], spelt_out))

    def _value(self, cell: Expr) -> Expr:
        return value_of(cell, self._snapshot.values)

    def _place(self, entries: Iterable[Entry]) -> list[Placed]:
        """A task whose demand has come out as 0 is absent in all but name."""
        placed = []
        for key, use in entries:
            way = use.interval()
            start, length, demand = map(self._value, (way.start, way.length, use.demand))
            if demand and self._value(way.presence) and self._value(use.condition):
                placed.append(Placed(start, start + length, demand, key, use))
        return placed

    def _extent_of_work(self, placed: list[Placed]) -> tuple[int, int] | None:
        """None if all tasks are fixed, since then none stands out as downtime."""
        times = [time for task in placed if not self._labels.is_fixed(task.key) for time in task[:2]]
        return (min(times), max(times)) if times else None

    def _is_downtime(self, task: Placed) -> bool:
        return self._extent is not None and self._labels.is_fixed(task.key)

    def _trimmed(self, placed: list[Placed]) -> list[Placed]:
        """Downtime ends where the work does."""
        last = self._extent[1] if self._extent else 0
        return [
            task._replace(end=min(task.end, last)) if self._is_downtime(task) else task
            for task in placed
            if not (self._is_downtime(task) and task.start >= last)
        ]

    def _tasks_on_no_lane(self) -> list[Placed]:
        """Downtime on a load shows there. Tasks that share a start differ by their ends."""
        shown = {(task.key, task.end) for _, placed in self._lanes for task in placed}
        candidates = [
            task for *_, placed in self._resources for task in placed if not self._is_downtime(task)
        ]
        candidates += self._place(self._labels.roster.wholes())
        known = {task.key for task in candidates}
        candidates += [task for task in self._undescribed if task.key not in known and self._is_work(task)]
        others = {(task.key, task.end): task for task in candidates}
        return [task for identity, task in others.items() if identity not in shown]

    def _is_work(self, task: Placed) -> bool:
        """Return False for what only changes a stock, such as a delivery, or the end of another task."""
        is_declared = isinstance(task.key, Variable) or task.key in self._labels.names.cells
        is_event = task.start == task.end and not (is_declared and self._labels.roster.names_of(task.key))
        return not (is_event or self._is_downtime(task))

    def _lane_panels(self) -> Iterator[Panel]:
        if self._lanes:
            yield self._lane_panel(
                "Machines", self._lanes, MACHINE_ROW_HEIGHT, lambda name, _: [f"on {name}"]
            )
        others = sorted(self._others, key=lambda task: self._labels.rank(task.key))
        if len(others) > MOST_TASKS_WITH_OWN_LANES:
            lanes = [("", others)]
        else:
            lanes = [(self._labels.full(task.key), [task]) for task in others]
        if lanes or not (self._lanes or self._schedule.packings):
            demands = self._demands()
            yield self._lane_panel(
                "Tasks", lanes, TASK_ROW_HEIGHT, lambda _, task: demands[task.key, task.end]
            )

    def _lane_panel(
        self, title: str, lanes: list[Lane], row_height: int, describe: Callable[[str, Placed], list[str]]
    ) -> Panel:
        array = self._labels.common_array(task.key for _, placed in lanes for task in placed)
        bars, extents, first = [], [], 0
        for name, placed in lanes:
            rows = _rows(placed)
            for task, row in zip(placed, rows, strict=True):
                bars.append(self._bar(task, first + row, array, describe(name, task)))
            end = first + max(rows, default=0) + 1
            extents.append((printable(name, LONGEST_LABEL), first, end))
            first = end
        count = max(first, 1)
        height = count * max(LEAST_ROW_HEIGHT, min(row_height, TALLEST_PANEL // count))
        return Panel(with_array(title, array), TIME, self._times, (count, 0), height, bars, lanes=extents)

    def _demands(self) -> dict[object, list[str]]:
        demands = defaultdict[object, list[str]](list)
        for title, _, placed in self._resources:
            for task in placed:
                demands[task.key, task.end].append(f"demand {task.demand} on {title}")
        return demands

    def _bar(self, task: Placed, row: int, array: str | None, more: list[str]) -> Bar:
        labels, edges = self._labels, (row + BAR_INSET, row + 1 - BAR_INSET)
        length = self._value(task.use.interval().length)
        details = [f"from {task.start} to {task.start + length}, duration {length}", *more]
        if self._is_downtime(task):
            return Bar(task.start, task.end, *edges, "", ["fixed in time", *details], DOWNTIME)
        details += [f"as {option}" for option in [labels.option(task.key, task.use)] if option]
        details += [f"demand {task.demand}"] * (
            task.demand != 1 and not any("demand" in line for line in more)
        )
        label, colour = labels.short(task.key, array), labels.colour(task.key)
        return Bar(task.start, task.end, *edges, label, [labels.full(task.key), *details], colour)

    def _load_panels(self) -> Iterator[Panel]:
        for title, resource, placed in self._resources:
            if not _has_load(resource):
                continue
            capacity, (times, loads) = self._value(resource.capacity), _profile(placed)
            limit = "capacity" if resource.is_upper else "minimum"
            lines = [Steps("load", times, loads), Steps(limit, self._times, [capacity, capacity])]
            heights = padded(min(0, capacity, *loads), max(1, capacity, *loads), 0.08)
            yield Panel(
                f"Load on {title}, {limit} {capacity}", TIME, self._times, heights, LOAD_HEIGHT, lines=lines
            )

    def _changes(self, resource: Resource) -> dict[int, int]:
        """Of a stock, by time."""
        changes: dict[int, int] = defaultdict(int)
        for start, delay, amount, presence in (
            resource.stock.changes if resource.stock and not resource.uses else []
        ):
            if self._value(presence):
                changes[self._value(start) + delay.value(self._snapshot.values)] += amount
        return changes

    def _stock_panels(self) -> Iterator[Panel]:
        for title, resource, _ in self._resources:
            if resource.kind != Kind.STOCK or resource.stock is None:
                continue
            changes, low, high = self._changes(resource), resource.stock.floor, self._value(resource.capacity)
            levels = list(
                accumulate((changes[t] for t in sorted(changes)), initial=low + resource.stock.spare)
            )
            lines = [Steps("load", [self._times[0], *sorted(changes), self._times[1]], [*levels, levels[-1]])]
            limits = {"minimum": low} | ({"capacity": high} if high - low <= 2 * (max(levels) - low) else {})
            lines += [Steps(name, self._times, [limit, limit]) for name, limit in limits.items()]
            heights = padded(low, max(low + 1, *levels, *limits.values()), 0.08)
            yield Panel(
                f"Level of {title}, from {low} to {high}",
                TIME,
                self._times,
                heights,
                LOAD_HEIGHT,
                lines=lines,
            )


def _has_load(resource: Resource) -> bool:
    """With room for one, a resource is a machine."""
    return resource.kind == Kind.CAPACITY and (resource.capacity != 1 or resource.role != Role.POSTED)


def _has_lane(resource: Resource) -> bool:
    return (resource.kind != Kind.STOCK and not _has_load(resource)) or resource.chosen_by is not None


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
