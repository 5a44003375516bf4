"""At most one of some literals holds."""

from __future__ import annotations

from cython import bint
from cython.cimports.fzn_solver.engine.literal import Lit, from_pair, negate, to_pair
from cython.cimports.fzn_solver.engine.store import because, is_false, is_true
from cython.cimports.fzn_solver.native import i32

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


class AtMostOne(Propagator):
    def __init__(self, literals: list[tuple[int, int]]) -> None:
        for literal in literals:
            self.literals.push_back(from_pair(literal))

    def watched(self) -> list[int]:
        return [lit.view for lit in self.literals]

    def claim(self, token: int) -> tuple[object, ...]:
        return "at_most_one", [to_pair(lit) for lit in self.literals]

    def propagate(self, store: Store) -> bint:
        store.work += self.literals.size() // 8
        chosen: i32 = 0
        while chosen < self.literals.size() and not is_true(store, self.literals[chosen]):
            chosen += 1
        if chosen == self.literals.size():
            return True
        for k in range(self.literals.size()):
            is_open: bint = k != chosen and not is_false(store, self.literals[k])
            if is_open and not store.tighten(negate(self.literals[k]), self.index, chosen):
                return False
        return True

    def explain(self, store: Store, lit: Lit, token: i32) -> None:
        because(store, self.literals[token])
