"""Constraints that pick one of several values: minimum, maximum and element."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import product
from math import prod

from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, Literal, View, minus, negation, positive
from fzn_solver.flatzinc.model import Expr, IntSet
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import Encoder, Selection
from fzn_solver.posting.linear import Terms, simplified, spell_out
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.propagators.element import ElementValues
from fzn_solver.propagators.minimum import SomeAtMost

MOST_RESULT_VALUES = 64
MOST_VALUE_CHECKS = 2_000
MOST_CHANNELLED_ROWS = 2_500
MOST_SPARED_CELLS = 300


def minimum(encoder: Encoder, result: View, views: Sequence[View]) -> None:
    views = list(dict.fromkeys(views))
    if not views:
        encoder.clause([])
    for view in views:
        encoder.difference(result, 0, view)
    encoder.engine.post(SomeAtMost([TRUE] * len(views), views, result))


def maximum(encoder: Encoder, result: View, views: Sequence[View]) -> None:
    minimum(encoder, minus(result), [minus(view) for view in views])


def name_the_least(
    encoder: Encoder, result: View, candidates: list[tuple[Literal, View, int]], guard: Literal
) -> None:
    """guard -> for some candidate its literal holds, and its view plus its gap is at most the result.

    A cycle through a minimum shows as lower bounds rise. Where there are none, a Boolean names the candidate.
    """
    if sum(encoder.lower(view) == -INFINITY for _, view, _ in candidates) > 1:
        witnesses = [encoder.new_bool() for _ in candidates]
        encoder.clause([negation(guard), *witnesses])
        for (literal, view, gap), witness in zip(candidates, witnesses, strict=True):
            encoder.implies(witness, literal)
            encoder.difference(view, gap, result, witness)


def _post_extreme(context: Context, result: Expr, cells: list[Expr], *, is_maximum: bool) -> None:
    least, *views = (minus(view) if is_maximum else view for view in context.views([result, *cells]))
    minimum(context, least, views)
    if context.lower(least) == -INFINITY and context.aliases.use_count(result) > 1:
        name_the_least(context, least, [(TRUE, view, 0) for view in views], TRUE)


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
    supports: dict[int, list[Literal]] = {}
    for literal, value in choices:
        supports.setdefault(value, []).append(literal)
    require_support(encoder, result, supports)
    for literal, value in choices:
        encoder.implies(literal, encoder.equals(result, value))


def require_support(encoder: Encoder, view: View, supports: dict[int, list[Literal]]) -> None:
    """The view takes a value only if one of that value's literals holds."""
    encoder.confine(view, IntSet.of(supports))
    for value in sorted(supports):
        encoder.clause([negation(encoder.equals(view, value)), *supports[value]])


def index_choices(encoder: Encoder, index: View, length: int, first: int = 1) -> list[tuple[Literal, int]]:
    """For each position that an index can take, its literal and the position from 0."""
    encoder.confine(index, IntSet([(first, first + length - 1)]))
    if not encoder.engine.consistent:
        return []
    return [(literal, value - first) for value, literal in encoder.value_literals(index).items()]


def _post_element(context: Context, index: Expr, array: list[Expr], result: Expr) -> None:
    channel(context, context.view(index))
    positions = index_choices(context, context.view(index), len(array))
    choices = [(literal, context.view(array[k])) for literal, k in positions]
    select(context, choices, context.view(result))
    if not all(context.is_fixed(view) for _, view in choices):
        _add_value_reasoning(context, choices, context.view(result))


def _post_table_lookup(context: Context, index: Expr, cells: list[int], result: Expr) -> None:
    position = context.view(index)
    is_large = context.spares_tables and context.engine.domain_size(position) > MOST_SPARED_CELLS
    if not is_large or max(map(abs, cells), default=INFINITY) >= INFINITY:
        _post_element(context, index, cells, result)
        return
    from fzn_solver.propagators.lookup import Lookup

    context.confine(position, IntSet([(1, len(cells))]))
    if context.engine.consistent:
        context.engine.post(Lookup(position, cells, context.view(result)))


def _add_value_reasoning(encoder: Encoder, choices: list[tuple[Literal, View]], result: View) -> None:
    size = encoder.engine.domain_size(result)
    if 2 < size <= MOST_RESULT_VALUES and size * len(choices) <= MOST_VALUE_CHECKS:
        for view in (result, *(view for _, view in choices)):
            spell_out(encoder, view)
        encoder.engine.post(ElementValues(encoder.engine.values, choices, result, encoder.values_of(result)))


def channel(context: Context, view: View) -> None:
    """Let the values of a view reach the variables of the equations that define it.

    MiniZinc computes indices by equations. On bounds alone, those would hide every lost value.
    """
    for terms, total in context.equations.pop(positive(view), []):
        terms, total = simplified(context, terms, total)
        own = [term for term in terms if positive(term[1]) == positive(view)]
        others = [term for term in terms if term not in own]
        rows = prod(context.engine.domain_size(v) for _, v in others)
        if own and others and 0 < rows <= MOST_CHANNELLED_ROWS:
            _channel(context, others, *own[0], total)


def _channel(encoder: Encoder, others: Terms, coefficient: int, index: View, total: int) -> None:
    rows = []
    for values in product(*(encoder.values_of(view) for _, view in others)):
        value, remainder = divmod(
            total - sum(c * v for (c, _), v in zip(others, values, strict=True)), coefficient
        )
        if not remainder:
            rows.append((value, values))
    if len({value for value, _ in rows}) == len(rows):  # so the index determines the others
        encoder.confine(index, IntSet.of(value for value, _ in rows))
        choices = [(encoder.equals(index, value), values) for value, values in rows]
        for k, (_, view) in enumerate(others):
            _select_constant(
                encoder, [(chosen, values[k]) for chosen, values in choices if chosen != FALSE], view
            )
        columns = [(view, [values[k] for _, values in choices]) for k, (_, view) in enumerate(others)]
        encoder.selections.append(Selection([chosen for chosen, _ in choices], columns))


_post_minimum = partial(_post_extreme, is_maximum=False)
_post_maximum = partial(_post_extreme, is_maximum=True)
PREDICATES = [
    Predicate("int_min", "var int, var int, var int", lambda c, x, y, z: _post_minimum(c, z, [x, y])),
    Predicate("int_max", "var int, var int, var int", lambda c, x, y, z: _post_maximum(c, z, [x, y])),
    Predicate("array_int_minimum", "var int, var int[]", _post_minimum),
    Predicate("array_int_maximum", "var int, var int[]", _post_maximum),
    Predicate("array_int_element", "var int, int[], var int", _post_table_lookup, Phase.LOOKUPS),
    Predicate("array_var_int_element", "var int, var int[], var int", _post_element, Phase.LOOKUPS),
    Predicate("array_bool_element", "var int, bool[], var bool", _post_element, Phase.LOOKUPS),
    Predicate("array_var_bool_element", "var int, var bool[], var bool", _post_element, Phase.LOOKUPS),
]
