"""guard -> sum of coefficient * view != forbidden."""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import from_pair, negate, opposite, to_pair
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import because, is_false, is_fixed, is_true, lb
from cython.cimports.fzn_solver.native import INF, i32, i64, i128, wide

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store
from fzn_solver.engine.values import Values


class LinearNotEqual(Propagator):
    """Removes an interior value only where its equality literal exists; otherwise waits for a bound."""

    def __init__(
        self, values: Values, terms: list[tuple[int, int]], forbidden: i128, guard: tuple[int, int]
    ) -> None:
        self.values = values
        for coefficient, view in terms:
            self.coefficients.push_back(coefficient)
            self.views.push_back(view)
        self.forbidden = forbidden
        self.guard = from_pair(guard)

    def watched(self) -> list[int]:
        return [*list(self.views), *[opposite(view) for view in self.views], self.guard.view]

    def claim(self, token: int) -> tuple[object, ...]:
        equalities = [self.values.equalities_of(view) for view in self.views]
        guard = to_pair(self.guard)
        return "linear_not_equal", self.coefficients, self.views, self.forbidden, guard, equalities

    def propagate(self, store: Store) -> bint:
        if is_false(store, self.guard):
            return True
        rest: i128 = self.forbidden
        free: i32 = NONE
        for k in range(self.views.size()):
            if is_fixed(store, self.views[k]):
                rest -= wide(self.coefficients[k]) * lb(store, self.views[k])
            elif free == NONE:
                free = k
            else:
                return True
        if free == NONE:
            if rest != 0:
                return True
            self.because_others_fixed(store, NONE)
            return self.conclude(store, negate(self.guard))
        value: i128 = rest if self.coefficients[free] == 1 else rest // self.coefficients[free]
        if not is_true(store, self.guard) or value * self.coefficients[free] != rest:
            return True
        return not -INF < value < INF or self.remove(store, free, value)

    def remove(self, store: Store, term: i32, value: i64) -> bint:
        view = self.views[term]
        if not self.values.contains(store, view, value):
            return True
        removal = self.values.removal(store, view, value)
        if removal.view == NONE:
            return True
        because(store, self.guard)
        self.because_others_fixed(store, term)
        return self.conclude(store, removal)

    def because_others_fixed(self, store: Store, term: i32) -> None:
        for k in range(self.views.size()):
            if k != term:
                self.values.because_fixed(store, self.views[k])
