"""Disjunctive and cumulative resources."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from fzn_solver.engine.literals import TRUE, ZERO, Literal, View, minus, negation
from fzn_solver.posting.context import Context
from fzn_solver.posting.selection import select
from fzn_solver.propagators.scheduling.detectable_precedences import DetectablePrecedences
from fzn_solver.propagators.scheduling.edge_finding import EdgeFinding
from fzn_solver.propagators.scheduling.energy import TimeTableEdgeFinding
from fzn_solver.propagators.scheduling.signed_timetable import SignedTimeTable
from fzn_solver.propagators.scheduling.task import LONGEST_TOTAL, PostedTask
from fzn_solver.propagators.scheduling.timetable import TimeTable

MOST_TASKS_WITH_PAIRS = 200
MOST_OPTIONAL_TASKS_WITH_PAIRS = 64
MOST_TASKS_FOR_ENERGY = 500  # the rule takes quadratic time


class Load(NamedTuple):
    task: PostedTask
    demand: View


def disjunctive(context: Context, tasks: list[PostedTask]) -> None:
    """Of any two present tasks, one ends by the time the other starts."""
    context.on_resources.update(dict.fromkeys(tasks))
    has_pairs = can_afford_pairs(context, tasks)
    if has_pairs:
        for a, b in combinations(tasks, 2):
            context.separate(a, b)
    if len(tasks) > 2 or not has_pairs or any(task.present != TRUE for task in tasks):
        sequence_rules(context, tasks, redundant=has_pairs)


def can_afford_pairs(context: Context, tasks: list[PostedTask]) -> bool:
    """Most pairs of optional tasks never meet, so their literals pay only on small resources."""
    optional = sum(task.present != TRUE for task in tasks)
    is_small = len(tasks) <= MOST_TASKS_WITH_PAIRS and optional <= MOST_OPTIONAL_TASKS_WITH_PAIRS
    return is_small and context.allows_pairs


def sequence_rules(context: Context, tasks: list[PostedTask], *, redundant: bool) -> None:
    one = context.constant(1)
    context.workloads.append((tasks, [one] * len(tasks), one))
    for duration in dict.fromkeys([task.duration for task in tasks]):
        context.keep_below(duration, LONGEST_TOTAL // len(tasks))
    for direction in (tasks, [task.mirrored() for task in tasks]):
        precedences = DetectablePrecedences(direction, redundant)
        context.engine.post(precedences.at_root_only() if redundant else precedences)
        context.engine.post(EdgeFinding(direction))


def cumulative(context: Context, loads: list[Load], capacity: View, *, redundant: bool = False) -> None:
    """For demands and a capacity that are not negative."""
    loads = [
        load for load in loads if context.upper(load.demand) > 0 and context.upper(load.task.duration) > 0
    ]
    for demand in dict.fromkeys([load.demand for load in loads]):
        context.keep_below(demand, LONGEST_TOTAL // len(loads))
    for task, demand in loads:
        if context.upper(demand) > context.lower(capacity):
            context.difference(demand, 0, capacity, runs(context, task.present, task.duration))
    if sum(context.upper(load.demand) for load in loads) <= max(context.lower(capacity), 0):
        return
    # Explanations take tasks in this order, and the largest demands make the shortest ones.
    loads.sort(key=lambda load: -context.lower(load.demand))
    tasks, demands = [load.task for load in loads], [load.demand for load in loads]
    exclusive = _exclusive_tasks(context, loads, capacity)
    if len(exclusive) == len(tasks) and context.is_fixed(capacity) and not redundant:
        disjunctive(context, tasks)
        return
    context.on_resources.update(dict.fromkeys(tasks))
    context.engine.post(TimeTable(tasks, demands, capacity))
    if len(exclusive) > 2:
        sequence_rules(context, exclusive, redundant=True)
    merged = _merge_options(context, loads) if context.options else loads
    if len(merged) < len(loads):
        context.engine.post(
            TimeTable([load.task for load in merged], [load.demand for load in merged], capacity)
        )
    energy_rules(context, merged, capacity)
    if not redundant and can_afford_pairs(context, tasks):
        _separate_clashing_pairs(context, loads, capacity)


def _merge_options(context: Context, loads: list[Load]) -> list[Load]:
    """Several options of one task become that task with a variable demand, which counts before one is chosen."""
    by_whole: dict[PostedTask, list[Load]] = {}
    for load in loads:
        by_whole.setdefault(context.whole_of(load.task), []).append(load)
    merged = []
    for whole, own in by_whole.items():
        demands = dict(own)
        if len(own) < 2 or len(demands) < len(own) or set(demands) != set(context.options.get(whole, [])):
            merged += own
            continue
        demand = context.new_int(0, max(map(context.upper, demands.values())))
        choices = [(option.present, view) for option, view in own]
        select(context, [*choices, (negation(whole.present), ZERO)], demand)
        merged.append(Load(whole, demand))
    return merged


def energy_rules(context: Context, loads: list[Load], capacity: View) -> bool:
    """Whether the resource is small enough for them."""
    tasks, demands = [load.task for load in loads], [load.demand for load in loads]
    context.workloads.append((tasks, demands, capacity))
    if not 0 < len(loads) <= MOST_TASKS_FOR_ENERGY or not _energies_fit(context, loads, capacity):
        return False
    for direction in (tasks, [task.mirrored() for task in tasks]):
        context.engine.post(TimeTableEdgeFinding(direction, demands, capacity))
    return True


def _separate_clashing_pairs(context: Context, loads: list[Load], capacity: View) -> None:
    """Clauses learnt over order literals hold at any time, unlike those over start times."""
    heights = [(task, context.lower(demand)) for task, demand in loads if context.lower(task.duration) > 0]
    room = context.upper(capacity)
    for (a, a_height), (b, b_height) in combinations(heights, 2):
        if a_height + b_height > room:
            context.separate(a, b)


def _exclusive_tasks(context: Context, by_demand: list[Load], capacity: View) -> list[PostedTask]:
    """The largest users, as far as no two of them fit side by side."""
    tasks: list[PostedTask] = []
    smallest = context.upper(capacity) + 1
    for task, demand in by_demand:
        if context.lower(demand) + smallest <= context.upper(capacity):
            break
        if context.lower(task.duration) > 0:
            tasks.append(task)
            smallest = context.lower(demand)
    return tasks


def _energies_fit(context: Context, loads: list[Load], capacity: View) -> bool:
    sides = [side for task, _ in loads for side in (task.head, task.tail)]
    horizon = max(max(-context.lower(s.view), context.upper(s.view)) + abs(s.offset) for s in sides)
    longest = max(context.upper(task.duration) for task, _ in loads)
    height = context.upper(capacity) + sum(context.upper(demand) for _, demand in loads)
    return (2 * horizon + longest) * height < LONGEST_TOTAL


def signed_cumulative(context: Context, loads: list[Load], capacity: View) -> None:
    """While some task runs, the demands sum to at most the capacity."""
    if context.lower(capacity) >= 0 and all(context.lower(load.demand) >= 0 for load in loads):
        cumulative(context, loads, capacity)
        return
    tasks, demands = [load.task for load in loads], [load.demand for load in loads]
    for view in (*demands, *map(minus, demands)):
        context.keep_below(view, LONGEST_TOTAL // len(loads))
    context.on_resources.update(dict.fromkeys(tasks))
    for direction in (tasks, [task.mirrored() for task in tasks]):
        context.engine.post(SignedTimeTable(direction, demands, capacity))


def runs(context: Context, present: Literal, duration: View) -> Literal:
    return context.conjunction([present, context.at_least(duration, 1)])
