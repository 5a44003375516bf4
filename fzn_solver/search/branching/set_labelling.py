"""MiniZinc's set_search: choose a set, then a value to put in or leave out."""

from __future__ import annotations

from cython.cimports.fzn_solver.engine.literal import Lit, from_pair, negate
from cython.cimports.fzn_solver.engine.records import NONE, Equality
from cython.cimports.fzn_solver.engine.store import is_false, is_true
from cython.cimports.fzn_solver.native import INF, i32, i64
from cython.cimports.fzn_solver.search.branching.brancher import no_decision
from cython.cimports.fzn_solver.search.branching.labelling import (
    ANTI_FIRST_FAIL,
    INPUT_ORDER,
    LARGEST,
    MAX,
    MEDIAN,
    MIDDLE,
    OUT_MAX,
    OUT_MEDIAN,
    OUT_MIN,
    OUT_RANDOM,
    RANDOM,
    RANDOM_ORDER,
    SMALLEST,
)

from fzn_solver.engine.store import Store
from fzn_solver.heuristics.random import Random
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.labelling import VALUE_CHOICES, VARIABLE_CHOICES


class SetLabelling(Brancher):
    """A set's "domain" is its undecided members. A choice with no meaning for sets is read as first_fail."""

    def __init__(
        self, random: Random, sets: list[dict[int, tuple[int, int]]], variable: str, value: str
    ) -> None:
        self.random = random
        self.sets.resize(len(sets))
        for position, members in enumerate(sets):
            for member, literal in members.items():
                self.sets[position].push_back(Equality(member, from_pair(literal)))
        self.variable_choice = VARIABLE_CHOICES.index(variable)
        self.value_choice = VALUE_CHOICES.index(value)

    def decide(self, store: Store) -> Lit:
        best: i32 = NONE
        best_rank: i64 = INF
        for position in range(self.first_open(), self.sets.size()):
            if self.load_open(store, position) == 0:
                continue
            if best == NONE:
                self.skip_to(store, position)
            rank = self.rank()
            if best == NONE or rank < best_rank:
                best, best_rank = position, rank
            if self.variable_choice == INPUT_ORDER:
                break
        if best == NONE:
            return no_decision()
        count = self.load_open(store, best)
        choice = self.value_choice
        member: i32 = count - 1 if choice in (MAX, OUT_MAX) else 0
        if choice in (MIDDLE, MEDIAN, OUT_MEDIAN):
            member = (count - 1) // 2
        elif choice in (RANDOM, OUT_RANDOM):
            member = self.random.below(count)
        lit = self.open_members[member].lit
        return negate(lit) if choice in (OUT_MIN, OUT_MAX, OUT_MEDIAN, OUT_RANDOM) else lit

    def load_open(self, store: Store, position: i32) -> i32:
        self.open_members.clear()
        for member in self.sets[position]:
            if not is_true(store, member.lit) and not is_false(store, member.lit):
                self.open_members.push_back(member)
        store.work += self.sets[position].size() // 4
        return self.open_members.size()

    def rank(self) -> i64:
        count: i64 = self.open_members.size()
        if self.variable_choice == SMALLEST:
            return self.open_members[0].value
        if self.variable_choice == LARGEST:
            return -max(self.open_members.back().value, -INF)
        if self.variable_choice == RANDOM_ORDER:
            return self.random.below(INF)
        return -count if self.variable_choice == ANTI_FIRST_FAIL else count
