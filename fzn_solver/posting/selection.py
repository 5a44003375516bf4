"""Constraints that pick one of several values: minimum, maximum and element."""

from __future__ import annotations

from collections.abc import Sequence

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View, minus, negation
from fzn_solver.flatzinc.model import Expr, IntSet
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import Encoder
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.propagators.minimum import SomeAtMost


def minimum(encoder: Encoder, result: View, views: Sequence[View]) -> None:
    views = list(dict.fromkeys(views))
    if not views:
        encoder.clause([])
    for view in views:
        encoder.difference(result, 0, view)
    encoder.engine.post(SomeAtMost([TRUE] * len(views), views, result))


def maximum(encoder: Encoder, result: View, views: Sequence[View]) -> None:
    minimum(encoder, minus(result), [minus(view) for view in views])


def select(encoder: Encoder, choices: Sequence[tuple[Literal, View]], result: View) -> None:
    """The result equals each view whose literal holds. The caller ensures that one does."""
    choices = [choice for choice in choices if encoder.settled(choice[0]) != FALSE]
    if all(encoder.is_fixed(view) for _, view in choices):
        _select_constant(encoder, [(literal, encoder.lower(view)) for literal, view in choices], result)
        return
    for literal, view in choices:
        encoder.equal(view, result, literal)
    literals = [literal for literal, _ in choices]
    encoder.engine.post(SomeAtMost(literals, [view for _, view in choices], result))
    encoder.engine.post(SomeAtMost(literals, [minus(view) for _, view in choices], minus(result)))


def _select_constant(encoder: Encoder, choices: Sequence[tuple[Literal, int]], result: View) -> None:
    """Each value needs a choice that supports it, which makes this domain consistent."""
    supports: dict[int, list[Literal]] = {}
    for literal, value in choices:
        supports.setdefault(value, []).append(literal)
    encoder.confine(result, IntSet.of(supports))
    for value in sorted(supports):
        taken = encoder.equals(result, value)
        encoder.clause([negation(taken), *supports[value]])
        for literal in supports[value]:
            encoder.implies(literal, taken)


def index_choices(encoder: Encoder, index: View, length: int) -> list[tuple[Literal, int]]:
    """For each position that a 1-based index can take, its literal and the position from 0."""
    encoder.confine(index, IntSet([(1, length)]))
    if not encoder.engine.consistent:
        return []
    return [(literal, value - 1) for value, literal in encoder.value_literals(index).items()]


def _post_element(context: Context, index: Expr, array: list[Expr], result: Expr) -> None:
    choices = index_choices(context, context.view(index), len(array))
    select(context, [(literal, context.view(array[k])) for literal, k in choices], context.view(result))


PREDICATES = [
    Predicate(
        "int_min", "var int, var int, var int", lambda c, x, y, z: minimum(c, c.view(z), c.views([x, y]))
    ),
    Predicate(
        "int_max", "var int, var int, var int", lambda c, x, y, z: maximum(c, c.view(z), c.views([x, y]))
    ),
    Predicate("array_int_minimum", "var int, var int[]", lambda c, m, x: minimum(c, c.view(m), c.views(x))),
    Predicate("array_int_maximum", "var int, var int[]", lambda c, m, x: maximum(c, c.view(m), c.views(x))),
    Predicate("array_int_element", "var int, int[], var int", _post_element, Phase.SUMS),
    Predicate("array_var_int_element", "var int, var int[], var int", _post_element),
    Predicate("array_bool_element", "var int, bool[], var bool", _post_element),
    Predicate("array_var_bool_element", "var int, var bool[], var bool", _post_element),
]
