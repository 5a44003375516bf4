"""Disjunctive and cumulative resources."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from fzn_solver.engine.literals import TRUE, ZERO, Literal, View, minus, negation
from fzn_solver.posting.context import Context
from fzn_solver.posting.schedule import Resource
from fzn_solver.posting.selection import select
from fzn_solver.propagators.scheduling.detectable_precedences import DetectablePrecedences
from fzn_solver.propagators.scheduling.edge_finding import EdgeFinding
from fzn_solver.propagators.scheduling.energy import TimeTableEdgeFinding
from fzn_solver.propagators.scheduling.signed_timetable import SignedTimeTable
from fzn_solver.propagators.scheduling.task import LONGEST_TOTAL, Task
from fzn_solver.propagators.scheduling.timetable import TimeTable

MOST_TASKS_WITH_PAIRS = 200
MOST_OPTIONAL_TASKS_WITH_PAIRS = 64
MOST_TASKS_FOR_ENERGY = 500  # the rule takes quadratic time


class Use(NamedTuple):
    task: Task
    demand: View


def disjunctive(context: Context, tasks: list[Task]) -> None:
    """Of any two present tasks, one ends by the time the other starts."""
    context.schedule.on_resources.update(dict.fromkeys(tasks))
    context.schedule.resources.append(Resource(tasks, [1] * len(tasks), 1))
    has_pairs = can_afford_pairs(context, tasks)
    if has_pairs:
        for a, b in combinations(tasks, 2):
            context.schedule.separate(a, b)
    if len(tasks) > 2 or not has_pairs or any(task.present != TRUE for task in tasks):
        sequence_rules(context, tasks, redundant=has_pairs)


def can_afford_pairs(context: Context, tasks: list[Task]) -> bool:
    """Most pairs of optional tasks never meet, so their literals pay only on small resources."""
    optional = sum(task.present != TRUE for task in tasks)
    is_small = len(tasks) <= MOST_TASKS_WITH_PAIRS and optional <= MOST_OPTIONAL_TASKS_WITH_PAIRS
    return is_small and context.schedule.allows_pairs


def sequence_rules(context: Context, tasks: list[Task], *, redundant: bool) -> None:
    for task in tasks:
        context.schedule.keep_below(task.duration, LONGEST_TOTAL // len(tasks))
    for direction in (tasks, [task.mirrored() for task in tasks]):
        precedences = DetectablePrecedences(direction, redundant)
        context.engine.post(precedences.at_root_only() if redundant else precedences)
        context.engine.post(EdgeFinding(direction))


def cumulative(context: Context, uses: list[Use], capacity: View, *, redundant: bool = False) -> None:
    """For demands and a capacity that are not negative."""
    uses = [use for use in uses if context.upper(use.demand) > 0 and context.upper(use.task.duration) > 0]
    for task, demand in uses:
        context.schedule.keep_below(demand, LONGEST_TOTAL // len(uses))
        if context.upper(demand) > context.lower(capacity):
            context.difference(demand, 0, capacity, runs(context, task.present, task.duration))
    if sum(context.upper(use.demand) for use in uses) <= max(context.lower(capacity), 0):
        return
    # Explanations take tasks in this order, and the largest demands make the shortest ones.
    uses.sort(key=lambda use: -context.lower(use.demand))
    tasks, demands = [use.task for use in uses], [use.demand for use in uses]
    exclusive = _exclusive_tasks(context, uses, capacity)
    if len(exclusive) == len(tasks) and context.is_fixed(capacity) and not redundant:
        disjunctive(context, tasks)
        return
    context.schedule.on_resources.update(dict.fromkeys(tasks))
    context.engine.post(TimeTable(tasks, demands, capacity))
    if len(exclusive) > 2:
        sequence_rules(context, exclusive, redundant=True)
    merged = _merge_options(context, uses)
    if len(merged) < len(uses):
        context.engine.post(TimeTable([use.task for use in merged], [use.demand for use in merged], capacity))
    energy_rules(context, merged, capacity)
    if not redundant:
        context.schedule.resources.append(
            Resource(tasks, list(map(context.lower, demands)), context.upper(capacity))
        )
        if can_afford_pairs(context, tasks):
            _separate_clashing_pairs(context, uses, capacity)


def _merge_options(context: Context, uses: list[Use]) -> list[Use]:
    """Several options of one task become that task with a variable demand, which counts before one is chosen."""
    schedule = context.schedule
    by_whole: dict[Task, list[Use]] = {}
    for use in uses:
        by_whole.setdefault(schedule.whole_of(use.task), []).append(use)
    merged = []
    for whole, own in by_whole.items():
        demands = dict(own)
        if len(own) < 2 or len(demands) < len(own) or set(demands) != set(schedule.options.get(whole, [])):
            merged += own
            continue
        demand = context.new_int(0, max(map(context.upper, demands.values())))
        choices = [(option.present, view) for option, view in own]
        select(context, [*choices, (negation(whole.present), ZERO)], demand)
        merged.append(Use(whole, demand))
    return merged


def energy_rules(context: Context, uses: list[Use], capacity: View) -> bool:
    """Whether the resource is small enough for them."""
    if not 0 < len(uses) <= MOST_TASKS_FOR_ENERGY or not _energies_fit(context, uses, capacity):
        return False
    tasks, demands = [use.task for use in uses], [use.demand for use in uses]
    for direction in (tasks, [task.mirrored() for task in tasks]):
        context.engine.post(TimeTableEdgeFinding(direction, demands, capacity))
    return True


def _separate_clashing_pairs(context: Context, uses: list[Use], capacity: View) -> None:
    """Clauses learnt over order literals hold at any time, unlike those over start times."""
    heights = [(task, context.lower(demand)) for task, demand in uses if context.lower(task.duration) > 0]
    room = context.upper(capacity)
    for (a, a_height), (b, b_height) in combinations(heights, 2):
        if a_height + b_height > room:
            context.schedule.separate(a, b)


def _exclusive_tasks(context: Context, by_demand: list[Use], capacity: View) -> list[Task]:
    """The largest users, as far as no two of them fit side by side."""
    tasks: list[Task] = []
    smallest = context.upper(capacity) + 1
    for task, demand in by_demand:
        if context.lower(task.duration) > 0 and context.lower(demand) + smallest > context.upper(capacity):
            tasks.append(task)
            smallest = context.lower(demand)
    return tasks


def _energies_fit(context: Context, uses: list[Use], capacity: View) -> bool:
    sides = [side for task, _ in uses for side in (task.head, task.tail)]
    horizon = max(max(-context.lower(s.view), context.upper(s.view)) + abs(s.offset) for s in sides)
    longest = max(context.upper(task.duration) for task, _ in uses)
    height = context.upper(capacity) + sum(context.upper(demand) for _, demand in uses)
    return (2 * horizon + longest) * height < LONGEST_TOTAL


def signed_cumulative(context: Context, uses: list[Use], capacity: View) -> None:
    """While some task runs, the demands sum to at most the capacity."""
    if context.lower(capacity) >= 0 and all(context.lower(use.demand) >= 0 for use in uses):
        cumulative(context, uses, capacity)
        return
    tasks, demands = [use.task for use in uses], [use.demand for use in uses]
    for view in (*demands, *map(minus, demands)):
        context.schedule.keep_below(view, LONGEST_TOTAL // len(uses))
    context.schedule.on_resources.update(dict.fromkeys(tasks))
    for direction in (tasks, [task.mirrored() for task in tasks]):
        context.engine.post(SignedTimeTable(direction, demands, capacity))


def runs(context: Context, present: Literal, duration: View) -> Literal:
    return context.conjunction([present, context.at_least(duration, 1)])
