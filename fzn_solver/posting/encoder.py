"""The small words that constraints are posted in: variables, literals, clauses and differences."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fzn_solver.engine.cases import Cases
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, ZERO, Literal, View, minus, negation, positive
from fzn_solver.flatzinc.model import IntSet


class OutOfRange(Exception):
    """A number is too large for the engine. The message completes "constraint c ..."."""


class Encoder:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.lower = engine.lower
        self.upper = engine.upper
        self.clause = engine.add_clause
        self.implies = engine.add_implication
        self.cases = Cases(engine)
        self.spelled_out: set[View] = set()
        self._constants = {0: ZERO}
        self._literal_views: dict[Literal, View] = {}
        self._conjunctions: dict[frozenset[Literal], Literal] = {}

    def new_int(self, low: int = -INFINITY, high: int = INFINITY) -> View:
        """A bound at or beyond INFINITY means that there is none."""
        if low > high:
            self.clause([])
            low = high = 0
        if low >= INFINITY or high <= -INFINITY:
            raise OutOfRange(f"needs a value of magnitude {INFINITY} or more")
        return self.engine.new_variable(max(low, -INFINITY), min(high, INFINITY))

    def new_bool(self) -> Literal:
        return self.engine.new_variable(0, 1), 1

    def constant(self, value: int) -> View:
        if value not in self._constants:
            self._constants[value] = self.new_int(value, value)
        return self._constants[value]

    def is_fixed(self, view: View) -> bool:
        return self.lower(view) == self.upper(view)

    def is_bounded(self, view: View) -> bool:
        return self.lower(view) > -INFINITY and self.upper(view) < INFINITY

    def settled(self, literal: Literal) -> Literal:
        """TRUE or FALSE if the literal is decided, otherwise itself."""
        return self.at_least(*literal)

    def at_least(self, view: View, bound: int) -> Literal:
        if bound <= self.lower(view):
            return TRUE
        bound = min(bound, INFINITY)
        return FALSE if bound > self.upper(view) else (view, bound)

    def at_most(self, view: View, bound: int) -> Literal:
        return self.at_least(minus(view), -bound)

    def equals(self, view: View, value: int) -> Literal:
        if abs(value) >= INFINITY:
            return self.at_least(view, value) if value > 0 else self.at_most(view, value)
        if not self.engine.contains(view, value):
            return FALSE
        literal = self.engine.values.find_equality(view, value)
        if literal is None:
            bounds = [self.at_least(view, value), self.at_most(view, value)]
            if TRUE in bounds:
                return self.conjunction(bounds)
            literal = self.new_bool()
            self.define_conjunction(literal, bounds)
            self.engine.values.add_equality(view, value, literal)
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
        if literal not in self._literal_views:
            self._literal_views[literal] = self.new_int(0, 1)
            self.equivalent((self._literal_views[literal], 1), literal)
        return self._literal_views[literal]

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
