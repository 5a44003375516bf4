"""Tasks that may overlap only in certain ways, and disjunctions that users write themselves."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import combinations, product

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View, negation
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting import linear
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.resources import can_afford_pairs
from fzn_solver.posting.scheduling import non_negative, options_of, read_tasks
from fzn_solver.propagators.scheduling.colours import ColouredTimeTable
from fzn_solver.propagators.scheduling.task import PostedTask


def _keep_apart(context: Context, first: list[PostedTask], second: list[PostedTask]) -> None:
    context.on_resources.update(dict.fromkeys(first + second))
    for a, b in product(first, second):
        context.separate(a, b)


def _post_disjoint_tasks(context: Context, *columns: list[Expr]) -> None:
    groups = [
        list(read_tasks(context, *group, running=True).values()) for group in (columns[:3], columns[3:])
    ]
    _keep_apart(context, *groups)


def _post_apart_or_aligned(context: Context, *columns: list[Expr], at_end: bool) -> None:
    tasks = list(read_tasks(context, *columns, running=True).values())
    context.on_resources.update(dict.fromkeys(tasks))
    for a, b in combinations(tasks, 2):
        aligned = context.new_bool()
        for x, y in ((a, b), (b, a)):
            near, far = (x.tail, y.tail) if at_end else (x.head, y.head)
            context.difference(near.view, near.offset - far.offset, far.view, aligned)
        cases = [context.order(a, b), context.order(b, a), aligned]
        context.one_of([a.present, b.present], cases)
        if a.present == b.present == TRUE:
            for pair in combinations(cases, 2):
                context.clause([negation(case) for case in pair])


def _post_coloured(context: Context, *args: Expr) -> None:
    """A task is an alternative of one optional task per colour."""
    colours, (limit,) = context.views(args[3]), non_negative(context, [args[4]])
    groups: dict[int, list[PostedTask]] = {}
    tasks = read_tasks(context, *args[:3])
    for task, choices in zip(
        tasks.values(), _colour_choices(context, [colours[k] for k in tasks]), strict=True
    ):
        context.implies(
            context.conjunction([task.present, context.at_least(task.duration, 1)]),
            context.at_least(limit, 1),
        )
        for colour, option in options_of(context, task, choices).items():
            groups.setdefault(colour, []).append(option)
    options = [option for group in groups.values() for option in group]
    context.on_resources.update(dict.fromkeys(options))
    for direction in (
        list(groups.values()),
        [[task.mirrored() for task in group] for group in groups.values()],
    ):
        context.engine.post(ColouredTimeTable(direction, limit))
    if context.upper(limit) == 1 and can_afford_pairs(context, options):
        solid = [[task for task in group if context.lower(task.duration) > 0] for group in groups.values()]
        for first, second in combinations(solid, 2):
            _keep_apart(context, first, second)


def _colour_choices(context: Context, colours: list[View]) -> Iterator[dict[int, Literal]]:
    """Where the domains are too wide to list, a colour is named after the first task that has it."""
    if all(context.engine.domain_size(colour) <= max(len(colours), 8) for colour in colours):
        yield from map(context.value_literals, colours)
        return
    for k, colour in enumerate(colours):
        choices, is_new = {}, TRUE
        for earlier in range(k + 1):
            is_same = linear.equal_literal(context, [(1, colour), (-1, colours[earlier])], 0)
            choices[earlier] = context.conjunction([is_new, is_same])
            is_new = context.conjunction([is_new, negation(is_same)])
        yield {name: literal for name, literal in choices.items() if literal != FALSE}


_TASKS = "var bool[n], var int[n], var int[n]"
PREDICATES = [
    Predicate(
        "pyfzn_disjoint_tasks",
        f"{_TASKS}, {_TASKS.replace('[n]', '[m]')}",
        _post_disjoint_tasks,
        Phase.RESOURCES,
    ),
    Predicate(
        "pyfzn_disjunctive_or_same_start",
        _TASKS,
        partial(_post_apart_or_aligned, at_end=False),
        Phase.RESOURCES,
    ),
    Predicate(
        "pyfzn_disjunctive_or_same_end", _TASKS, partial(_post_apart_or_aligned, at_end=True), Phase.RESOURCES
    ),
    Predicate("pyfzn_coloured_cumulative", f"{_TASKS}, var int[n], var int", _post_coloured, Phase.RESOURCES),
    Predicate("pyfzn_constructive_or", "var bool[]", lambda c, cases: c.one_of([], c.literals(cases))),
]
