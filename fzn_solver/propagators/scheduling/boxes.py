"""diffn on too many boxes for a literal per pair."""

from __future__ import annotations

from typing import Any

from cython import address, bint, pointer
from cython.cimports.fzn_solver.engine.literal import from_pair, geq, leq, negate, opposite
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.engine.store import at_ub, because, is_false, is_fixed, is_true, lb, ub
from cython.cimports.fzn_solver.native import INF, i32, i64
from cython.cimports.fzn_solver.propagators.scheduling.records import Side, far

from fzn_solver.engine.propagator import Propagator
from fzn_solver.engine.store import Store


def reverse(way: i32) -> i32:
    """A head's tail, and a tail's head."""
    return way ^ 1


class PlacedBoxes(Propagator):
    """Forward checking: a box is compared with all others whenever one more of its sides becomes fixed.

    A box has a head and a tail in each dimension. Two boxes are apart if some side of one and the
    opposite side of the other have a sum of at least zero.
    """

    def __init__(self, boxes: list[Any]) -> None:
        self.given = boxes
        for dimensions, is_solid in boxes:
            self.solid.push_back(from_pair(is_solid))
            for head, tail in dimensions:
                self.sides.push_back(Side(head.offset, head.view, NONE))
                self.sides.push_back(Side(tail.offset, tail.view, NONE))
        self.width = self.sides.size() // len(boxes)
        self.known.resize(self.sides.size(), INF)
        self.known_solid.resize(len(boxes), False)
        self.is_pending.resize(len(boxes), False)

    def watched(self) -> list[int]:
        views = [side.view for side in self.sides]
        return [*views, *[opposite(view) for view in views], *[lit.view for lit in self.solid]]

    def claim(self, token: int) -> tuple[object, ...]:
        return "boxes", self.given

    def propagate(self, store: Store) -> bint:
        for box in range(self.solid.size()):
            if self.take_news(store, box) and not self.is_pending[box]:
                self.is_pending[box] = True
                self.pending.push_back(box)
        store.work += self.solid.size() // 4
        while not self.pending.empty():
            if not self.compare_with_all(store, self.pending.back()):
                return False
            self.is_pending[self.pending.back()] = False
            self.pending.pop_back()
        return True

    def compare_with_all(self, store: Store, box: i32) -> bint:
        store.work += self.solid.size() // 4
        for other in range(self.solid.size()):
            if other != box and not self.separate(store, box, other):
                return False
        return True

    def take_news(self, store: Store, box: i32) -> bint:
        has_news: bint = is_true(store, self.solid[box]) and not self.known_solid[box]
        self.known_solid[box] = is_true(store, self.solid[box])
        for k in range(box * self.width, (box + 1) * self.width):
            value = lb(store, self.sides[k].view) if is_fixed(store, self.sides[k].view) else INF
            has_news = has_news or (value != INF and value != self.known[k])
            self.known[k] = value
        return has_news

    def side(self, box: i32, way: i32) -> pointer[Side]:
        return address(self.sides[box * self.width + way])

    def facing(self, box: i32, way: i32) -> pointer[Side]:
        return self.side(box, reverse(way))

    def latest(self, store: Store, side: pointer[Side]) -> i64:
        offset: i64 = side.offset
        return min(ub(store, side.view), far()) + offset

    def is_open(self, store: Store, near: pointer[Side], other: pointer[Side]) -> bint:
        is_endless: bint = max(ub(store, near.view), ub(store, other.view)) >= far()
        return is_endless or self.latest(store, near) + self.latest(store, other) >= 0

    def separate(self, store: Store, a: i32, b: i32) -> bint:
        """If the boxes have one way left to be apart, take it. With none, one of them is not solid."""
        last_way: i32 = NONE
        for way in range(self.width):
            if self.is_open(store, self.side(a, way), self.facing(b, way)):
                if last_way != NONE:
                    return True
                last_way = way
        if is_true(store, self.solid[a]) and is_true(store, self.solid[b]) and last_way != NONE:
            return self.push(store, a, b, last_way) and self.push(store, b, a, reverse(last_way))
        if not is_true(store, self.solid[a]):
            a, b = b, a
        if last_way != NONE or not is_true(store, self.solid[a]) or is_false(store, self.solid[b]):
            return True
        because(store, self.solid[a])
        self.because_blocked(store, a, b, NONE)
        return self.conclude(store, negate(self.solid[b]))

    def push(self, store: Store, a: i32, b: i32, way: i32) -> bint:
        near, other = self.side(a, way), self.facing(b, way)
        bound = geq(near.view, -self.latest(store, other) - near.offset)
        if ub(store, other.view) >= far() or is_true(store, bound):
            return True
        because(store, self.solid[a])
        because(store, self.solid[b])
        because(store, at_ub(store, other.view))
        self.because_blocked(store, a, b, way)
        return self.conclude(store, bound)

    def because_blocked(self, store: Store, a: i32, b: i32, but: i32) -> None:
        for way in range(self.width):
            if way != but:
                near, other = self.side(a, way), self.facing(b, way)
                because(store, at_ub(store, other.view))
                because(store, leq(near.view, -1 - self.latest(store, other) - near.offset))
