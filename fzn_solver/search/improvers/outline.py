"""The model seen as a project: activities with modes, precedences and resources.

It leaves out whatever else the model says, so a schedule that fits it is only a suggestion.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fzn_solver.engine.literals import TRUE, Literal, View, minus, positive
from fzn_solver.posting.problem import Problem
from fzn_solver.propagators.scheduling.task import Task

LONGEST_TIME = 2**40


class Mode(NamedTuple):
    duration: int
    uses: list[tuple[int, int]]  # resource and demand
    literal: Literal


class Activity(NamedTuple):
    start: View
    release: int
    modes: list[Mode]


class Outline(NamedTuple):
    activities: list[Activity]  # in topological order
    arcs: list[tuple[int, int, int]]  # the second starts at least so long after the first ends
    capacities: list[int]
    is_makespan: bool  # whether the objective is the end of it all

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
            next(
                (k for k, mode in enumerate(activity.modes) if solution[mode.literal[0]] >= mode.literal[1]),
                0,
            )
            for activity in self.activities
        ]
        return [solution[activity.start] for activity in self.activities], modes


def outline_of(problem: Problem) -> Outline | None:
    """None if the model has no resources, or has tasks that may be left out altogether."""
    context, schedule = problem.context, problem.context.schedule
    wholes = {schedule.whole_of(task): None for resource in schedule.resources for task in resource.tasks}
    if not wholes or any(whole.present != TRUE or whole.head.offset for whole in wholes):
        return None
    modes = _modes(problem, list(wholes))
    ends = {w.head.view: minus(w.tail.view) for w in wholes if positive(w.tail.view) != positive(w.head.view)}
    order, lags = _precedences(problem, modes, ends)
    activities = [
        Activity(view, context.lower(view), modes.get(view) or [Mode(0, [], TRUE)]) for view in order
    ]
    numbers = {view: number for number, view in enumerate(order)}
    arcs = [(numbers[a], numbers[b], lag) for (a, b), lag in lags.items() if numbers[a] < numbers[b]]
    sizes = [
        *(abs(a.release) for a in activities),
        *(m.duration for a in activities for m in a.modes),
        *lags.values(),
    ]
    if not all(modes.values()) or max(sizes) > LONGEST_TIME:
        return None
    capacities = [min(resource.capacity, 2**60) for resource in schedule.resources]
    return Outline(activities, arcs, capacities, problem.objective in numbers)


def _modes(problem: Problem, wholes: list[Task]) -> dict[View, list[Mode]]:
    context, schedule = problem.context, problem.context.schedule
    uses: dict[tuple[View, Literal], dict[int, int]] = {}
    for number, resource in enumerate(schedule.resources):
        for task, demand in zip(resource.tasks, resource.demands, strict=True):
            uses.setdefault((task.head.view, task.present), {})[number] = demand
    modes: dict[View, list[Mode]] = {}
    for whole in sorted(wholes, key=lambda task: task in schedule.options):
        start = whole.head.view
        modes[start] = []
        for task in schedule.options.get(whole, [whole]):
            needs = uses.get((start, TRUE), {}) | uses.get((start, task.present), {})
            fits = all(demand <= schedule.resources[number].capacity for number, demand in needs.items())
            if fits and context.upper(task.present[0]) >= task.present[1]:
                modes[start].append(
                    Mode(max(context.lower(task.duration), 0), list(needs.items()), task.present)
                )
    return modes


def _precedences(
    problem: Problem, modes: dict[View, list[Mode]], ends: dict[View, View]
) -> tuple[list[View], dict[tuple[View, View], int]]:
    """Follow the plain differences from the tasks. Gives the times met, in depth-first topological order."""
    lags: dict[tuple[View, View], int] = {}
    end_views = set(ends.values())

    def successors(view: View) -> Iterator[View]:
        shortest = min((mode.duration for mode in modes.get(view, [])), default=0)
        for source, allowance in [(view, shortest), *([(ends[view], 0)] if view in ends else [])]:
            for gap, target in problem.engine.successors(source):
                if gap >= 0 and target not in end_views and target != view:
                    lags[view, target] = max(gap - allowance, lags.get((view, target), 0))
                    yield target

    finished: list[View] = []
    seen: set[View] = set()
    stack = [(-1, iter(modes))]
    while stack:
        target = next(stack[-1][1], None)
        if target is None:
            finished.append(stack.pop()[0])
        elif target not in seen:
            seen.add(target)
            stack.append((target, successors(target)))
    return finished[-2::-1], lags
