"""Restates the constraints in which MiniZinc has left `infinity` as a limit, and refuses any other use of it."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from math import isinf

from fzn_solver.flatzinc.model import Annotation, Constraint, Expr, Infinite, Model, Variable, cells_of
from fzn_solver.flatzinc.names import error_at
from fzn_solver.polling import polled

BEYOND_ANY_LOAD = 2**62  # the demands on a resource must sum to far less
_COMPARISON = re.compile(r"(?:int|float)_(lin_)?(eq|ne|le|lt)(_reif|_imp)?")
_EXTREMUM = re.compile(r"(array_)?(int|float)_(min|max)(?:imum)?")
_NO_LIMIT = "where pyfzn needs a number: infinity can only be a limit. Use a large number instead"

Call = tuple[str, list[Expr]]
"""A predicate and its arguments."""


def remove_infinities(model: Model) -> None:
    """Leave only finite numbers in the model, and keep its solutions. Raises InputError if that cannot be."""
    for position, constraint in enumerate(polled(model.constraints)):
        if _has_infinity(args := _marked(constraint.args)):
            name, args = _restated(constraint.name, args)
            if _has_infinity(args):
                raise error_at(model, constraint, f"has infinity {_NO_LIMIT}")
            model.constraints[position] = Constraint(name, args, constraint.offset)
    for output in model.outputs:
        if _has_infinity([output.value]):
            raise model.source.error(
                model.solve_offset, f"the output '{output.name}' has infinity {_NO_LIMIT}"
            )
    if isinstance(model.objective, Infinite):
        raise model.source.error(model.solve_offset, f"the objective is infinity, {_NO_LIMIT}")
    model.search = _as_integers(model.search)


def _marked(item: Expr) -> Expr:
    """Return the item with each infinite float, as JSON has them, made an Infinite."""
    if isinstance(item, list):
        return list(map(_marked, item))
    return Infinite.of(is_positive=item > 0) if isinstance(item, float) and isinf(item) else item


def _has_infinity(args: list[Expr]) -> bool:
    return any(type(cell) is Infinite for arg in args for cell in cells_of(arg))


def _restated(name: str, args: list[Expr]) -> Call:
    """Return the call with its infinite limits removed, or as it is if it has none or is malformed."""
    if found := _COMPARISON.fullmatch(name):
        return _comparison(args, bool(found[1]), found[2], found[3]) or (name, args)
    if found := _EXTREMUM.fullmatch(name):
        return _extremum(args, bool(found[1]), found[2], found[3]) or (name, args)
    return name, _LIMITS[name](args) if name in _LIMITS else args


def _comparison(args: list[Expr], is_linear: bool, relation: str, form: str | None) -> Call | None:
    """Every finite side compares with infinity as 0 does, so the truth is a constant."""
    sides, flags = (args[:-1], args[-1:]) if form else (args, [True])
    if len(sides) != 2 + is_linear or (is_linear and _has_infinity(sides[:2])) or _has_infinity(flags):
        return None
    left, right = (side if isinstance(side, Infinite) else 0 for side in sides[-2:])
    truth = getattr(operator, relation)(left, right)
    return "bool_le" if form == "_imp" else "bool_eq", [*flags, truth]


def _extremum(args: list[Expr], is_array: bool, kind: str, side: str) -> Call | None:
    """Infinity never is the minimum, nor minus infinity the maximum, of operands of which one is finite."""
    match args:
        case [result, list(operands)] if is_array:
            pass
        case [first, second, result] if not is_array:
            operands = [first, second]
        case _:
            return None
    rest = [x for x in operands if not (isinstance(x, Infinite) and (x > 0) == (side == "min"))]
    return (f"array_{kind}_{side}imum", [result, rest]) if rest else None


def _within(limit: Expr, least: int, most: int, *, is_upper: bool) -> Expr:
    """Return a finite limit that means the same for a quantity in `least..most`."""
    if not isinstance(limit, Infinite):
        return limit
    finite = most + (not is_upper) if limit > 0 else least - is_upper
    return max(-BEYOND_ANY_LOAD, min(finite, BEYOND_ANY_LOAD))


def _range_of_load(amounts: list[Expr]) -> tuple[int, int]:
    """Return the least and the most that some of the amounts can sum to."""
    least = most = 0
    for amount in amounts:
        low, high = -BEYOND_ANY_LOAD, BEYOND_ANY_LOAD
        if isinstance(amount, int):
            low = high = amount
        elif isinstance(amount, Variable) and amount.domain is not None and amount.domain.ranges:
            low, high = amount.domain.ranges[0][0], amount.domain.ranges[-1][1]
        least, most = least + min(low, 0), most + max(high, 0)
    return least, most


def _cumulative(args: list[Expr]) -> list[Expr]:
    match args:
        case [*tasks, list(demands), capacity]:
            return [*tasks, demands, _within(capacity, *_range_of_load(demands), is_upper=True)]
    return args


def _cumulatives(args: list[Expr]) -> list[Expr]:
    match args:
        case [*tasks, list(demands), machines, list(limits), bool(is_upper), first]:
            least, most = _range_of_load(demands)
            limits = [_within(limit, least, most, is_upper=is_upper) for limit in limits]
            return [*tasks, demands, machines, limits, is_upper, first]
    return args


def _coloured_cumulative(args: list[Expr]) -> list[Expr]:
    match args:
        case [*tasks, list(colours), limit]:
            return [*tasks, colours, _within(limit, 0, len(colours), is_upper=True)]
    return args


def _stock(args: list[Expr]) -> list[Expr]:
    match args:
        case [*tasks, list(at_starts), list(at_ends), int(initial), low, high]:
            least, most = (initial + change for change in _range_of_load(at_starts + at_ends))
            limits = _within(low, least, most, is_upper=False), _within(high, least, most, is_upper=True)
            return [*tasks, at_starts, at_ends, initial, *limits]
    return args


def _calendar(args: list[Expr]) -> list[Expr]:
    """No task can wait out a pause that has no start or no end, so that is a closure."""
    match args:
        case [*task, list(pauses), list(closures)] if len(pauses) % 2 == 0:
            breaks = [pauses[k : k + 2] for k in range(0, len(pauses), 2)]
            finite = [time for pause in breaks if not _has_infinity(pause) for time in pause]
            endless = [time for pause in breaks if _has_infinity(pause) for time in pause]
            return [*task, finite, _as_integers(endless + closures)]
    return args


def _as_integers(item: Expr) -> Expr:
    """Return the item with each infinity as the plain integer that it equals, which no variable can take."""
    if isinstance(item, list):
        return list(map(_as_integers, item))
    if isinstance(item, Annotation):
        return Annotation(item.name, _as_integers(item.args))
    return int(item) if isinstance(item, Infinite) else item


_LIMITS: dict[str, Callable[[list[Expr]], list[Expr]]] = {
    "fzn_cumulative": _cumulative,
    "pyfzn_cumulative_opt": _cumulative,
    "fzn_cumulatives": _cumulatives,
    "pyfzn_cumulatives_opt": _cumulatives,
    "pyfzn_coloured_cumulative": _coloured_cumulative,
    "pyfzn_stock": _stock,
    "pyfzn_calendar": _calendar,
}
