"""The comparison and linear builtins, in their plain, reified and half-reified forms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from fzn_solver.engine.literals import TRUE, Literal, negation
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting import linear
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.selection import select

Sum = tuple[linear.Terms, int]
_POST = {"le": linear.at_most, "eq": linear.equal, "ne": linear.not_equal}


def plain_sum(context: Context, coefficients: list[int], args: list[Expr], right: Expr) -> Sum:
    """The terms on the left, and the constant on the right."""
    terms: linear.Terms = []
    constant: Expr = 0
    for coefficient, arg in zip([*coefficients, -1], [*args, right], strict=True):
        if type(arg) is Variable:
            view, offset = context.affine(arg)
            terms.append((coefficient, view))
            constant -= coefficient * offset
        else:
            constant -= coefficient * arg
    return terms, constant


def _weighted(context: Context, coefficients: list[int], args: list[Expr], right: Expr) -> Sum:
    terms, constant = plain_sum(context, coefficients, args, right)
    return _by_choice(context, context.with_ends(terms)) if context.tasks else terms, constant


def _by_choice(context: Context, terms: linear.Terms) -> linear.Terms:
    """Terms over the options of one task become one variable, whose bounds know that one option is taken."""
    if len(terms) < 4 or not context.choices:
        return terms
    kept: linear.Terms = []
    weights: dict[tuple[Literal, ...], Counter[Literal]] = {}
    for coefficient, view in terms:
        choice = context.choices.get((view, 1))
        if choice and context.lower(view) == 0 and context.upper(view) == 1 and abs(coefficient) < 2**40:
            weights.setdefault(choice, Counter())[view, 1] += coefficient
        else:
            kept.append((coefficient, view))
    for choice, weight in weights.items():
        if len(weight) == 1:
            kept += [(coefficient, view) for (view, _), coefficient in weight.items()]
            continue
        values = [weight[option] for option in choice]
        kept.append((1, context.new_int(min(values), max(values))))
        select(context, list(zip(choice, map(context.constant, values), strict=True)), kept[-1][1])
    return kept


def _difference(context: Context, x: Expr, y: Expr) -> Sum:
    return _weighted(context, [1], [x], y)


def _strict_difference(context: Context, x: Expr, y: Expr) -> Sum:
    return _weighted(context, [1, 1], [x, 1], y)


def _post_plain(read: Callable[..., Sum], relation: str, context: Context, *args: Expr) -> None:
    terms, constant = read(context, *args)
    _POST[relation](context, terms, constant, TRUE)
    if relation == "eq" and len(terms) <= 4:
        context.note_equation(terms, constant)


def _post_implied(read: Callable[..., Sum], relation: str, context: Context, *args: Expr) -> None:
    _POST[relation](context, *read(context, *args[:-1]), context.literal(args[-1]))


def _post_reified(read: Callable[..., Sum], relation: str, context: Context, *args: Expr) -> None:
    terms, constant = linear.simplified(context, *read(context, *args[:-1]))
    given = context.literal(args[-1]) if len(terms) > 1 else None
    if relation == "le":
        literal = linear.at_most_literal(context, terms, constant, given)
    elif relation == "eq":
        literal = linear.equal_literal(context, terms, constant, given)
    else:
        literal = negation(linear.equal_literal(context, terms, constant, given and negation(given)))
    context.define(args[-1], literal)


def _post_against_number(
    post: Callable[..., None], word: str, is_half: bool, context: Context, *args: Expr
) -> None:
    """A short cut for the commonest constraints of all."""
    if type(args[0]) is not Variable or type(args[1]) is not int:
        post(context, *args)
        return
    view, offset = context.affine(args[0])
    number = args[1] - offset
    if word == "eq" or word == "ne":
        literal = context.equals(view, number) if word == "eq" else negation(context.equals(view, number))
    else:
        literal = context.at_most(view, number if word == "le" else number - 1)
    if is_half:
        context.implies(context.literal(args[2]), literal)
    else:
        context.define(args[2], literal)


def _forms(name: str, signature: str, read: Callable[..., Sum], relation: str) -> Iterator[Predicate]:
    is_sum = read is _weighted
    yield Predicate(
        name, signature, partial(_post_plain, read, relation), Phase.REST if is_sum else Phase.BOUNDS
    )
    signature += ", var bool"
    phase = Phase.SUMS if is_sum else Phase.DEFINITIONS
    reified, implied = partial(_post_reified, read, relation), partial(_post_implied, read, relation)
    if not is_sum:
        reified = partial(_post_against_number, reified, name[-2:], False)
        implied = partial(_post_against_number, implied, name[-2:], True)
    yield Predicate(f"{name}_reif", signature, reified, phase)
    yield Predicate(f"{name}_imp", signature, implied)


def _predicates() -> Iterator[Predicate]:
    yield from _forms("int_lt", "var int, var int", _strict_difference, "le")
    for relation in _POST:
        yield from _forms(f"int_{relation}", "var int, var int", _difference, relation)
        yield from _forms(f"int_lin_{relation}", "int[n], var int[n], int", _weighted, relation)
        yield from _forms(f"bool_lin_{relation}", "int[n], var bool[n], var int", _weighted, relation)


PREDICATES = list(_predicates())
