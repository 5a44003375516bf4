"""Branches on the bound literals that took part in recent conflicts (VSIDS; Moskewicz et al., 2001).

Values come from the best solution (Demirović, Chu and Stuckey, Solution-based phase saving for CP, 2018).
"""

from __future__ import annotations

from cython import address, declare, double, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, geq, negate, variable_of, view_of
from cython.cimports.fzn_solver.engine.store import is_false, is_true, lb, ub
from cython.cimports.fzn_solver.native import i32, keyed, vector, wide
from cython.cimports.fzn_solver.search.branching.brancher import no_decision

from fzn_solver.engine.store import Store
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.heap import ActivityHeap
from fzn_solver.search.random import Random

MOST_ATOMS = declare(i32, 8)
DECAY = declare(double, 0.92)


class Activity(Brancher):
    """An atom is a literal on a variable's own view. A variable keeps only its most active atoms."""

    def __init__(self, store: Store, views: list[int], random: Random) -> None:
        self.heap = ActivityHeap()
        self.atoms_of.resize(store.last_value.size())
        self.eligible.resize(store.last_value.size(), False)
        view: i32
        for view in views:
            self.eligible[variable_of(view)] = True
            if wide(lb(store, view)) + 1 == ub(store, view):
                self.new_atom(geq(view, ub(store, view)), 1e-6 * random.fraction())

    def aim_at(self, lower_bounds: list[int]) -> None:
        self.target.clear()
        for value in lower_bounds[::2]:
            self.target.push_back(value)

    def decide(self, store: Store) -> Lit:
        while not self.heap.items.empty():
            atom = self.heap.items[0]
            lit = self.atoms[atom]
            if not is_true(store, lit) and not is_false(store, lit):
                variable = variable_of(lit.view)
                wanted = store.last_value[variable] if self.target.empty() else self.target[variable]
                return lit if wanted >= lit.bound else negate(lit)
            self.heap.pop()
            self.popped.push_back(keyed(store.levels.size(), atom))
            store.work += 1
        return no_decision()

    def on_backtrack(self, level: i32) -> None:
        while not self.popped.empty() and self.popped.back().first > level:
            self.heap.insert(self.popped.back().second)
            self.popped.pop_back()

    def on_conflict(self, store: Store, involved: pointer[vector[Lit]]) -> None:
        for lit in involved[0]:
            variable = variable_of(lit.view)
            if variable < self.eligible.size() and self.eligible[variable]:
                self.heap.bump(self.atom_for(lit if lit.view == view_of(variable) else negate(lit)))
        self.heap.decay(DECAY)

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
