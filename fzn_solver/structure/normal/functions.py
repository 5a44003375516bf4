"""The builtins that make one variable a function of others, as operations on curves."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet
from fzn_solver.structure.breaks import elapsed_times, instants_of
from fzn_solver.structure.normal.curves import Curve, table

MOST_TABLE_ROWS = 20_000


class Call(NamedTuple):
    result: Expr
    operands: list[Expr]
    apply: Callable[[list[Curve]], Curve | None]
    """Takes the operands' curves, all of one root."""


def call_of(constraint: Constraint) -> Call | None:
    name, args = constraint.name, constraint.args
    match name, args:
        case "array_int_element" | "array_bool_element", [index, cells, result]:
            return Call(result, [index], lambda curves: _look_up(curves[0], cells))
        case "array_bool_and" | "array_bool_or", [cells, result]:
            return Call(result, cells, _all if name == "array_bool_and" else _any)
        case "bool_and" | "bool_or", [a, b, result]:
            return Call(result, [a, b], _all if name == "bool_and" else _any)
        case "bool_clause_reif", [positive, negative, result]:
            return Call(result, positive + negative, lambda curves: _clause(curves, len(positive)))
        case "bool_not" | "bool_xor" | "bool_ne", [a, result] | [a, result, True]:
            return Call(result, [a], lambda curves: _not(curves[0]))
        case "set_in_reif", [x, IntSet() as values, result]:
            return Call(result, [x], lambda curves: curves[0].truth_of_within(values.ranges))
        case "int_max" | "int_min", [x, y, result]:
            return Call(result, [x, y], _greatest if name == "int_max" else _least)
        case "array_int_maximum" | "array_int_minimum", [result, cells]:
            return Call(result, cells, _greatest if name == "array_int_maximum" else _least)
        case "int_abs", [x, result]:
            return Call(result, [x], lambda curves: _greatest([curves[0], curves[0].scaled(-1)]))
        case "pyfzn_calendar", [True, start, int(work), result, pauses, closures]:
            return Call(result, [start], lambda curves: _elapsed(curves[0], work, pauses, closures))
        case "int_times", [x, y, result]:
            return Call(result, [x, y], lambda curves: curves[0].times(curves[1]))
    return None


def _look_up(index: Curve, cells: list[int]) -> Curve | None:
    if index.size() > MOST_TABLE_ROWS:
        return None
    return table(index.root, [(x, int(cells[k - 1])) for x, k in index.points() if 1 <= k <= len(cells)])


def _elapsed(start: Curve, work: int, pauses: list[int], closures: list[int]) -> Curve | None:
    """For a start that is its root and an offset."""
    offsets = {piece[2:] for piece in start.pieces}
    if len(offsets) != 1 or (shape := offsets.pop())[0] != 1:
        return None
    pieces = elapsed_times(work, instants_of(pauses), instants_of(closures))
    shifted = [piece._replace(low=piece.low - shape[1], high=piece.high - shape[1]) for piece in pieces]
    return Curve(start.root, tuple(shifted)).plus(start.scaled(0))


def _all(truths: list[Curve]) -> Curve:
    return reduce(Curve.plus, truths).truth_of_within([(len(truths), len(truths))])


def _any(truths: list[Curve]) -> Curve:
    return reduce(Curve.plus, truths).truth_of_within([(1, len(truths))])


def _not(truth: Curve) -> Curve:
    return truth.scaled(-1, 1)


def _clause(truths: list[Curve], positives: int) -> Curve:
    return _any(truths[:positives] + [_not(truth) for truth in truths[positives:]])


def _greatest(curves: list[Curve]) -> Curve:
    return reduce(Curve.maximum, curves)


def _least(curves: list[Curve]) -> Curve:
    return _greatest([curve.scaled(-1) for curve in curves]).scaled(-1)
