"""The signatures of the resource globals, and the `cumulatives` that recovery does not restate."""

from __future__ import annotations

from collections.abc import Callable

from fzn_solver.engine.literals import FALSE, Literal, View, minus
from fzn_solver.flatzinc.model import Expr, IntSet
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase, Predicate, by_description
from fzn_solver.posting.resources import Load, runs, signed_cumulative
from fzn_solver.posting.spans import cover
from fzn_solver.propagators.scheduling.task import PostedTask


def non_negative(context: Context, args: list[Expr]) -> list[View]:
    views = context.views(args)
    for view in views:
        context.enforce(context.at_least(view, 0))
    return views


def read_tasks(
    context: Context, present: list[Expr], start: list[Expr], duration: list[Expr], *, running: bool = False
) -> dict[int, PostedTask]:
    """The tasks that can be present, by position. With `running`, one of zero length counts as absent."""
    rows = zip(context.literals(present), context.views(start), non_negative(context, duration), strict=True)
    tasks = {}
    for position, (literal, s, d) in enumerate(rows):
        literal = runs(context, literal, d) if running else context.settled(literal)
        if literal != FALSE:
            tasks[position] = context.task(s, d, literal)
    return tasks


def _post_cumulatives(context: Context, *args: Expr) -> None:
    """A task is an alternative of one optional task per machine. A lower bound is an upper one, negated."""
    demands, machines, bounds = map(context.views, args[3:6])
    is_upper, first = args[6:]
    if not is_upper:
        demands, bounds = list(map(minus, demands)), list(map(minus, bounds))
    for machine in machines:
        context.confine(machine, IntSet([(first, first + len(bounds) - 1)]))
    if not context.engine.consistent:
        return
    loads: list[list[Load]] = [[] for _ in bounds]
    for k, task in read_tasks(context, *args[:3]).items():
        for number, option in options_of(context, task, context.value_literals(machines[k])).items():
            loads[number - first].append(Load(option, demands[k]))
    for machine_loads, bound in zip(loads, bounds, strict=True):
        if machine_loads:
            signed_cumulative(context, machine_loads, bound)


def options_of(context: Context, task: PostedTask, choices: dict[int, Literal]) -> dict[int, PostedTask]:
    """Split a task by choices of which exactly one holds."""
    if len(choices) == 1:
        return dict.fromkeys(choices, task)
    options = {
        key: context.option(task, task.head.view, task.duration, context.conjunction([task.present, chosen]))
        for key, chosen in choices.items()
    }
    cover(context, task, list(options.values()))
    context.options.setdefault(task, list(options.values()))
    return options


def task_predicates(name: str, signature: str, post: Callable[..., None]) -> list[Predicate]:
    """A predicate on tasks, and its optional form, which takes their presences first."""

    def post_mandatory(context: Context, start: list[Expr], *rest: Expr) -> None:
        post(context, [True] * len(start), start, *rest)

    return [
        Predicate(f"fzn_{name}", signature, post_mandatory, Phase.RESOURCES),
        Predicate(f"pyfzn_{name}_opt", f"var bool[n], {signature}", post, Phase.RESOURCES),
    ]


_TASKS = "var int[n], var int[n]"
PREDICATES = [
    *task_predicates("disjunctive", _TASKS, by_description),
    *task_predicates("disjunctive_strict", _TASKS, by_description),
    *task_predicates("cumulative", f"{_TASKS}, var int[n], var int", by_description),
    *task_predicates("cumulatives", f"{_TASKS}, {_TASKS}, var int[], bool, int", _post_cumulatives),
]
