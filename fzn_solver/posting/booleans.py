"""The Boolean builtins, as clauses."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from fzn_solver.engine.literals import FALSE, Literal, negation
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting.context import Context
from fzn_solver.posting.predicate import Phase, Predicate

Clauses = list[list[Literal]]
Encode = Callable[..., Clauses]


def _xor(a: Literal, b: Literal) -> Clauses:
    return [[a, b], [negation(a), negation(b)]]


def _parity(context: Context, args: list[Expr]) -> Clauses:
    """An odd number of the Booleans hold."""
    *rest, last = context.literals(args) or [FALSE]
    odd = FALSE
    for literal in rest:
        if odd != FALSE:
            both = _xor(odd, literal)
            literal = context.new_bool()
            for clause in _truth_of(both, literal):
                context.clause(clause)
        odd = literal
    return _xor(odd, last)


def _truth_of(clauses: Clauses, result: Literal) -> Clauses:
    """`result` is true exactly when all the clauses are."""
    unless = negation(result)
    forward = [[unless, *clause] for clause in clauses]
    if all([len(clause) == 1 for clause in clauses]):
        return [*forward, [result, *[negation(clause[0]) for clause in clauses]]]
    if len(clauses) == 1:
        return forward + [[negation(literal), result] for literal in clauses[0]]
    (a, b), _ = clauses  # an exclusive or
    return [*forward, [result, a, negation(b)], [result, negation(a), b]]


def _reified(encode: Encode, context: Context, *args: Expr) -> Clauses:
    return _truth_of(encode(context, *args[:-1]), context.literal(args[-1]))


def _implied(encode: Encode, context: Context, *args: Expr) -> Clauses:
    clauses = encode(context, *args[:-1])
    return [[negation(context.literal(args[-1])), *clause] for clause in clauses]


def _post(encode: Encode, context: Context, *args: Expr) -> None:
    for clause in encode(context, *args):
        context.clause(clause)


def _clause(context: Context, positive: list[Expr], negative: list[Expr]) -> Clauses:
    return [context.literals(positive) + [negation(context.literal(arg)) for arg in negative]]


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
    "bool_clause": ("var bool[], var bool[]", _clause, False),
    "array_bool_and": ("var bool[]", lambda c, x: [[literal] for literal in c.literals(x)], True),
    "array_bool_or": ("var bool[]", lambda c, x: [c.literals(x)], True),
    "array_bool_xor": ("var bool[]", _parity, True),
}


def _forms() -> Iterator[tuple[str, str, Encode]]:
    for name, (signature, encode, takes_result) in _RELATIONS.items():
        yield name, signature, encode
        signature += ", var bool"
        yield f"{name}_reif", signature, partial(_reified, encode)
        yield f"{name}_imp", signature, partial(_implied, encode)
        if takes_result:
            yield name, signature, partial(_reified, encode)
    yield "fzn_assume", "var bool[]", _RELATIONS["array_bool_and"][1]


CLAUSES = {(name, signature.count(",") + 1): encode for name, signature, encode in _forms()}
"""By name and number of arguments."""
PREDICATES = [
    *(Predicate(name, signature, partial(_post, encode)) for name, signature, encode in _forms()),
    Predicate("bool_not", _PAIR, _post_not, Phase.SUMS),
    Predicate("bool2int", "var bool, var int", lambda c, b, x: c.equal(c.view(b), c.view(x)), Phase.BOUNDS),
]
