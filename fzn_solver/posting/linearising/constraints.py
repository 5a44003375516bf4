"""The rows that each predicate implies. A predicate that is not listed implies none."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from itertools import product

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View, minus, negation
from fzn_solver.flatzinc.model import Constraint, Expr, IntSet
from fzn_solver.polling import polled
from fzn_solver.posting import linear
from fzn_solver.posting.booleans import CLAUSES
from fzn_solver.posting.comparisons import plain_sum
from fzn_solver.posting.encoder import Selection
from fzn_solver.posting.linearising.rows import MOST_SPELT_VALUES, Rows
from fzn_solver.structure.normal.sums import COMPARISONS

MOST_CANDIDATES = 30  # of an element of variables, for a row each
MOST_VALUES_OF_A_SQUARE = 20
MOST_LISTED_MEMBERS = 50


def linearise(rows: Rows, constraints: Iterable[Constraint]) -> None:
    for constraint in polled(constraints):
        name, args = constraint.name, constraint.args
        if name in COMPARISONS:
            _comparison(rows, name, args)
        elif name in _RULES:
            _RULES[name](rows, *args)
        elif (encode := CLAUSES.get((name, len(args)))) and name != "array_bool_xor":
            for clause in encode(rows.context, *args):
                rows.clause(clause)
    for selection in polled(rows.context.selections):
        _selection(rows, selection)
    for literal, view in list(rows.context.literal_views.items()):
        if rows.mentions(view):
            rows.add([(-1, view)], 0, truths=[(1, literal)], is_equation=True)
    rows.tie_literals()


def _comparison(rows: Rows, name: str, args: list[Expr]) -> None:
    context = rows.context
    is_reified, word = name.endswith("_reif"), name.removesuffix("_reif").removesuffix("_imp")[-2:]
    guard = context.settled(context.literal(args[-1])) if name.endswith(("_reif", "_imp")) else TRUE
    operands = args[:3] if "_lin_" in name else ([1, 1], [args[0], int(word == "lt")], args[1])
    terms, constant = linear.simplified(context, *plain_sum(context, *operands))
    if len(terms) <= 1:
        is_order = word in ("le", "lt")
        literal = (linear.at_most_literal if is_order else linear.equal_literal)(context, terms, constant)
        _implication(rows, guard, negation(literal) if word == "ne" else literal, is_reified)
    elif word != "ne":
        rows.add(terms, constant, is_equation=word == "eq", guard=guard)
        if is_reified and word != "eq":
            rows.add(linear.negated(terms), -constant - 1, guard=context.settled(negation(guard)))
    elif is_reified:
        rows.add(terms, constant, is_equation=True, guard=context.settled(negation(guard)))


def _implication(rows: Rows, premise: Literal, conclusion: Literal, is_mutual: bool) -> None:
    if premise != conclusion:
        rows.add([], 0, truths=[(1, premise), (-1, conclusion)], is_equation=is_mutual)


def _selection(rows: Rows, selection: Selection) -> None:
    literals = selection.literals
    rows.count(literals, 1, is_equation=True)
    for view, values in selection.columns:
        if rows.speaks_of_values(view) or len(set(values)) * len(selection.columns) < len(values) / 2:
            supports: dict[int, list[tuple[int, Literal]]] = {}
            for value, literal in zip(values, literals, strict=True):
                supports.setdefault(value, []).append((1, literal))
            for value, own in supports.items():
                rows.add([], 0, truths=[*own, (-1, rows.context.equals(view, value))], is_equation=True)
        else:
            _weighted_choice(rows, view, list(zip(values, literals, strict=True)), is_equation=True)


def _weighted_choice(
    rows: Rows, view: View, choices: list[tuple[int, Literal]], *, is_equation: bool
) -> None:
    """The view is at least the value of the one literal that holds."""
    least = min((value for value, _ in choices), default=0)
    steps = [(value - least, literal) for value, literal in choices]
    rows.add([(-1, view)], -least, truths=steps, is_equation=is_equation)


def _element(rows: Rows, index: Expr, array: list[Expr], result: Expr) -> None:
    context = rows.context
    position, own = context.view(index), context.view(result)
    if context.engine.domain_size(position) > MOST_SPELT_VALUES * 10:
        return
    choices = [
        (context.view(array[k - 1]), literal) for k, literal in context.value_literals(position).items()
    ]
    if all(context.is_fixed(view) for view, _ in choices):
        values = [context.lower(view) for view, _ in choices]
        if context.engine.domain_size(position) <= MOST_SPELT_VALUES:
            rows.spell_out(position)
        else:
            rows.count([literal for _, literal in choices], 1, is_equation=True)
        _weighted_choice(rows, own, list(zip(values, [c for _, c in choices], strict=True)), is_equation=True)
    elif len(choices) <= MOST_SPELT_VALUES:
        rows.spell_out(position)
        for side in (int, minus):
            floors = [(context.lower(side(view)), literal) for view, literal in choices]
            _weighted_choice(rows, side(own), floors, is_equation=False)
        for view, literal in choices if len(choices) <= MOST_CANDIDATES else []:
            rows.add([(1, view), (-1, own)], 0, is_equation=True, guard=context.settled(literal))


def _extreme(rows: Rows, result: Expr, cells: list[Expr], *, side: Callable[[View], View]) -> None:
    """A maximum is above its least value by no more than its operands together are above theirs."""
    top, *views = map(side, rows.context.views([result, *cells]))
    for view in views:
        rows.add([(1, view), (-1, top)], 0)
    lows = [rows.context.lower(view) for view in views]
    rows.add([(1, top), *((-1, view) for view in views)], max(lows, default=0) - sum(lows))


def _absolute(rows: Rows, x: Expr, result: Expr) -> None:
    view, own = rows.context.views([x, result])
    for side in (view, minus(view)):
        rows.add([(1, side), (-1, own)], 0)
    low, high = rows.context.lower(view), rows.context.upper(view)
    rows.add([(high - low, own), (abs(low) - abs(high), view)], high * abs(low) - low * abs(high))


def _product(rows: Rows, *args: Expr) -> None:
    """McCormick (1976): the product of two distances from a bound is not negative."""
    context = rows.context
    x, y, z = context.views(args)
    for x_sign, y_sign in product((1, -1), repeat=2):
        a = context.lower(x) if x_sign > 0 else context.upper(x)
        b = context.lower(y) if y_sign > 0 else context.upper(y)
        sign = x_sign * y_sign
        rows.add([(sign * b, x), (sign * a, y), (-sign, z)], sign * a * b)
    if x == y and context.is_bounded(x):
        low, high = context.lower(x), context.upper(x)
        for value in range(low, high, 1 + (high - low) // MOST_VALUES_OF_A_SQUARE):
            rows.add([(2 * value + 1, x), (-1, z)], value * (value + 1))


def _quotient(rows: Rows, *args: Expr) -> None:
    x, y, z = rows.context.views(args)
    if rows.context.is_fixed(y) and (divisor := rows.context.lower(y)) > 0 <= rows.context.lower(x):
        rows.add([(divisor, z), (-1, x)], 0)
        rows.add([(1, x), (-divisor, z)], divisor - 1)


def _all_different(rows: Rows, cells: list[Expr]) -> None:
    views = rows.context.views(cells)
    if all(rows.context.engine.domain_size(view) <= MOST_SPELT_VALUES for view in views):
        takers: dict[int, list[Literal]] = {}
        for view in views:
            for value, literal in rows.spell_out(view).items():
                takers.setdefault(value, []).append(literal)
        for literals in takers.values():
            rows.count(literals, 1, is_equation=len(takers) == len(views))


def _circuit(rows: Rows, cells: list[Expr], first: int) -> None:
    _all_different(rows, cells)
    if len(cells) <= MOST_SPELT_VALUES:
        values = [rows.spell_out(view) for view in rows.context.views(cells)]
        rows.tours.append([{value - first: literal for value, literal in own.items()} for own in values])


def _inverse(rows: Rows, f: list[Expr], f_first: int, g: list[Expr], g_first: int) -> None:
    backward = [rows.spell_out(view) for view in rows.context.views(g)]
    for i, view in enumerate(rows.context.views(f), f_first):
        for j, literal in rows.spell_out(view).items():
            _implication(rows, literal, backward[j - g_first].get(i, FALSE), True)


def _pairs(rows: Rows, cells: list[Expr], numbers: list[int]) -> None:
    """A table of two columns. A wider one is a selection."""
    if len(cells) != 2:
        return
    views, columns = rows.context.views(cells), (numbers[::2], numbers[1::2])
    for side in range(2) if max(map(rows.context.engine.domain_size, views)) <= MOST_SPELT_VALUES else []:
        own, others = rows.spell_out(views[side]), rows.spell_out(views[1 - side])
        supports: dict[int, set[int]] = {value: set() for value in own}
        for value, other in zip(columns[side], columns[1 - side], strict=True):
            supports.get(value, set()).add(other)
        groups: dict[frozenset[int], list[Literal]] = {}
        for value, allowed in supports.items():
            groups.setdefault(frozenset(allowed), []).append(own[value])
        for partners, literals in groups.items():
            if clashing := [literal for value, literal in others.items() if value not in partners]:
                rows.count(literals + clashing, 1, is_equation=False)


def _membership(rows: Rows, x: Expr, values: Expr, result: Expr) -> None:
    context = rows.context
    if isinstance(values, IntSet) and context.engine.domain_size(context.view(x)) <= MOST_LISTED_MEMBERS:
        members = [
            (1, literal) for value, literal in rows.spell_out(context.view(x)).items() if value in values
        ]
        rows.add([], 0, truths=[*members, (-1, context.literal(result))], is_equation=True)


def _cardinality(rows: Rows, values: Expr, size: Expr) -> None:
    if not isinstance(values, IntSet):
        members = [(1, literal) for literal in rows.context.members(values).values()]
        rows.add([(-1, rows.context.view(size))], 0, truths=members, is_equation=True)


def _sum(rows: Rows, *args: Expr) -> None:
    rows.add(list(zip((1, 1, -1), rows.context.views(args), strict=True)), 0, is_equation=True)


def _negation(rows: Rows, a: Expr, b: Expr) -> None:
    _implication(rows, rows.context.literal(a), negation(rows.context.literal(b)), True)


_maximum, _minimum = partial(_extreme, side=int), partial(_extreme, side=minus)
_RULES: dict[str, Callable[..., None]] = {
    **{f"array_{kind}_element": _element for kind in ("int", "var_int", "bool", "var_bool")},
    "array_int_maximum": _maximum,
    "array_int_minimum": _minimum,
    "int_max": lambda rows, x, y, z: _maximum(rows, z, [x, y]),
    "int_min": lambda rows, x, y, z: _minimum(rows, z, [x, y]),
    "int_abs": _absolute,
    "int_plus": _sum,
    "int_times": _product,
    "int_div": _quotient,
    "bool_not": _negation,
    "fzn_all_different_int": _all_different,
    "pyfzn_circuit": _circuit,
    "pyfzn_subcircuit": _circuit,
    "pyfzn_inverse": _inverse,
    "pyfzn_table": _pairs,
    "set_in_reif": _membership,
    "set_card": _cardinality,
}
