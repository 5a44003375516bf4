"""Domain consistency for all_different, by a matching and its strong components (Régin, 1994).

Explanations are Hall sets, as in Downing, Feydy and Stuckey, Explaining alldifferent, 2012.
"""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import false_lit, from_pair, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import NONE, Arc
from cython.cimports.fzn_solver.engine.store import because, is_false
from cython.cimports.fzn_solver.native import i32

from fzn_solver.engine.store import Store
from fzn_solver.propagators.throttled import Throttled


class Matching(Throttled):
    """Takes, per variable, the literal of each value. A variable leads to those that take its values."""

    def __init__(self, rows: list[dict[int, tuple[int, int]]], redundant: bint) -> None:
        super().__init__(redundant)
        numbers: dict[int, int] = {}
        self.arcs.resize(len(rows))
        for variable, literals in enumerate(rows):
            for value, literal in literals.items():
                self.arcs[variable].push_back(
                    Arc(from_pair(literal), numbers.setdefault(value, len(numbers)))
                )
        self.live.resize(len(rows))
        self.chosen.resize(len(rows), NONE)
        self.takers.resize(len(numbers), NONE)
        self.marks.resize(len(numbers), 0)

    def watched(self) -> list[int]:
        return [opposite(arc.lit.view) for k in range(self.arcs.size()) for arc in self.arcs[k]]

    def claim(self, token: int) -> tuple[object, ...]:
        return "matching", [{a.target: to_pair(a.lit) for a in self.arcs[k]} for k in range(self.arcs.size())]

    def apply(self, store: Store) -> bint:
        self.load(store)
        count = self.arcs.size()
        for variable in range(count):
            self.mark += 1
            if self.chosen[variable] == NONE and not self.augment(store, variable):
                self.because_confined(store, variable)
                return self.conclude(store, false_lit())
        self.order.assign(count, NONE)
        self.components.assign(count, NONE)
        self.reasons.assign(count, NONE)
        self.escapes.assign(count, False)
        self.clock = 0
        for variable in range(count):
            if self.order[variable] == NONE:
                self.connect(variable)
        for variable in range(count):
            if self.live[variable].size() > 1 and not self.prune(store, variable):
                return False
        return True

    def load(self, store: Store) -> None:
        """What is left of the last matching stays, since backtracking cannot spoil it."""
        for variable in range(self.arcs.size()):
            self.live[variable].clear()
            for arc in self.arcs[variable]:
                if not is_false(store, arc.lit):
                    self.live[variable].push_back(arc.target)
                elif self.chosen[variable] == arc.target:
                    self.chosen[variable] = self.takers[arc.target] = NONE
            store.work += 1 + self.arcs[variable].size() // 8 + self.live[variable].size() // 4

    def augment(self, store: Store, variable: i32) -> bint:
        store.work += self.live[variable].size() // 4
        found: i32 = NONE
        for value in self.live[variable]:
            if self.takers[value] == NONE:
                found = value
        for value in self.live[variable]:
            if found == NONE and self.marks[value] != self.mark:
                self.marks[value] = self.mark
                found = value if self.augment(store, self.takers[value]) else NONE
        if found != NONE:
            self.chosen[variable], self.takers[found] = found, variable
        return found != NONE

    def connect(self, variable: i32) -> i32:
        """Tarjan's search (1972). Gives the earliest open variable that this one reaches."""
        earliest = self.order[variable] = self.clock
        self.clock += 1
        self.stack.push_back(variable)
        for value in self.live[variable]:
            taker = self.takers[value]
            if taker != NONE and self.components[taker] == NONE:
                earliest = min(
                    earliest, self.connect(taker) if self.order[taker] == NONE else self.order[taker]
                )
            if taker == NONE or self.escapes[taker]:
                self.escapes[variable] = True
        while earliest == self.order[variable] and self.components[variable] == NONE:
            self.components[self.stack.back()] = variable
            self.escapes[self.stack.back()] = self.escapes[variable]
            self.stack.pop_back()
        return earliest

    def prune(self, store: Store, variable: i32) -> bint:
        """A value is lost if its taker can neither escape nor get this variable's value in return."""
        for arc in self.arcs[variable]:
            taker = self.takers[arc.target]
            if taker == NONE or self.escapes[taker] or is_false(store, arc.lit):
                continue
            component = self.components[taker]
            if component != self.components[variable]:
                if self.reasons[component] == NONE:
                    self.because_confined(store, taker)
                    self.reasons[component] = store.save_reason()
                if not store.tighten(negate(arc.lit), self.index, self.reasons[component]):
                    return False
        return True

    def because_confined(self, store: Store, first: i32) -> None:
        """The variables that this one reaches have lost all values but those that they take."""
        self.mark += 1
        self.reached.assign(1, first)
        position: i32 = 0
        while position < self.reached.size():
            variable = self.reached[position]
            for value in self.live[variable]:
                if self.marks[value] != self.mark and self.takers[value] != first:
                    self.reached.push_back(self.takers[value])
                self.marks[value] = self.mark
            position += 1
        for variable in self.reached:
            store.work += self.arcs[variable].size() // 4
            for arc in self.arcs[variable]:
                if self.marks[arc.target] != self.mark:
                    because(store, negate(arc.lit))
