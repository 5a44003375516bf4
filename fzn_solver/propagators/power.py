"""base ** exponent = power, where none of the three is negative and 0 ** 0 = 1."""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import geq, leq, opposite, true_lit
from cython.cimports.fzn_solver.engine.store import at_lb, at_ub, lb, ub
from cython.cimports.fzn_solver.native import INF, i32, i64, narrow, wide

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


def raised(base: i64, exponent: i64) -> i64:
    """INF if the power is that large."""
    if base <= 1:
        return 1 if exponent == 0 else base
    power: i64 = 1
    while exponent > 0 and power != INF:
        power = narrow(wide(power) * base)
        exponent -= 1
    return power


def least_base(exponent: i64, target: i64) -> i64:
    """The least base whose power reaches the target, for a positive exponent."""
    low: i64 = 0
    high = target
    while low < high:
        middle = low + (high - low) // 2
        if raised(middle, exponent) >= target:
            high = middle
        else:
            low = middle + 1
    return low


def least_exponent(base: i64, target: i64) -> i64:
    """The least exponent whose power reaches the target, for a base of 2 or more."""
    exponent: i64 = 0
    while raised(base, exponent) < target:
        exponent += 1
    return exponent


class Power(Propagator):
    def __init__(self, base: i32, exponent: i32, power: i32) -> None:
        self.base = base
        self.exponent = exponent
        self.power = power

    def watched(self) -> list[int]:
        views = [self.base, self.exponent, self.power]
        return views + [opposite(view) for view in views]

    def claim(self, token: int) -> tuple[object, ...]:
        return "power", self.base, self.exponent, self.power

    def propagate(self, store: Store) -> bint:
        return self.bound_power(store) and self.cap_operands(store) and self.raise_operands(store)

    def bound_power(self, store: Store) -> bint:
        base, exponent = self.base, self.exponent
        if ub(store, exponent) == 0 and not self.imply(
            store, leq(exponent, 0), true_lit(), geq(self.power, 1)
        ):
            return False
        if ub(store, base) == 0 and lb(store, exponent) > 0:
            return self.imply(store, leq(base, 0), geq(exponent, 1), leq(self.power, 0))
        most = raised(max(ub(store, base), 1), ub(store, exponent))
        if not self.imply(store, at_ub(store, base), at_ub(store, exponent), leq(self.power, most)):
            return False
        least = raised(lb(store, base), lb(store, exponent)) if lb(store, base) > 0 else 0
        return self.imply(store, at_lb(store, base), at_lb(store, exponent), geq(self.power, least))

    def cap_operands(self, store: Store) -> bint:
        base, exponent = self.base, self.exponent
        if ub(store, self.power) == INF:
            return True
        if lb(store, exponent) > 0:
            most = least_base(lb(store, exponent), ub(store, self.power) + 1) - 1
            if not self.imply(store, at_ub(store, self.power), at_lb(store, exponent), leq(base, most)):
                return False
        if lb(store, base) < 2:
            return True
        most = least_exponent(lb(store, base), ub(store, self.power) + 1) - 1
        return self.imply(store, at_ub(store, self.power), at_lb(store, base), leq(exponent, most))

    def raise_operands(self, store: Store) -> bint:
        base, exponent = self.base, self.exponent
        if lb(store, self.power) < 2 or ub(store, exponent) == 0:
            return True
        least = least_base(ub(store, exponent), lb(store, self.power))
        if not self.imply(store, at_lb(store, self.power), at_ub(store, exponent), geq(base, least)):
            return False
        least = least_exponent(ub(store, base), lb(store, self.power))
        return self.imply(store, at_lb(store, self.power), at_ub(store, base), geq(exponent, least))
