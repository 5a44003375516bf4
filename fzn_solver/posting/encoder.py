"""The small words that constraints are posted in: variables, literals, clauses and differences."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import from_pair, geq, leq, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import lb, ub
from cython.cimports.fzn_solver.native import i32, i64

from fzn_solver.engine.cases import Cases
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, ZERO, Literal, View, negation, positive
from fzn_solver.flatzinc.model import IntSet

Number: TypeAlias = int
"""To the compiler any object, since it may be a Boolean or beyond 64 bits."""


class OutOfRange(Exception):
    """A number is too large for the engine. The message completes "constraint c ..."."""


class Selection(NamedTuple):
    """Exactly one of the literals holds, and each view then has the value at its position. For the relaxation."""

    literals: Sequence[Literal]
    columns: Sequence[tuple[View, Sequence[int]]]


class Encoder:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.store = engine.store
        self.cases = Cases(engine)
        self.spelled_out: set[View] = set()
        self.selections: list[Selection] = []
        self._constants = {0: ZERO}
        self.literal_views: dict[Literal, View] = {}
        self._conjunctions: dict[frozenset[Literal], Literal] = {}

    def lower(self, view: i32) -> Number:
        return lb(self.store, view)

    def upper(self, view: i32) -> Number:
        return ub(self.store, view)

    def clause(self, literals: list[Literal]) -> None:
        self.engine.note_posting()
        self.engine.scratch.clear()
        for literal in literals:
            self.engine.scratch.push_back(from_pair(literal))
        self.engine.add_lits(address(self.engine.scratch), False)

    def implies(self, premise: Literal, conclusion: Literal) -> None:
        self.engine.note_posting()
        self.engine.add_pair(negate(from_pair(premise)), from_pair(conclusion))

    def new_int(self, low: int = -INFINITY, high: int = INFINITY) -> View:
        """A bound at or beyond INFINITY means that there is none."""
        if low > high:
            self.clause([])
            low = high = 0
        if low >= INFINITY or high <= -INFINITY:
            raise OutOfRange(f"needs a value of magnitude {INFINITY} or more")
        return self.engine.new_variable(max(low, -INFINITY), min(high, INFINITY))

    def new_bool(self) -> Literal:
        self.engine.note_posting()
        return self.engine.add_variable(0, 1), 1

    def constant(self, value: Number) -> View:
        if value not in self._constants:
            self._constants[value] = self.new_int(int(value), int(value))
        return self._constants[value]

    def is_fixed(self, view: i32) -> bint:
        return lb(self.store, view) == ub(self.store, view)

    def is_bounded(self, view: View) -> bool:
        return self.lower(view) > -INFINITY and self.upper(view) < INFINITY

    def settled(self, literal: Literal) -> Literal:
        """TRUE or FALSE if the literal is decided, otherwise itself."""
        return self.at_least(literal[0], literal[1])

    def at_least(self, view: i32, bound: Number) -> Literal:
        if bound <= self.lower(view):
            return TRUE
        bound = min(bound, INFINITY)
        return FALSE if bound > self.upper(view) else (view, bound)

    def at_most(self, view: i32, bound: Number) -> Literal:
        return self.at_least(opposite(view), -bound)

    def equals(self, view: i32, value: Number) -> Literal:
        if abs(value) >= INFINITY:
            return self.at_least(view, value) if value > 0 else self.at_most(view, value)
        number: i64 = value
        if not self.engine.values.contains(self.store, view, number):
            return FALSE
        known = self.engine.values.equality(view, number)
        if known.view != NONE:
            return to_pair(known)
        if number == lb(self.store, view):
            return self.at_most(view, value)
        return (
            self.at_least(view, value) if number == ub(self.store, view) else self._new_equality(view, value)
        )

    def _new_equality(self, view: i32, value: Number) -> Literal:
        engine, literal = self.engine, self.new_bool()
        lit = from_pair(literal)
        engine.add_pair(negate(lit), geq(view, value))
        engine.add_pair(negate(lit), leq(view, value))
        engine.scratch.assign(1, lit)
        engine.scratch.push_back(negate(geq(view, value)))
        engine.scratch.push_back(negate(leq(view, value)))
        engine.add_lits(address(engine.scratch), False)
        engine.values.add_equality(view, value, literal)
        return literal

    def values_of(self, view: View) -> list[int]:
        return self.engine.domain(view)

    def value_literals(self, view: View) -> dict[int, Literal]:
        return {value: self.equals(view, value) for value in self.values_of(view)}

    def probe(self, literals: Sequence[Literal], views: Sequence[View]) -> dict[View, tuple[int, int]] | None:
        """At a root fixpoint: the bounds that the views would have. None if the literals fail."""
        is_possible = all(self.engine.assume(literal) for literal in literals)
        bounds = {view: (self.lower(view), self.upper(view)) for view in views}
        self.engine.undo()
        return bounds if is_possible else None

    def enforce(self, literal: Literal) -> None:
        self.clause([literal])

    def one_of(self, conditions: Sequence[Literal], cases: Sequence[Literal]) -> None:
        """If all conditions hold, so does a case. The search compares the cases from time to time."""
        self.clause([*map(negation, conditions), *cases])
        self.cases.add([condition for condition in conditions if condition != TRUE], list(cases))

    def equivalent(self, a: Literal, b: Literal) -> None:
        if a != b:
            self.implies(a, b)
            self.implies(b, a)

    def conjunction(self, literals: Iterable[Literal]) -> Literal:
        parts = [part for part in dict.fromkeys(map(self.settled, literals)) if part != TRUE]
        if FALSE in parts or len(parts) <= 1:
            return FALSE if FALSE in parts else parts[0] if parts else TRUE
        key = frozenset(parts)
        if key not in self._conjunctions:
            self._conjunctions[key] = self.new_bool()
            self.define_conjunction(self._conjunctions[key], parts)
        return self._conjunctions[key]

    def disjunction(self, literals: Iterable[Literal]) -> Literal:
        return negation(self.conjunction(map(negation, literals)))

    def define_conjunction(self, whole: Literal, parts: Sequence[Literal]) -> None:
        for part in parts:
            self.implies(whole, part)
        self.clause([whole, *map(negation, parts)])

    def as_view(self, literal: Literal) -> View:
        """A 0/1 view that is 1 when the literal holds."""
        view, bound = literal = self.settled(literal)
        if literal in (TRUE, FALSE):
            return self.constant(literal == TRUE)
        if bound == 1 and self.lower(view) == 0 and self.upper(view) == 1:
            return view
        if literal not in self.literal_views:
            self.literal_views[literal] = self.new_int(0, 1)
            self.equivalent((self.literal_views[literal], 1), literal)
        return self.literal_views[literal]

    def confine(self, view: View, values: IntSet, guard: Literal = TRUE) -> None:
        """guard -> the view takes one of the values."""
        if not values.ranges:
            self.enforce(negation(guard))
            return
        self.implies(guard, self.at_least(view, values.ranges[0][0]))
        self.implies(guard, self.at_most(view, values.ranges[-1][1]))
        self.exclude(view, values.gaps(), guard)

    def exclude(self, view: View, ranges: Iterable[tuple[int, int]], guard: Literal = TRUE) -> None:
        is_certain = self.settled(guard) == TRUE
        for low, high in ranges:
            if is_certain and self.lower(view) < low and high < self.upper(view):
                self.engine.remove_range(
                    positive(view), *((low, high) if view == positive(view) else (-high, -low))
                )
            else:
                self.clause([negation(guard), self.at_most(view, low - 1), self.at_least(view, high + 1)])

    def difference(self, x: View, delta: int, y: View, guard: Literal = TRUE) -> None:
        """guard -> x + delta <= y."""
        if x == y:
            self.implies(guard, TRUE if delta <= 0 else FALSE)
        elif positive(x) == positive(y):
            self.implies(guard, self.at_most(x, -delta // 2))
        elif self.is_fixed(x):
            self.implies(guard, self.at_least(y, self.lower(x) + delta))
        elif self.is_fixed(y):
            self.implies(guard, self.at_most(x, self.lower(y) - delta))
        elif abs(delta) > INFINITY:
            raise OutOfRange("has a constant that does not fit in 64 bits")
        else:
            self.engine.add_difference(x, delta, y, guard)

    def equal(self, x: View, y: View, guard: Literal = TRUE) -> None:
        self.difference(x, 0, y, guard)
        self.difference(y, 0, x, guard)
