"""What is known of single values: the holes in domains, and the literals `x = v`.

Clauses enforce both. This index lets propagators and branchers look them up.
"""

from __future__ import annotations

from cython import address, bint
from cython.cimports.fzn_solver.engine.literal import (
    Lit,
    from_pair,
    geq,
    leq,
    negate,
    opposite,
    to_pair,
    variable_of,
    view_of,
)
from cython.cimports.fzn_solver.engine.records import NONE, Equality, Range, ends_below, is_below
from cython.cimports.fzn_solver.engine.store import because, is_false, is_true, lb, ub
from cython.cimports.fzn_solver.native import i32, i64, i128, lower_bound, wide

from fzn_solver.engine.store import Store


class Values:
    def add_variable(self) -> None:
        self.owners.push_back(self.owners.size())
        self.equalities.resize(self.equalities.size() + 1)
        self.holes.resize(self.holes.size() + 1)

    def add_equality(self, view: i32, value: i64, literal: tuple[int, int]) -> None:
        variable = variable_of(view)
        value = value if view == view_of(variable) else -value
        row = address(self.equalities[variable])
        row.insert(row.begin() + self.first_from(variable, value), Equality(value, from_pair(literal)))
        self.owners[variable_of(literal[0])] = variable

    def owner_of(self, variable: i32) -> i32:
        """The integer that an equality literal's Boolean speaks of; any other variable itself."""
        return self.owners[variable]

    def find_equality(self, view: i32, value: i64) -> tuple[int, int] | None:
        lit = self.equality(view, value)
        return None if lit.view == NONE else to_pair(lit)

    def equalities_of(self, view: i32) -> list[tuple[int, tuple[int, int]]]:
        sign = 1 if view == view_of(variable_of(view)) else -1
        return [(sign * entry.value, to_pair(entry.lit)) for entry in self.equalities[variable_of(view)]]

    def add_hole(self, view: i32, low: i64, high: i64) -> None:
        variable = variable_of(view)
        hole = Range(low, high) if view == view_of(variable) else Range(-high, -low)
        holes = address(self.holes[variable])
        first = last = self.first_hole_from(variable, hole.low - 1)
        while last < holes.size() and holes[0][last].low <= hole.high + 1:
            hole = Range(min(hole.low, holes[0][last].low), max(hole.high, holes[0][last].high))
            last += 1
        holes.erase(holes.begin() + first, holes.begin() + last)
        holes.insert(holes.begin() + first, hole)

    def first_from(self, variable: i32, value: i64) -> i32:
        first = self.equalities[variable].begin()
        return lower_bound(first, self.equalities[variable].end(), value, is_below) - first

    def first_hole_from(self, variable: i32, value: i64) -> i32:
        first = self.holes[variable].begin()
        return lower_bound(first, self.holes[variable].end(), value, ends_below) - first

    def equality(self, view: i32, value: i64) -> Lit:
        """The literal `view = value`, or one on the view NONE if it was never made."""
        variable = variable_of(view)
        value = value if view == view_of(variable) else -value
        row = address(self.equalities[variable])
        position = self.first_from(variable, value)
        if position < row.size() and row[0][position].value == value:
            return row[0][position].lit
        return geq(NONE, 0)

    def is_hole(self, view: i32, value: i64) -> bint:
        variable = variable_of(view)
        value = value if view == view_of(variable) else -value
        position = self.first_hole_from(variable, value)
        return position < self.holes[variable].size() and self.holes[variable][position].low <= value

    def contains(self, store: Store, view: i32, value: i64) -> bint:
        if not lb(store, view) <= value <= ub(store, view) or self.is_hole(view, value):
            return False
        lit = self.equality(view, value)
        return lit.view == NONE or not is_false(store, lit)

    def count(self, store: Store, view: i32, low: i64, high: i64) -> i128:
        """How many values remain in low..high, which lies within the bounds."""
        variable = variable_of(view)
        if view != view_of(variable):
            low, high = -high, -low
        size: i128 = wide(high) - low + 1
        for k in range(self.first_hole_from(variable, low), self.holes[variable].size()):
            hole = self.holes[variable][k]
            if hole.low > high:
                break
            size -= wide(min(hole.high, high)) - max(hole.low, low) + 1
        for k in range(self.first_from(variable, low), self.equalities[variable].size()):
            entry = self.equalities[variable][k]
            if entry.value > high:
                break
            size -= is_false(store, entry.lit) and not self.is_hole(view_of(variable), entry.value)
        return size

    def nth(self, store: Store, view: i32, rank: i128) -> i64:
        """The remaining value that has `rank` smaller ones."""
        low, high = lb(store, view), ub(store, view)
        while low < high:
            middle: i64 = (wide(low) + high) >> 1
            if self.count(store, view, lb(store, view), middle) > rank:
                high = middle
            else:
                low = middle + 1
        return low

    def end_of_first_run(self, store: Store, view: i32) -> i64:
        first = lb(store, view)
        low, high = first, ub(store, view)
        while low < high:
            middle: i64 = (wide(low) + high + 1) >> 1
            if self.count(store, view, first, middle) > wide(middle) - first:
                low = middle
            else:
                high = middle - 1
        return low

    def because_fixed(self, store: Store, view: i32) -> None:
        value = lb(store, view)
        lit = self.equality(view, value)
        if lit.view != NONE and is_true(store, lit):
            because(store, lit)
        else:
            because(store, geq(view, value))
            because(store, leq(view, value))

    def because_lacks(self, store: Store, view: i32, value: i64) -> None:
        """For a value that `contains` denies."""
        if value < lb(store, view):
            because(store, geq(view, value + 1))
        elif value > ub(store, view):
            because(store, leq(view, value - 1))
        elif not self.is_hole(view, value):
            because(store, negate(self.equality(view, value)))

    def removal(self, store: Store, view: i32, value: i64) -> Lit:
        """A literal that removes a value, perhaps with one more reason; on the view NONE if there is none."""
        lit = self.equality(view, value)
        if lit.view != NONE:
            return negate(lit)
        if value == lb(store, view):
            because(store, geq(view, value))
            return geq(view, value + 1)
        if value == ub(store, view):
            because(store, leq(view, value))
            return leq(view, value - 1)
        return lit

    def removal_views(self, view: i32) -> list[int]:
        """The views that rise when the view loses a value."""
        return [
            view,
            opposite(view),
            *[opposite(entry.lit.view) for entry in self.equalities[variable_of(view)]],
        ]
