"""FlatZinc's builtins as expressions: a relation gives a truth, and a function gives its result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import repeat
from typing import TypeAlias

from fzn_solver.flatzinc.model import Expr, IntSet
from fzn_solver.structure.graph.expressions import combined, negated, negation, shifted
from fzn_solver.structure.graph.nodes import Operand
from fzn_solver.structure.graph.translation import Members, Translation

Rule: TypeAlias = Callable[..., Operand]
"""Takes the translation, and then the arguments."""


def _linear_equal(graph: Translation, weights: list[int], cells: list[Expr], total: Expr) -> Operand:
    return graph.is_zero(*combined([-1, *weights], graph.each([total, *cells])))


def _linear_at_most(graph: Translation, weights: list[int], cells: list[Expr], total: Expr) -> Operand:
    return graph.at_most_zero(*combined([-1, *weights], graph.each([total, *cells])))


def _unequal(graph: Translation, x: Expr, y: Expr) -> Operand:
    return negation(graph.equal(graph.of(x), graph.of(y)))


def _clause(graph: Translation, positive: list[Expr], negative: Sequence[Expr] = ()) -> Operand:
    return graph.any_of([*graph.each(positive), *map(negation, graph.each(negative))])


def _remainder(graph: Translation, dividend: Operand, divisor: Operand) -> Operand:
    return graph.minus(dividend, graph.product(divisor, graph.quotient(dividend, divisor)))


def _divisor(graph: Translation, cell: Expr) -> Operand:
    graph.require(_unequal(graph, cell, 0))
    return graph.of(cell)


def _power(graph: Translation, x: Expr, y: Expr) -> Operand:
    base, exponent = graph.of(x), graph.of(y)
    graph.require(graph.implies(graph.equal(base, graph.false), graph.at_most(graph.false, exponent)))
    return graph.power(base, exponent)


def _position(graph: Translation, index: Expr, cells: list[Expr]) -> Operand:
    graph.confine(graph.of(index), IntSet([(1, len(cells))]))
    return shifted(graph.of(index), -1)


def _lookup(graph: Translation, index: Expr, table: list[int]) -> Operand:
    return graph.lookup(_position(graph, index, table), table or [0])


def _element(graph: Translation, index: Expr, cells: list[Expr]) -> Operand:
    return graph.element(_position(graph, index, cells), graph.array_of(cells or [0]))


def _extreme(graph: Translation, cells: list[Expr], pick: Callable[[list[Operand]], Operand]) -> Operand:
    graph.require(graph.constant(bool(cells)))
    return pick(graph.each(cells or [0]))


def _is_member(graph: Translation, x: Expr, collection: Expr) -> Operand:
    value = graph.of(x)
    if isinstance(collection, IntSet):
        return graph.is_in(value, collection)
    members = graph.members(collection)
    if not value[1]:
        return members.get(value[2], graph.false)
    return graph.any_of(
        [graph.all_of((graph.equal(value, graph.constant(k)), holds)) for k, holds in members.items()]
    )


def _cardinality(graph: Translation, x: Expr) -> Operand:
    if isinstance(x, IntSet):
        return graph.constant(x.size())
    return graph.sum(repeat(1), graph.members(x).values())


def _is_subset(graph: Translation, x: Expr, y: Expr) -> Operand:
    if isinstance(x, IntSet) and isinstance(y, IntSet):
        return graph.constant(x.intersection(y) == x)
    if isinstance(y, IntSet):  # which may be too large to list
        return graph.all_of([negation(holds) for k, holds in graph.members(x).items() if k not in y])
    outer = graph.members(y)
    return graph.all_of(
        [graph.implies(holds, outer.get(k, graph.false)) for k, holds in graph.members(x).items()]
    )


def _precedes(graph: Translation, x: Expr, y: Expr) -> Operand:
    """Return the truth that one set's sorted members come before the other's in a dictionary."""
    first, second = graph.members(x), graph.members(y)
    precedes = first_goes_on = second_goes_on = graph.false
    for value in sorted(first | second, reverse=True):
        a, b = first.get(value, graph.false), second.get(value, graph.false)
        if_unequal = graph.choice(a, second_goes_on, negation(first_goes_on))
        precedes = graph.choice(graph.equal(a, b), precedes, if_unequal)
        first_goes_on, second_goes_on = graph.any_of((a, first_goes_on)), graph.any_of((b, second_goes_on))
    return precedes


def _memberwise(join: Callable[[Translation, Operand, Operand], Operand]) -> Callable[..., Members]:
    def members(graph: Translation, x: Expr, y: Expr) -> Members:
        first, second = graph.members(x), graph.members(y)
        return {k: join(graph, first.get(k, graph.false), second.get(k, graph.false)) for k in first | second}

    return members


def _set_element(graph: Translation, index: Expr, cells: list[Expr]) -> Members:
    position, sets = _position(graph, index, cells), [graph.members(cell) for cell in cells]
    values = dict.fromkeys(value for members in sets for value in members)
    return {
        k: graph.element(position, graph.array([own.get(k, graph.false) for own in sets])) for k in values
    }


_COMPARISONS: dict[str, Rule] = {
    "eq": lambda graph, x, y: graph.equal(graph.of(x), graph.of(y)),
    "ne": _unequal,
    "le": lambda graph, x, y: graph.at_most(graph.of(x), graph.of(y)),
    "lt": lambda graph, x, y: graph.at_most(graph.of(x), graph.of(y), 1),
    "lin_eq": _linear_equal,
    "lin_ne": lambda *args: negation(_linear_equal(*args)),
    "lin_le": _linear_at_most,
}
RELATIONS: dict[str, Rule] = {
    **{f"{kind}_{name}": rule for name, rule in _COMPARISONS.items() for kind in ("int", "bool")},
    **dict.fromkeys(("bool_clause", "array_bool_or", "pyfzn_constructive_or"), _clause),
    **dict.fromkeys(("array_bool_and", "fzn_assume"), lambda graph, cells: graph.all_of(graph.each(cells))),
    "bool_and": lambda graph, *cells: graph.all_of(graph.each(cells)),
    "bool_or": lambda graph, *cells: graph.any_of(graph.each(cells)),
    "bool_xor": _unequal,
    "array_bool_xor": lambda graph, cells: graph.equal(
        _remainder(graph, graph.plus(*graph.each(cells)), graph.constant(2)), graph.true
    ),
    "set_in": _is_member,
    "set_eq": lambda graph, x, y: graph.are_same(graph.members(x), graph.members(y)),
    "set_ne": lambda graph, x, y: negation(graph.are_same(graph.members(x), graph.members(y))),
    "set_subset": _is_subset,
    "set_superset": lambda graph, x, y: _is_subset(graph, y, x),
    "set_lt": _precedes,
    "set_le": lambda graph, x, y: negation(_precedes(graph, y, x)),
}
REIFIED_BY_ARITY = {
    **dict.fromkeys(("bool_and", "bool_or", "bool_xor"), 3),
    **dict.fromkeys(("array_bool_and", "array_bool_or", "array_bool_xor"), 2),
}
"""With so many arguments, the last is the relation's truth."""

FUNCTIONS: dict[str, Rule] = {
    "bool2int": Translation.of,
    "bool_not": lambda graph, x: negation(graph.of(x)),
    "int_abs": lambda graph, x: graph.maximum((graph.of(x), negated(graph.of(x)), graph.false)),
    "int_plus": lambda graph, *cells: graph.plus(*graph.each(cells)),
    "int_times": lambda graph, x, y: graph.product(graph.of(x), graph.of(y)),
    "int_div": lambda graph, x, y: graph.quotient(graph.of(x), _divisor(graph, y)),
    "int_mod": lambda graph, x, y: _remainder(graph, graph.of(x), _divisor(graph, y)),
    **dict.fromkeys(("int_pow", "int_pow_fixed"), _power),
    "int_min": lambda graph, *cells: graph.minimum(graph.each(cells)),
    "int_max": lambda graph, *cells: graph.maximum(graph.each(cells)),
    "array_int_minimum": lambda graph, cells: _extreme(graph, cells, graph.minimum),
    "array_int_maximum": lambda graph, cells: _extreme(graph, cells, graph.maximum),
    **dict.fromkeys(("array_int_element", "array_bool_element"), _lookup),
    **dict.fromkeys(("array_var_int_element", "array_var_bool_element"), _element),
    "set_card": _cardinality,
}
"""The result is the last argument, or else the first."""
RESULT_FIRST = ("array_int_minimum", "array_int_maximum")

SET_FUNCTIONS: dict[str, Callable[..., Members]] = {
    "set_union": _memberwise(lambda graph, a, b: graph.any_of((a, b))),
    "set_intersect": _memberwise(lambda graph, a, b: graph.all_of((a, b))),
    "set_diff": _memberwise(lambda graph, a, b: graph.all_of((a, negation(b)))),
    "set_symdiff": _memberwise(lambda graph, a, b: negation(graph.equal(a, b))),
    **dict.fromkeys(("array_set_element", "array_var_set_element"), _set_element),
}
