"""Disjunctive and cumulative resources."""

from __future__ import annotations

from itertools import combinations

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.propagators.scheduling.detectable_precedences import DetectablePrecedences
from fzn_solver.propagators.scheduling.edge_finding import EdgeFinding
from fzn_solver.propagators.scheduling.task import LONGEST_TOTAL, Task
from fzn_solver.propagators.scheduling.timetable import TimeTable

MOST_TASKS_WITH_PAIRS = 200
MOST_PAIRS = 300_000


def disjunctive(context: Context, tasks: list[Task], *, redundant: bool = False) -> None:
    """Of any two present tasks, one ends by the time the other starts."""
    schedule = context.schedule
    pair_count = len(schedule.pairs) + len(tasks) * (len(tasks) - 1) // 2
    has_pairs = not redundant and len(tasks) <= MOST_TASKS_WITH_PAIRS and pair_count <= MOST_PAIRS
    if has_pairs:
        for a, b in combinations(tasks, 2):
            schedule.separate(a, b)
    if len(tasks) <= 2 and (has_pairs or redundant):
        return
    for task in tasks:
        schedule.keep_below(task.duration, LONGEST_TOTAL // len(tasks))
    for direction in (tasks, [task.mirrored() for task in tasks]):
        context.engine.post(DetectablePrecedences(direction, has_pairs or redundant))
        context.engine.post(EdgeFinding(direction))


def cumulative(context: Context, tasks: list[Task], demands: list[View], capacity: View) -> None:
    for task, demand in zip(tasks, demands, strict=True):
        context.schedule.keep_below(demand, LONGEST_TOTAL // len(tasks))
        if context.upper(demand) > context.lower(capacity):
            context.difference(demand, 0, capacity, _runs(context, task.present, task.duration))
    if sum(map(context.upper, demands)) <= context.lower(capacity):
        return
    # Explanations take tasks in this order, and the largest demands make the shortest ones.
    order = sorted(range(len(tasks)), key=lambda k: -context.lower(demands[k]))
    context.engine.post(TimeTable([tasks[k] for k in order], [demands[k] for k in order], capacity))


def _runs(context: Context, present: Literal, duration: View) -> Literal:
    return context.conjunction([present, context.at_least(duration, 1)])


def _non_negative(context: Context, args: list[Expr]) -> list[View]:
    views = context.views(args)
    for view in views:
        context.enforce(context.at_least(view, 0))
    return views


def _post_strict(context: Context, start: list[Expr], duration: list[Expr]) -> None:
    rows = zip(context.views(start), _non_negative(context, duration), strict=True)
    disjunctive(context, [context.schedule.task(s, d) for s, d in rows])


def _post_disjunctive(context: Context, start: list[Expr], duration: list[Expr]) -> None:
    rows = zip(context.views(start), _non_negative(context, duration), strict=True)
    running = [(s, d, _runs(context, TRUE, d)) for s, d in rows]
    disjunctive(context, [context.schedule.task(*row) for row in running if row[2] != FALSE])


def _post_cumulative(
    context: Context, start: list[Expr], duration: list[Expr], demand: list[Expr], capacity: Expr
) -> None:
    if not start:
        return
    rows = zip(
        context.views(start), _non_negative(context, duration), _non_negative(context, demand), strict=True
    )
    users = [(s, d, r) for s, d, r in rows if context.upper(d) > 0 and context.upper(r) > 0]
    tasks = [context.schedule.task(s, d) for s, d, _ in users]
    cumulative(context, tasks, [r for _, _, r in users], _non_negative(context, [capacity])[0])


_TASKS = "var int[n], var int[n]"
PREDICATES = [
    Predicate("fzn_disjunctive", _TASKS, _post_disjunctive, Phase.RESOURCES),
    Predicate("fzn_disjunctive_strict", _TASKS, _post_strict, Phase.RESOURCES),
    Predicate("fzn_cumulative", f"{_TASKS}, var int[n], var int", _post_cumulative, Phase.RESOURCES),
]
