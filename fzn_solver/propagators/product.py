"""x * y = product, where none of the three is negative."""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import geq, leq, opposite, true_lit
from cython.cimports.fzn_solver.engine.store import at_lb, at_ub, lb, ub
from cython.cimports.fzn_solver.native import INF, ceil_div, i32, narrow, wide

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


class Product(Propagator):
    def __init__(self, x: i32, y: i32, product: i32) -> None:
        self.x = x
        self.y = y
        self.product = product

    def watched(self) -> list[int]:
        views = [self.x, self.y, self.product]
        return views + [opposite(view) for view in views]

    def claim(self, token: int) -> tuple[object, ...]:
        return "product", self.x, self.y, self.product

    def propagate(self, store: Store) -> bint:
        x, y = self.x, self.y
        least = narrow(wide(lb(store, x)) * lb(store, y))
        if not self.imply(store, at_lb(store, x), at_lb(store, y), geq(self.product, least)):
            return False
        most = narrow(wide(ub(store, x)) * ub(store, y))
        if not self.imply(store, at_ub(store, x), at_ub(store, y), leq(self.product, most)):
            return False
        return self.bound_factor(store, x, y) and self.bound_factor(store, y, x)

    def bound_factor(self, store: Store, factor: i32, other: i32) -> bint:
        if ub(store, other) == 0:
            return self.imply(store, leq(other, 0), true_lit(), leq(self.product, 0))
        least = narrow(ceil_div(lb(store, self.product), ub(store, other)))
        if not self.imply(store, at_lb(store, self.product), at_ub(store, other), geq(factor, least)):
            return False
        if lb(store, other) == 0 or ub(store, self.product) == INF:
            return True
        most = ub(store, self.product) // lb(store, other)
        return self.imply(store, at_ub(store, self.product), at_lb(store, other), leq(factor, most))
