"""The set builtins. A set is one literal per possible member."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View, negation
from fzn_solver.flatzinc.model import Expr, IntSet
from fzn_solver.posting import linear
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.selection import index_choices


def _aligned(context: Context, *sets: Expr) -> Iterator[list[Literal]]:
    """For each value that any of the sets can hold, in order, whether each does."""
    members = [context.members(arg) for arg in sets]
    for value in sorted(set().union(*members)):
        yield [literals.get(value, FALSE) for literals in members]


def _only(context: Context, a: Literal, b: Literal) -> Literal:
    return context.conjunction([a, negation(b)])


def _subset(context: Context, a: Expr, b: Expr) -> Literal:
    held = partial(context.holds_member, b)
    return context.conjunction(
        negation(_only(context, x, held(value))) for value, x in context.members(a).items()
    )


def _equal(context: Context, a: Expr, b: Expr) -> Literal:
    return context.conjunction([_subset(context, a, b), _subset(context, b, a)])


def _precedes(context: Context, a: Expr, b: Expr, *, if_equal: Literal) -> Literal:
    """Compares the sorted lists of members, from the largest value down."""
    verdict, a_goes_on, b_goes_on = if_equal, FALSE, FALSE
    for x, y in reversed(list(_aligned(context, a, b))):
        only_a, only_b = _only(context, x, y), _only(context, y, x)
        outcomes = [
            [only_a, b_goes_on],
            [only_b, negation(a_goes_on)],
            [negation(only_a), negation(only_b), verdict],
        ]
        verdict = context.disjunction(map(context.conjunction, outcomes))
        a_goes_on, b_goes_on = context.disjunction([a_goes_on, x]), context.disjunction([b_goes_on, y])
    return verdict


def _post_in(context: Context, x: Expr, values: Expr, guard: Expr = True) -> None:
    if isinstance(values, IntSet):
        context.confine(context.view(x), values, context.literal(guard))
    else:
        context.implies(context.literal(guard), _in_variable(context, context.view(x), values))


def _post_in_reif(context: Context, x: Expr, values: Expr, result: Expr) -> None:
    view = context.view(x)
    if not isinstance(values, IntSet):
        context.define(result, _in_variable(context, view, values))
    elif len(values.ranges) == 1:
        low, high = values.ranges[0]
        bounds = [context.at_least(view, low), context.at_most(view, high)]
        context.define(result, context.equals(view, low) if low == high else context.conjunction(bounds))
    else:
        context.confine(view, values, context.literal(result))
        context.exclude(view, values.ranges, negation(context.literal(result)))


def _in_variable(context: Context, view: View, values: Expr) -> Literal:
    members = context.members(values)
    if context.is_fixed(view):
        return members.get(context.lower(view), FALSE)
    is_member = context.new_bool()
    context.confine(view, IntSet.of(members), is_member)
    for value, literal in members.items():
        other = negation(context.equals(view, value))
        context.clause([other, negation(is_member), literal])
        context.clause([other, is_member, negation(literal)])
    return is_member


def _post_operation(combine: Callable[..., Literal], context: Context, *sets: Expr) -> None:
    for x, y, result in _aligned(context, *sets):
        context.equivalent(result, combine(context, x, y))


def _post_card(context: Context, values: Expr, size: Expr) -> None:
    if isinstance(values, IntSet):
        linear.equal(context, [(1, context.view(size))], values.size())
        return
    terms = [(1, context.as_view(literal)) for literal in context.members(values).values()]
    linear.equal(context, [*terms, (-1, context.view(size))], 0)


def _post_element(context: Context, index: Expr, array: list[Expr], result: Expr) -> None:
    choices = index_choices(context, context.view(index), len(array))
    for member, *candidates in _aligned(context, result, *(array[k] for _, k in choices)):
        rows = [(chosen, candidate) for (chosen, _), candidate in zip(choices, candidates, strict=True)]
        for taken, options in ((member, rows), (negation(member), [(c, negation(x)) for c, x in rows])):
            context.clause(
                [negation(taken), *(chosen for chosen, candidate in options if candidate != FALSE)]
            )
            for chosen, candidate in options:
                context.clause([negation(chosen), negation(candidate), taken])


_RELATIONS: dict[str, Callable[[Context, Expr, Expr], Literal]] = {
    "set_eq": _equal,
    "set_ne": lambda c, a, b: negation(_equal(c, a, b)),
    "set_subset": _subset,
    "set_superset": lambda c, a, b: _subset(c, b, a),
    "set_le": partial(_precedes, if_equal=TRUE),
    "set_lt": partial(_precedes, if_equal=FALSE),
}
_OPERATIONS: dict[str, Callable[[Context, Literal, Literal], Literal]] = {
    "set_union": lambda c, x, y: c.disjunction([x, y]),
    "set_intersect": lambda c, x, y: c.conjunction([x, y]),
    "set_diff": _only,
    "set_symdiff": lambda c, x, y: c.disjunction([_only(c, x, y), _only(c, y, x)]),
}


def _post_relation(
    truth: Callable[..., Literal], context: Context, a: Expr, b: Expr, result: Expr = True
) -> None:
    context.define(result, truth(context, a, b))


def _predicates() -> Iterator[Predicate]:
    for name, truth in _RELATIONS.items():
        yield Predicate(name, "var set, var set", partial(_post_relation, truth))
        yield Predicate(f"{name}_reif", "var set, var set, var bool", partial(_post_relation, truth))
    for name, combine in _OPERATIONS.items():
        yield Predicate(name, "var set, var set, var set", partial(_post_operation, combine))
    yield Predicate("set_in", "var int, var set", _post_in, Phase.BOUNDS)
    yield Predicate("set_in_reif", "var int, var set, var bool", _post_in_reif, Phase.DEFINITIONS)
    yield Predicate("set_in_imp", "var int, var set, var bool", _post_in)
    yield Predicate("set_card", "var set, var int", _post_card)
    yield Predicate("array_set_element", "var int, set[], var set", _post_element)
    yield Predicate("array_var_set_element", "var int, var set[], var set", _post_element)


PREDICATES = list(_predicates())
