"""Posts the description of the schedule: its modes, separations and resources."""

from __future__ import annotations

from fzn_solver.engine.literals import FALSE, TRUE, Literal, minus, negation
from fzn_solver.posting import linear
from fzn_solver.posting.context import Context
from fzn_solver.posting.resources import Load, cumulative, disjunctive, energy_rules, runs, sequence_rules
from fzn_solver.posting.spans import alternative
from fzn_solver.propagators.scheduling.task import PostedTask
from fzn_solver.structure.normal.linear import Linear
from fzn_solver.structure.schedule import Kind, Resource, Schedule, Separation, Use


def post_modes(context: Context, schedule: Schedule) -> None:
    """Of the tasks whose modes differ in their resources, unless an `alternative` states them."""
    split = {
        use.task: None for resource in schedule.resources for use in resource.uses if use.mode is not None
    }
    split |= {use.task: None for apart in schedule.separations for use in apart[:2] if use.mode is not None}
    for task in (task for task in split if task.source is None and context.engine.consistent):
        whole = context.task(context.view(task.start), context.view(task.length))
        rows = [
            (whole.head.view, context.view(mode.length), context.literal(mode.presence))
            for mode in task.modes
        ]
        alternative(context, whole, [row for row in rows if context.settled(row[2]) != FALSE])


def post_separation(context: Context, separation: Separation) -> None:
    a, b = (_task_of(context, use, ignores_empty=False) for use in (separation.first, separation.second))
    if a is None or b is None:
        return
    context.on_resources.update(dict.fromkeys((a, b)))
    if not separation.is_stated and separation.setups == (Linear(), Linear()):
        context.separate(a, b)
        return
    context.kept_apart.add((a, b))
    if not separation.is_stated:
        a_first = context.new_bool()
        orders = [a_first, negation(a_first) if a.present == b.present == TRUE else context.new_bool()]
        _precede(context, a, b, separation.setups[0], orders[0])
        _precede(context, b, a, separation.setups[1], orders[1])
        context.clause([negation(a.present), negation(b.present), *orders])


def _precede(context: Context, first: PostedTask, second: PostedTask, setup: Linear, guard: Literal) -> None:
    if not setup.terms:
        context.precede(first, second, guard, setup.constant)
        return
    terms = [
        (1, minus(first.tail.view)),
        (-1, second.head.view),
        *((w, context.view(x)) for x, w in setup.terms),
    ]
    linear.at_most(context, terms, first.tail.offset + second.head.offset - setup.constant, guard)


def post_resource(context: Context, resource: Resource) -> None:
    loads = _loads(context, resource)
    context.task_for.update((use, load.task) for use, load in loads)
    if resource.kind == Kind.MACHINE:
        disjunctive(context, [load.task for _, load in loads])
    else:
        cumulative(context, [load for _, load in loads], context.view(resource.capacity))


def post_implied_resource(context: Context, resource: Resource) -> None:
    loads = [load for _, load in _loads(context, resource)]
    if resource.kind == Kind.MACHINE:
        sequence_rules(context, [load.task for load in loads], redundant=True)
    elif resource.kind == Kind.CAPACITY:
        energy_rules(context, loads, context.view(resource.capacity))


def _loads(context: Context, resource: Resource) -> list[tuple[Use, Load]]:
    # Where tasks take a capacity, one of no length takes none anyway.
    ignores_empty = resource.ignores_empty and resource.kind == Kind.MACHINE
    tasks = ((use, _task_of(context, use, ignores_empty)) for use in resource.uses)
    return [(use, Load(task, context.view(use.demand))) for use, task in tasks if task is not None]


def _task_of(context: Context, use: Use, ignores_empty: bool) -> PostedTask | None:
    """None if it cannot be present."""
    interval = use.interval()
    length, present = context.view(interval.length), context.literal(interval.presence)
    if use.condition is not True:
        present = context.conjunction([present, context.literal(use.condition)])
    present = runs(context, present, length) if ignores_empty else context.settled(present)
    return None if present == FALSE else context.task(context.view(interval.start), length, present)
