"""MiniZinc's int_search: choose a variable, then a value."""

from __future__ import annotations

from cython import cast, pointer
from cython.cimports.fzn_solver.engine.literal import Lit, geq, leq, negate, opposite, true_lit, variable_of
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import is_false, is_fixed, is_true, lb, ub
from cython.cimports.fzn_solver.native import INF, i32, i64, i128, vector, wide
from cython.cimports.fzn_solver.search.branching.brancher import no_decision, towards_low
from cython.cimports.fzn_solver.search.branching.labelling import (
    ANTI_FIRST_FAIL,
    DOM_W_DEG,
    FIRST_FAIL,
    INPUT_ORDER,
    INTERVAL,
    LARGEST,
    LARGEST_SMALLEST,
    MAX,
    MAX_REGRET,
    MEDIAN,
    MIDDLE,
    MIN,
    MOST_CONSTRAINED,
    OCCURRENCE,
    OUT_MAX,
    OUT_MEDIAN,
    OUT_MIN,
    RANDOM,
    REVERSE_SPLIT,
    SMALLEST,
    SMALLEST_LARGEST,
    SPLIT,
    SPLIT_RANDOM,
)

from fzn_solver.engine.store import Store
from fzn_solver.engine.values import Values
from fzn_solver.heuristics.random import Random
from fzn_solver.search.branching.brancher import Brancher

VARIABLE_CHOICES = (
    *("input_order", "first_fail", "anti_first_fail", "smallest", "largest", "occurrence"),
    *("most_constrained", "max_regret", "dom_w_deg", "random_order", "smallest_largest", "largest_smallest"),
)
VALUE_CHOICES = (
    *("indomain_min", "indomain_max", "indomain_middle", "indomain_median", "indomain_random"),
    *("indomain_split", "indomain_reverse_split", "indomain_split_random", "indomain_interval"),
    *("outdomain_min", "outdomain_max", "outdomain_median", "outdomain_random"),
)


class Labelling(Brancher):
    def __init__(
        self, values: Values, random: Random, views: list[int], degrees: list[int], variable: str, value: str
    ) -> None:
        self.values = values
        self.random = random
        for view, degree in zip(views, degrees, strict=True):
            self.views.push_back(view)
            self.degrees.push_back(degree)
        self.variable_choice = VARIABLE_CHOICES.index(variable)
        self.value_choice = VALUE_CHOICES.index(value)
        if self.variable_choice == DOM_W_DEG:
            self.failures.resize(variable_of(max(views, default=0)) + 1, 0)
        self.second_half = true_lit()

    def decide(self, store: Store) -> Lit:
        lit = self.second_half
        self.second_half = true_lit()
        if not is_true(store, lit) and not is_false(store, lit):
            return lit
        first = self.first_open()
        while first < self.views.size() and is_fixed(store, self.views[first]):
            first += 1
        self.skip_to(store, first)
        if first == self.views.size():
            return no_decision()
        return self.choose_value(store, self.choose_view(store, first))

    def on_conflict(self, store: Store, involved: pointer[vector[Lit]]) -> None:
        self.second_half = true_lit()
        if self.variable_choice == DOM_W_DEG:
            for lit in involved[0]:
                owner = self.values.owner_of(variable_of(lit.view))
                if owner < self.failures.size():
                    self.failures[owner] += 1

    def choose_view(self, store: Store, first: i32) -> i32:
        if self.variable_choice == INPUT_ORDER:
            return self.views[first]
        best = first
        best_rank: i128 = self.rank(store, first)
        for position in range(first + 1, self.views.size()):
            if not is_fixed(store, self.views[position]):
                rank: i128 = self.rank(store, position)
                if rank < best_rank:
                    best, best_rank = position, rank
        store.work += (self.views.size() - first) // 2
        return self.views[best]

    def rank(self, store: Store, position: i32) -> i128:
        """The least is chosen."""
        view, choice, degree = self.views[position], self.variable_choice, self.degrees[position]
        if choice == FIRST_FAIL:
            return self.size(store, view)
        if choice == ANTI_FIRST_FAIL:
            return -self.size(store, view)
        if choice == SMALLEST:
            return lb(store, view)
        if choice == LARGEST:
            return -ub(store, view)
        if choice == SMALLEST_LARGEST:
            return ub(store, view)
        if choice == LARGEST_SMALLEST:
            return -lb(store, view)
        if choice == OCCURRENCE:
            return -degree
        if choice == MOST_CONSTRAINED:
            return self.size(store, view) * 1_000_000_000 - degree
        if choice == MAX_REGRET:
            return 0 if is_fixed(store, view) else wide(lb(store, view)) - self.values.nth(store, view, 1)
        if choice == DOM_W_DEG:
            return cast(i128, self.size(store, view) * 1e9 / (1 + degree + self.failures[variable_of(view)]))
        return self.random.below(INF)

    def choose_value(self, store: Store, view: i32) -> Lit:
        choice = self.value_choice
        if choice == MAX:
            return towards_low(store, opposite(view))
        if choice == MIN or lb(store, view) == -INF or ub(store, view) == INF:
            return towards_low(store, view)
        if choice == OUT_MIN:
            return geq(view, lb(store, view) + 1)
        if choice == OUT_MAX:
            return leq(view, ub(store, view) - 1)
        if choice in (SPLIT, REVERSE_SPLIT, SPLIT_RANDOM, INTERVAL):
            return self.split(store, view)
        if choice == MIDDLE:
            return self.take(store, view, self.nearest_to_middle(store, view))
        size: i128 = self.size(store, view)
        rank: i128 = (size - 1) >> 1 if choice in (MEDIAN, OUT_MEDIAN) else self.random.below(size)
        value = self.values.nth(store, view, rank)
        return self.take(store, view, value) if choice in (MEDIAN, RANDOM) else self.avoid(store, view, value)

    def split(self, store: Store, view: i32) -> Lit:
        low, high = lb(store, view), ub(store, view)
        if self.value_choice == INTERVAL and self.size(store, view) <= wide(high) - low:
            return leq(view, self.values.end_of_first_run(store, view))
        lower_half = leq(view, (wide(low) + high) >> 1)
        if self.value_choice == REVERSE_SPLIT or (self.value_choice == SPLIT_RANDOM and self.random.below(2)):
            return negate(lower_half)
        return lower_half

    def nearest_to_middle(self, store: Store, view: i32) -> i64:
        twice_middle: i128 = wide(lb(store, view)) + ub(store, view)
        rank: i128 = self.values.count(store, view, lb(store, view), twice_middle >> 1)
        below, above = self.values.nth(store, view, rank - 1), self.values.nth(store, view, rank)
        return below if wide(below) + above >= twice_middle else above

    def take(self, store: Store, view: i32, value: i64) -> Lit:
        """Without an equality literal, fixing an interior value takes two decisions."""
        lit = self.values.equality(view, value)
        if lit.view != NONE:
            return lit
        if value == lb(store, view):
            return leq(view, value)
        self.second_half = leq(view, value)
        return geq(view, value)

    def avoid(self, store: Store, view: i32, value: i64) -> Lit:
        lit = self.values.equality(view, value)
        if lit.view != NONE:
            return negate(lit)
        return geq(view, value + 1) if value == lb(store, view) else leq(view, value - 1)

    def size(self, store: Store, view: i32) -> i128:
        return self.values.count(store, view, lb(store, view), ub(store, view))
