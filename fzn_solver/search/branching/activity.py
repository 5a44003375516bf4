"""Branches on the bound literals that took part in recent conflicts (VSIDS; Moskewicz et al., 2001).

Values come from the best solution (Demirović, Chu and Stuckey, Solution-based phase saving for CP, 2018).
"""

from __future__ import annotations

from cython import address, bint, declare, double, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, geq, negate, variable_of, view_of
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import is_false, is_true, lb, ub
from cython.cimports.fzn_solver.native import INF, i32, keyed, vector, wide
from cython.cimports.fzn_solver.search.branching.brancher import no_decision

from fzn_solver.engine.store import Store
from fzn_solver.heuristics.random import Random
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.heap import ActivityHeap

MOST_ATOMS = declare(i32, 8)


class ActivityBrancher(Brancher):
    """An atom is a literal on a variable's own view. A variable keeps only its most active atoms."""

    def __init__(self, store: Store, views: list[int], random: Random, decay: double) -> None:
        self.decay = decay
        self.heap = ActivityHeap()
        self.atoms_of.resize(store.last_value.size())
        self.eligible.resize(store.last_value.size(), False)
        view: i32
        for view in views:
            self.eligible[variable_of(view)] = True
            if wide(lb(store, view)) + 1 == ub(store, view):
                self.new_atom(geq(view, ub(store, view)), 1e-6 * random.fraction())

    def admit(self, view: i32) -> None:
        """A variable that was made later."""
        self.atoms_of.resize(max(self.atoms_of.size(), variable_of(view) + 1))
        self.eligible.resize(self.atoms_of.size(), False)
        self.eligible[variable_of(view)] = True

    def forget_trails(self) -> None:
        self.longest_trail = 0

    def set_costs(self, views: list[int]) -> None:
        self.cheap_views.assign(self.eligible.size(), NONE)
        view: i32
        for view in views:
            if variable_of(view) < self.cheap_views.size():
                self.cheap_views[variable_of(view)] = view

    def aim_at(self, lower_bounds: list[int]) -> None:
        self.has_solution = True
        self.target.clear()
        for value in lower_bounds[::2]:
            self.target.push_back(value)

    def decide(self, store: Store) -> Lit:
        while not self.heap.items.empty():
            atom = self.heap.items[0]
            lit = self.atoms[atom]
            if not is_true(store, lit) and not is_false(store, lit):
                return lit if self.is_wanted(store, lit) else negate(lit)
            self.heap.pop()
            self.popped.push_back(keyed(store.levels.size(), atom))
            store.work += 1
        return no_decision()

    def is_wanted(self, store: Store, lit: Lit) -> bint:
        variable = variable_of(lit.view)
        if self.prefers_cheap and variable < self.cheap_views.size() and self.cheap_views[variable] != NONE:
            return self.cheap_views[variable] != lit.view
        is_guided: bint = variable < self.target.size()
        return (self.target[variable] if is_guided else store.last_value[variable]) >= lit.bound

    def note_trail(self, store: Store) -> None:
        """Target phases (Biere and Fleury, 2020)."""
        consistent = store.levels.back().events
        if consistent <= self.longest_trail:
            return
        self.longest_trail = consistent
        self.target.resize(store.last_value.size(), -INF)
        store.work += consistent // 4
        for position in range(consistent):
            event = address(store.trail[position])
            value = address(self.target[variable_of(event.view)])
            is_own: bint = event.view == view_of(variable_of(event.view))
            value[0] = max(value[0], event.bound) if is_own else min(value[0], -event.bound)

    def on_backtrack(self, level: i32) -> None:
        while not self.popped.empty() and self.popped.back().first > level:
            self.heap.insert(self.popped.back().second)
            self.popped.pop_back()

    def on_conflict(self, store: Store, involved: pointer[vector[Lit]]) -> None:
        if not self.has_solution:
            self.note_trail(store)
        for lit in involved[0]:
            variable = variable_of(lit.view)
            if variable < self.eligible.size() and self.eligible[variable]:
                self.heap.bump(self.atom_for(lit if lit.view == view_of(variable) else negate(lit)))
        self.heap.decay(self.decay)

    def atom_for(self, lit: Lit) -> i32:
        atoms = address(self.atoms_of[variable_of(lit.view)])
        for entry in atoms[0]:
            if entry.first == lit.bound:
                return entry.second
        if atoms.size() < MOST_ATOMS:
            return self.new_atom(lit, 0)
        stalest = address(atoms[0][0])
        for k in range(atoms.size()):
            if self.heap.activity[atoms[0][k].second] < self.heap.activity[stalest.second]:
                stalest = address(atoms[0][k])
        stalest.first = lit.bound
        self.atoms[stalest.second] = lit
        self.heap.insert(stalest.second)
        return stalest[0].second

    def new_atom(self, lit: Lit, activity: double) -> i32:
        atom = self.heap.new_item(activity)
        self.atoms.push_back(lit)
        self.atoms_of[variable_of(lit.view)].push_back(keyed(lit.bound, atom))
        return atom
