"""The schedule in plain numbers, as a project: activities with modes, precedences and resources.

It leaves out whatever else the model says, so a schedule that fits it is only a suggestion.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View, holds, minus
from fzn_solver.flatzinc.model import Variable
from fzn_solver.posting.context import Context
from fzn_solver.posting.problem import Problem
from fzn_solver.structure.normal.linear import Linear
from fzn_solver.structure.schedule import Cell, Schedule, Use

LONGEST_TIME = 2**40


class Mode(NamedTuple):
    duration: int
    uses: list[tuple[int, int]]  # resource and demand
    literal: Literal
    values: Mapping[Variable, int]


class Activity(NamedTuple):
    start: View
    release: int
    modes: list[Mode]


class Outline(NamedTuple):
    activities: list[Activity]  # in topological order
    arcs: list[tuple[int, int, int]]  # the second starts at least so long after the first ends
    capacities: list[int]
    makespan: View | None  # if the objective is the end of it all

    def modes(self) -> list[Mode]:
        """Of one activity after another."""
        return [mode for activity in self.activities for mode in activity.modes]

    def horizon(self) -> int:
        """No list schedule ends later, since it is idle only for releases and lags."""
        longest = sum(max(mode.duration for mode in activity.modes) for activity in self.activities)
        latest = max(0, *(activity.release for activity in self.activities))
        return latest + longest + sum(lag for _, _, lag in self.arcs)

    def literals(self, starts: list[int], modes: list[int]) -> Iterator[Literal]:
        """What a schedule decides. Times that need no resource are left to the engine."""
        for activity, start, mode in zip(self.activities, starts, modes, strict=True):
            yield activity.modes[mode].literal
            if activity.modes[mode].uses:
                yield activity.start, start
                yield minus(activity.start), -start

    def read(self, solution: list[int]) -> tuple[list[int], list[int]]:
        """The starts and modes of one of the engine's solutions."""
        modes = [
            next((k for k, mode in enumerate(activity.modes) if holds(mode.literal, solution)), 0)
            for activity in self.activities
        ]
        return [solution[activity.start] for activity in self.activities], modes


def outline_of(problem: Problem) -> Outline | None:
    """None if the model has no resources, or has tasks that may be left out altogether."""
    context, schedule, resources = problem.context, problem.schedule, problem.binding_resources()
    capacities = [min(context.upper(context.view(resource.capacity)), 2**60) for resource in resources]
    uses: dict[Cell, list[tuple[int, Use]]] = {}
    for number, resource in enumerate(resources):
        for use in (use for use in resource.uses if use in context.task_for):
            if context.settled(context.literal(use.task.presence)) != TRUE:
                return None
            uses.setdefault(use.task.start, []).append((number, use))
    modes = {start: _modes(context, own, capacities) for start, own in uses.items()}
    if not modes or not all(modes.values()):
        return None
    lags = _lags(context, schedule, modes)
    numbers = {time: number for number, time in enumerate(_topological_order(list(modes), lags))}
    views = [context.view(time) for time in numbers]
    activities = [
        Activity(view, context.lower(view), modes.get(time) or [Mode(0, [], TRUE, {})])
        for time, view in zip(numbers, views, strict=True)
    ]
    arcs = [
        (numbers[a], numbers[b], lag)
        for a in numbers
        for b, lag in lags.get(a, {}).items()
        if numbers[a] < numbers[b]
    ]
    sizes = [*(abs(a.release) for a in activities), *(m.duration for a in activities for m in a.modes)]
    if max(sizes + [lag for _, _, lag in arcs]) > LONGEST_TIME:
        return None
    makespan = views[numbers[schedule.makespan]] if schedule.makespan in numbers else None
    return Outline(activities, arcs, capacities, makespan)


def _modes(context: Context, uses: list[tuple[int, Use]], capacities: list[int]) -> list[Mode]:
    """Of the tasks that share a start, one with modes speaks for all."""
    task = max((use.task for _, use in uses), key=lambda task: bool(task.modes))
    ways = [(mode.length, context.literal(mode.presence), mode.values) for mode in task.modes]
    modes = []
    for length, literal, values in ways or [(task.length, TRUE, {})]:
        demands = {
            resource: _least(context, use.demand, values)
            for resource, use in uses
            if use.mode is None
            or context.settled(context.literal(use.interval().presence)) in (literal, TRUE)
        }
        needs = [(resource, demand) for resource, demand in demands.items() if demand > 0]
        duration = max(_least(context, length, {}), 0)
        if context.settled(literal) != FALSE and (not duration or all(d <= capacities[r] for r, d in needs)):
            modes.append(Mode(duration, [(r, d) for r, d in needs if d <= capacities[r]], literal, values))
    return modes


def _least(context: Context, cell: Cell, values: Mapping[Variable, int]) -> int:
    return cell if isinstance(cell, int) else values.get(cell, context.lower(context.view(cell)))


def _least_sum(context: Context, total: Linear, values: Mapping[Variable, int]) -> int:
    least = total.constant
    for variable, weight in total.terms:
        bound = context.lower if weight > 0 else context.upper
        least += weight * values.get(variable, bound(context.view(variable)))
    return least


def _lags(context: Context, schedule: Schedule, modes: dict[Cell, list[Mode]]) -> dict[Cell, dict[Cell, int]]:
    """From each time's end to those that follow it, in its most demanding mode."""
    lags: dict[Cell, dict[Cell, int]] = {}
    for before, after, lag in schedule.precedences:
        gaps = [
            (_least_sum(context, lag, m.values), m.duration)
            for m in modes.get(before) or [Mode(0, [], TRUE, {})]
        ]
        if min(gaps)[0] >= 0:
            own = lags.setdefault(before, {})
            own[after] = max(own.get(after, 0), *(gap - duration for gap, duration in gaps))
    if (last := schedule.makespan) is not None:
        for own in [own for own in lags.values() if own.get(last) == 0 and len(own) > 1]:
            if any(last in lags.get(after, {}) for after in own):  # so the arc says nothing
                own[last] = -1
    return {before: {after: lag for after, lag in own.items() if lag >= 0} for before, own in lags.items()}


def _topological_order(starts: list[Cell], lags: dict[Cell, dict[Cell, int]]) -> list[Cell]:
    """Depth first. Where there is a cycle, some arcs run against it."""
    finished: list[Cell] = []
    seen: set[Cell] = set()
    stack: list[tuple[Cell, Iterator[Cell]]] = [(0, iter(starts))]
    while stack:
        time = next(stack[-1][1], None)
        if time is None:
            finished.append(stack.pop()[0])
        elif time not in seen:
            seen.add(time)
            stack.append((time, iter(lags.get(time, {}))))
    return finished[-2::-1]
