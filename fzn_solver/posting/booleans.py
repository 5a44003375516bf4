"""The Boolean builtins, as clauses."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from fzn_solver.engine.literals import FALSE, Literal, negation
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase, Predicate

Clauses = list[list[Literal]]


def _xor(a: Literal, b: Literal) -> Clauses:
    return [[a, b], [negation(a), negation(b)]]


def _parity(context: Context, args: list[Expr]) -> Clauses:
    """An odd number of the Booleans hold."""
    *rest, last = context.literals(args) or [FALSE]
    odd = FALSE
    for literal in rest:
        odd = literal if odd == FALSE else _truth_of(context, _xor(odd, literal), context.new_bool())
    return _xor(odd, last)


def _truth_of(context: Context, clauses: Clauses, result: Literal) -> Literal:
    """Make `result` true exactly when all the clauses are."""
    for clause in clauses:
        context.clause([negation(result), *clause])
    if all(len(clause) == 1 for clause in clauses):
        context.clause([result, *(negation(clause[0]) for clause in clauses)])
    elif len(clauses) == 1:
        for literal in clauses[0]:
            context.implies(literal, result)
    else:  # an exclusive or
        (a, b), _ = clauses
        context.clause([result, a, negation(b)])
        context.clause([result, negation(a), b])
    return result


def _post_plain(encode: Callable[..., Clauses], context: Context, *args: Expr) -> None:
    for clause in encode(context, *args):
        context.clause(clause)


def _post_reified(encode: Callable[..., Clauses], context: Context, *args: Expr) -> None:
    _truth_of(context, encode(context, *args[:-1]), context.literal(args[-1]))


def _post_implied(encode: Callable[..., Clauses], context: Context, *args: Expr) -> None:
    for clause in encode(context, *args[:-1]):
        context.clause([negation(context.literal(args[-1])), *clause])


def _binary(encode: Callable[[Literal, Literal], Clauses]) -> Callable[..., Clauses]:
    return lambda context, a, b: encode(context.literal(a), context.literal(b))


def _post_not(context: Context, a: Expr, b: Expr) -> None:
    if context.is_undefined(a):
        a, b = b, a
    context.define(b, negation(context.literal(a)))


_PAIR = "var bool, var bool"
# The signature, the clauses, and whether FlatZinc reifies it by just adding an argument.
_RELATIONS: dict[str, tuple[str, Callable[..., Clauses], bool]] = {
    "bool_eq": (_PAIR, _binary(lambda a, b: _xor(a, negation(b))), False),
    "bool_ne": (_PAIR, _binary(_xor), False),
    "bool_le": (_PAIR, _binary(lambda a, b: [[negation(a), b]]), False),
    "bool_lt": (_PAIR, _binary(lambda a, b: [[negation(a)], [b]]), False),
    "bool_and": (_PAIR, _binary(lambda a, b: [[a], [b]]), True),
    "bool_or": (_PAIR, _binary(lambda a, b: [[a, b]]), True),
    "bool_xor": (_PAIR, _binary(_xor), True),
    "bool_clause": (
        "var bool[], var bool[]",
        lambda c, x, y: [[*c.literals(x), *map(negation, c.literals(y))]],
        False,
    ),
    "array_bool_and": ("var bool[]", lambda c, x: [[literal] for literal in c.literals(x)], True),
    "array_bool_or": ("var bool[]", lambda c, x: [c.literals(x)], True),
    "array_bool_xor": ("var bool[]", _parity, True),
}


def _predicates() -> Iterator[Predicate]:
    for name, (signature, encode, takes_result) in _RELATIONS.items():
        yield Predicate(name, signature, partial(_post_plain, encode))
        signature += ", var bool"
        yield Predicate(f"{name}_reif", signature, partial(_post_reified, encode))
        yield Predicate(f"{name}_imp", signature, partial(_post_implied, encode))
        if takes_result:
            yield Predicate(name, signature, partial(_post_reified, encode))
    yield Predicate("fzn_assume", "var bool[]", partial(_post_plain, _RELATIONS["array_bool_and"][1]))
    yield Predicate("bool_not", _PAIR, _post_not, Phase.SUMS)
    yield Predicate(
        "bool2int", "var bool, var int", lambda c, b, x: c.equal(c.view(b), c.view(x)), Phase.BOUNDS
    )


PREDICATES = list(_predicates())
