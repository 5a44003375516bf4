"""Chooses one of several searches by a variable that stands for it, and follows it to its end.

See Feydy, Goldwaser, Schutt, Stuckey and Young, Priority search with MiniZinc, 2017.
"""

from __future__ import annotations

from cython import cast, p_void, pointer
from cython.cimports.fzn_solver.engine.literal import Lit
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import i32, i128, keyed, vector
from cython.cimports.fzn_solver.search.branching.brancher import no_decision
from cython.cimports.fzn_solver.search.branching.labelling import INPUT_ORDER

from fzn_solver.engine.store import Store
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.labelling import Labelling


class Priority(Brancher):
    """`delegates` only ranks its views, one for each search. A search is a sequence of branchers."""

    def __init__(self, delegates: Labelling, searches: list[list[Brancher]]) -> None:
        self.delegates = delegates
        self.owned = searches
        self.searches.resize(len(searches))
        self.is_begun.resize(len(searches), False)
        for number, steps in enumerate(searches):
            for step in steps:
                self.searches[number].push_back(cast(p_void, step))

    def decide(self, store: Store) -> Lit:
        while True:
            if not self.begun.empty():
                for step in self.searches[self.begun.back().second]:
                    lit = cast(Brancher, step).decide(store)
                    if lit.view != NONE:
                        return lit
            if self.begun.size() == self.searches.size():
                return no_decision()
            chosen = self.choose(store)
            self.is_begun[chosen] = True
            self.begun.push_back(keyed(store.levels.size(), chosen))

    def choose(self, store: Store) -> i32:
        best: i32 = NONE
        best_rank: i128 = 0
        for number in range(self.searches.size()):
            if not self.is_begun[number]:
                if self.delegates.variable_choice == INPUT_ORDER:
                    return number
                rank: i128 = self.delegates.rank(store, number)
                if best == NONE or rank < best_rank:
                    best, best_rank = number, rank
        store.work += self.searches.size() // 2
        return best

    def on_conflict(self, store: Store, involved: pointer[vector[Lit]]) -> None:
        self.delegates.on_conflict(store, involved)
        for number in range(self.searches.size()):
            for step in self.searches[number]:
                cast(Brancher, step).on_conflict(store, involved)

    def on_backtrack(self, level: i32) -> None:
        while not self.begun.empty() and self.begun.back().first >= level:
            self.is_begun[self.begun.back().second] = False
            self.begun.pop_back()
        for number in range(self.searches.size()):
            for step in self.searches[number]:
                cast(Brancher, step).on_backtrack(level)
