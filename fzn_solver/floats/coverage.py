"""Shows that in every solution one of some conditions holds, as the branches of an if-then-else do.

It assumes that all are false, and searches the nearby clauses for a contradiction. Comparisons of the same terms
are understood together, so `x > 38` and `x <= 38` cannot both fail. What it does not understand it leaves out,
which can only make it give up.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from fractions import Fraction
from math import ceil, floor, inf
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Variable
from fzn_solver.floats.relations import Relations, Sum
from fzn_solver.polling import checkpoint

MOST_STEPS = 20_000  # clauses visited, beyond a share for each condition
STEPS_PER_CONDITION = 200
DEEPEST_SEARCH = 40

Literal = tuple[Expr, bool]
"""A Boolean and the value that makes the literal true."""
Point = tuple[Fraction | float, int]
"""A number, and -1 or 1 for just below or just above it."""
Ranges = list[tuple[Point, Point]]
_LEAST: Point = (-inf, 0)
_GREATEST: Point = (inf, 0)


class _Fact(NamedTuple):
    """A weighted sum of variables lies in the ranges."""

    terms: tuple[tuple[Variable, Fraction], ...]
    ranges: Ranges


class _State(NamedTuple):
    truths: dict[Variable, bool]
    ranges: dict[Hashable, Ranges]
    open_clauses: list[list[Literal]]


class ClauseLogic:
    """A model's clauses, and what its Booleans say about sums."""

    def __init__(self, relations: Relations) -> None:
        self._clauses: dict[Literal, list[list[Literal]]] = defaultdict(list)
        self._facts: dict[Literal, list[_Fact]] = defaultdict(list)
        self._steps_left = 0
        sums = [relation for relation in relations.on_floats() if isinstance(relation, Sum)]
        casts = (own.source.args for own in sums if own.source.name == "int2float")
        self._integers = {real: whole for whole, real in casts if isinstance(whole, Variable)}
        for own in sums:
            if own.form:
                terms = [(x, weight.value) for x, weight in own.terms.items()]
                self._add_comparison(terms, own.relation, own.total.value, own.form, own.truth)
        for constraint in relations.on_integers():
            for clause in _clauses_of(constraint):
                self._add_clause(clause)
            self._add_condition(constraint)

    def is_one_true(self, literals: list[Literal]) -> bool:
        """Whether it can be shown that in every solution one of the literals is true."""
        self._steps_left = MOST_STEPS + STEPS_PER_CONDITION * len(literals)
        return self._refutes(_State({}, {}, []), [(cell, not value) for cell, value in literals], 0)

    def _refutes(self, state: _State, assumed: list[Literal], depth: int) -> bool:
        checkpoint()
        if not self._propagate(state, assumed):
            return True
        for position, clause in enumerate(state.open_clauses):
            undecided = _undecided(clause, state.truths)
            if undecided is None:
                continue
            if depth == DEEPEST_SEARCH or self._steps_left < 0:
                return False
            rest, (cell, _) = state.open_clauses[position:], undecided[0]
            self._steps_left -= len(state.truths)
            return all(
                self._refutes(
                    _State(dict(state.truths), dict(state.ranges), rest[:]), [(cell, value)], depth + 1
                )
                for value in (True, False)
            )
        return False

    def _propagate(self, state: _State, pending: list[Literal]) -> bool:
        """Make the literals true, with all that follows by unit propagation. False means a contradiction."""
        for cell, value in pending:
            known = state.truths.get(cell) if isinstance(cell, Variable) else cell
            if known is not None:
                if known != value:
                    return False
                continue
            state.truths[cell] = value
            if not all(_narrow(state.ranges, fact) for fact in self._facts.get((cell, value), ())):
                return False
            for clause in self._clauses.get((cell, not value), ()):
                self._steps_left -= 1
                if self._steps_left < 0:
                    return True
                undecided = _undecided(clause, state.truths)
                if undecided == []:
                    return False
                if undecided and len(undecided) == 1:
                    pending += undecided
                elif undecided:
                    state.open_clauses.append(clause)
        return True

    def _add_clause(self, clause: list[Literal]) -> None:
        if not any(cell is value for cell, value in clause):
            clause = [(cell, value) for cell, value in clause if isinstance(cell, Variable)]
            for literal in clause:
                self._clauses[literal].append(clause)

    def _add_condition(self, constraint: Constraint) -> None:
        stem, _, form = constraint.name.rpartition("_")
        match [stem, *constraint.args] if form in ("reif", "imp") else [constraint.name, *constraint.args]:
            case ["int_eq" | "int_ne" | "int_le" | "int_lt", a, b, truth]:
                self._add_comparison([(a, 1), (b, -1)], stem[-2:], 0, f"_{form}", truth)
            case ["int_lin_eq" | "int_lin_ne" | "int_lin_le", list(weights), list(cells), int(total), truth]:
                self._add_comparison(zip(cells, weights, strict=False), stem[-2:], total, f"_{form}", truth)
            case ["set_in", Variable() as x, IntSet() as values, Variable() as truth]:
                self._add_facts(((x, Fraction(1)),), _ranges_of(values), f"_{form}", truth)
            case ["bool2int", Variable() as truth, Variable() as x]:
                self._add_comparison([(x, 1)], "eq", 1, "_reif", truth)

    def _add_comparison(
        self, terms: Iterable[tuple[Expr, Expr]], relation: str, total: Expr, form: str, truth: Expr
    ) -> None:
        weights: dict[Variable, Fraction] = defaultdict(Fraction)
        for cell, weight in terms:
            if not isinstance(weight, int | Fraction) or not isinstance(cell, int | Variable):
                return  # it is malformed, which posting reports
            if isinstance(cell, Variable):
                weights[self._integers.get(cell, cell)] += weight
            else:
                total -= weight * cell
        ordered = sorted(
            ((x, weight) for x, weight in weights.items() if weight), key=lambda term: term[0].index
        )
        if not ordered or not isinstance(truth, Variable):
            return
        first = ordered[0][1]
        limit, is_strict = Fraction(total) / first, relation == "lt"
        if relation in ("eq", "ne"):
            ranges: Ranges = [((limit, 0), (limit, 0))]
        else:
            ranges = [(_LEAST, (limit, -is_strict))] if first > 0 else [((limit, is_strict), _GREATEST)]
        normal = tuple((x, weight / first) for x, weight in ordered)
        self._add_facts(normal, _complement(ranges) if relation == "ne" else ranges, form, truth)

    def _add_facts(
        self, terms: tuple[tuple[Variable, Fraction], ...], ranges: Ranges, form: str, truth: Variable
    ) -> None:
        self._facts[truth, True].append(_Fact(terms, ranges))
        if form == "_reif":
            self._facts[truth, False].append(_Fact(terms, _complement(ranges)))


def _clauses_of(constraint: Constraint) -> Iterator[list[Literal]]:
    match [constraint.name, *constraint.args]:
        case ["bool_clause", list(trues), list(falses)]:
            yield _literals(trues, falses)
        case ["bool_clause_reif", list(trues), list(falses), truth]:
            yield from _equivalence((truth, True), _literals(trues, falses))
        case ["array_bool_or", list(cells), truth]:
            yield from _equivalence((truth, True), _literals(cells, []))
        case ["array_bool_and", list(cells), truth]:
            yield from _equivalence((truth, False), _literals([], cells))
        case ["bool_or", a, b, truth]:
            yield from _equivalence((truth, True), _literals([a, b], []))
        case ["bool_and", a, b, truth]:
            yield from _equivalence((truth, False), _literals([], [a, b]))
        case ["bool_le", a, b]:
            yield _literals([b], [a])
        case ["bool_eq", a, b]:
            yield from _equivalence((a, True), [(b, True)])
        case ["bool_not" | "bool_xor" | "bool_ne", a, b]:
            yield from _equivalence((a, True), [(b, False)])
        case ["bool_eq_reif" | "bool_xor" as name, a, b, truth]:
            for x, y in ((False, False), (False, True), (True, False), (True, True)):
                yield [(a, not x), (b, not y), (truth, (x == y) == (name == "bool_eq_reif"))]


def _literals(trues: list[Expr], falses: list[Expr]) -> list[Literal]:
    return [*((cell, True) for cell in trues), *((cell, False) for cell in falses)]


def _equivalence(literal: Literal, clause: list[Literal]) -> Iterator[list[Literal]]:
    yield [(literal[0], not literal[1]), *clause]
    for cell, value in clause:
        yield [(cell, not value), literal]


def _undecided(clause: list[Literal], truths: dict[Variable, bool]) -> list[Literal] | None:
    """Return the literals that have no value yet, or None if the clause holds."""
    if any(truths.get(cell) == value for cell, value in clause):
        return None
    return [literal for literal in clause if literal[0] not in truths]


def _narrow(known: dict[Hashable, Ranges], fact: _Fact) -> bool:
    """Add the fact to what is known, and return whether its sum can still have a value."""
    ranges = known.get(fact.terms)
    if ranges is None:
        domain = fact.terms[0][0].domain if len(fact.terms) == 1 else None
        ranges = [(_LEAST, _GREATEST)] if domain is None else _ranges_of(domain)
    ranges = [(max(a, c), min(b, d)) for a, b in ranges for c, d in fact.ranges]
    if all(x.kind == "int" and weight.denominator == 1 for x, weight in fact.terms):
        ranges = [(_whole_above(low), _whole_below(high)) for low, high in ranges]
    known[fact.terms] = [(low, high) for low, high in ranges if low <= high]
    return bool(known[fact.terms])


def _whole_above(point: Point) -> Point:
    number, side = point
    return point if abs(number) == inf else (floor(number) + 1 if side > 0 else ceil(number), 0)


def _whole_below(point: Point) -> Point:
    number, side = point
    return point if abs(number) == inf else (ceil(number) - 1 if side < 0 else floor(number), 0)


def _ranges_of(values: IntSet) -> Ranges:
    return [((low, 0), (high, 0)) for low, high in values.ranges]


def _complement(ranges: Ranges) -> Ranges:
    lows = [_LEAST, *((high[0], high[1] + 1) for _, high in ranges)]
    highs = [*((low[0], low[1] - 1) for low, _ in ranges), _GREATEST]
    return [(low, high) for low, high in zip(lows, highs, strict=True) if low <= high]
