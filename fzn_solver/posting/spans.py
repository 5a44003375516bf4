"""Tasks that are made of other tasks: span and alternative."""

from __future__ import annotations

from fzn_solver.engine.literals import FALSE, TRUE, ZERO, Literal, View, minus, negation
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting.context import Context
from fzn_solver.posting.linear import at_most_one
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.selection import name_the_least, select
from fzn_solver.propagators.scheduling.span import Spanning
from fzn_solver.propagators.scheduling.task import PostedTask


def cover(context: Context, whole: PostedTask, parts: list[PostedTask]) -> None:
    """The whole is present exactly when some part is, from the first start to the last end."""
    context.clause([negation(whole.present), *(part.present for part in parts)])
    for part in parts:
        context.implies(part.present, whole.present)
        for outer, inner in ((whole.head, part.head), (whole.tail, part.tail)):
            context.difference(outer.view, outer.offset - inner.offset, inner.view, part.present)
    context.engine.post(Spanning(whole, parts))
    context.engine.post(Spanning(whole.mirrored(), [part.mirrored() for part in parts]))


def _whole(context: Context, present: Expr, start: Expr, duration: Expr) -> PostedTask:
    whole = context.task(context.view(start), context.view(duration), context.literal(present))
    context.equal(whole.duration, ZERO, negation(whole.present))
    return whole


def _parts(context: Context, *columns: list[Expr]) -> list[tuple[View, View, Literal]]:
    present, start, duration = columns
    rows = zip(context.views(start), context.views(duration), context.literals(present), strict=True)
    return [row for row in rows if context.settled(row[2]) != FALSE]


def _post_span(context: Context, *args: Expr) -> None:
    parts = [context.task(*row) for row in _parts(context, *args[3:])]
    whole = _whole(context, *args[:3])
    cover(context, whole, parts)
    for first, others in ((whole, parts), (whole.mirrored(), [part.mirrored() for part in parts])):
        starts = [(part.present, part.head.view, part.head.offset - first.head.offset) for part in others]
        name_the_least(context, first.head.view, starts, whole.present)


def _post_alternative(context: Context, *args: Expr) -> None:
    alternative(context, _whole(context, *args[:3]), _parts(context, *args[3:]))


def alternative(
    context: Context, whole: PostedTask, rows: list[tuple[View, View, Literal]]
) -> list[PostedTask]:
    """Takes the start, duration and presence of each option, and gives their tasks."""
    at_most_one(context, [present for _, _, present in rows])
    durations = [(present, duration) for _, duration, present in rows]
    select(context, [*durations, (negation(whole.present), ZERO)], whole.duration)
    for start, duration, present in rows:
        context.equal(start, whole.head.view, present)
        if context.is_fixed(duration) and present != TRUE:  # edges act sooner than the sum does
            gap = context.lower(duration) + whole.tail.offset
            context.difference(whole.head.view, gap, minus(whole.tail.view), present)
    options = [context.option(whole, *row) for row in rows]
    cover(context, whole, options)
    context.options.setdefault(whole, options)
    presences = tuple(present for _, _, present in rows)
    if whole.present == TRUE and len(set(presences)) == len(presences):
        context.choices.update(dict.fromkeys(presences, presences))
    return options


_SIGNATURE = "var bool, var int, var int, var bool[n], var int[n], var int[n]"
PREDICATES = [
    Predicate("pyfzn_alternative", _SIGNATURE, _post_alternative, Phase.ALTERNATIVES),
    Predicate("pyfzn_span", _SIGNATURE, _post_span, Phase.RESOURCES),
]
