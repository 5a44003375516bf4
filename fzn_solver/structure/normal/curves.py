"""Piecewise linear functions of one unknown: a table by mode, "runs at time 7", a cost of lateness."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fzn_solver.flatzinc.model import IntSet
from fzn_solver.structure.normal.linear import Linear


class Piece(NamedTuple):
    """From `low` to `high`, the value at x is slope * x + base."""

    low: int
    high: int
    slope: int
    base: int

    def extremes(self) -> tuple[int, int]:
        first, last = self.slope * self.low + self.base, self.slope * self.high + self.base
        return (first, last) if first <= last else (last, first)


class Curve(NamedTuple):
    """A function of `root`, a variable or the difference of two. Where it has no piece, there is no solution."""

    root: Linear
    pieces: tuple[Piece, ...]

    def at(self, x: int) -> int | None:
        position = bisect_right(self.pieces, (x + 1,)) - 1
        if position < 0 or x > self.pieces[position].high:
            return None
        return self.pieces[position].slope * x + self.pieces[position].base

    def size(self) -> int:
        return sum([piece.high - piece.low + 1 for piece in self.pieces])

    def is_point(self) -> bool:
        return len(self.pieces) == 1 and self.pieces[0].low == self.pieces[0].high

    def points(self) -> Iterator[tuple[int, int]]:
        for low, high, slope, base in self.pieces:
            for x in range(low, high + 1):
                yield x, slope * x + base

    def extremes(self) -> tuple[int, int]:
        ends = [slope * x + base for low, high, slope, base in self.pieces for x in (low, high)] or [0]
        return min(ends), max(ends)

    def lies_in(self, values: IntSet) -> bool:
        return values.covers(*self.extremes()) or all(
            values.covers(*piece.extremes()) for piece in self.pieces
        )

    def scaled(self, factor: int, offset: int = 0) -> Curve:
        if factor == 1 and offset == 0:
            return self
        pieces = [
            Piece(low, high, factor * slope, factor * base + offset) for low, high, slope, base in self.pieces
        ]
        return Curve(self.root, tuple(pieces)) if factor else curve_of(self.root, pieces)

    def plus(self, other: Curve) -> Curve:
        return curve_of(
            self.root,
            [
                Piece(low, high, p.slope + q.slope, p.base + q.base)
                for low, high, p, q in _aligned(self, other)
            ],
        )

    def times(self, other: Curve) -> Curve | None:
        """None where that would not be linear."""
        pieces = []
        for low, high, p, q in _aligned(self, other):
            if p.slope and q.slope:
                return None
            pieces.append(Piece(low, high, p.slope * q.base + q.slope * p.base, p.base * q.base))
        return curve_of(self.root, pieces)

    def maximum(self, other: Curve) -> Curve:
        lead = other.plus(self.scaled(-1))
        gain = lead.times(lead.scaled(-1).truth_of_at_most_zero())
        assert gain is not None
        return self.plus(gain)

    def truth_of_at_most_zero(self) -> Curve:
        return self.truth_of_within([(self.extremes()[0], 0)])

    def truth_of_within(self, ranges: Iterable[tuple[int, int]]) -> Curve:
        """1 where the value lies in one of the ranges, which are in order, and 0 elsewhere."""
        ranges = list(ranges)
        return curve_of(self.root, [part for piece in self.pieces for part in _split(piece, ranges)])

    def where(self, truth: Curve) -> list[Piece]:
        return [Piece(low, high, p.slope, p.base) for low, high, p, q in _aligned(self, truth) if q.base]


def curve_of(root: Linear, pieces: Iterable[Piece]) -> Curve:
    """Takes pieces in order, and joins those that continue each other."""
    joined: list[Piece] = []
    for piece in pieces:
        if joined and joined[-1].high + 1 == piece.low and joined[-1][2:] == piece[2:]:
            joined[-1] = Piece(joined[-1].low, piece.high, piece.slope, piece.base)
        else:
            joined.append(piece)
    return Curve(root, tuple(joined))


def sum_of(curves: list[Curve]) -> Curve:
    """By halves, so that many steps take n log n."""
    if len(curves) == 1:
        return curves[0]
    return sum_of(curves[: len(curves) // 2]).plus(sum_of(curves[len(curves) // 2 :]))


def identity(root: Linear, ranges: Iterable[tuple[int, int]]) -> Curve:
    return Curve(root, tuple([Piece(low, high, 1, 0) for low, high in ranges]))


def table(root: Linear, points: Iterable[tuple[int, int | None]]) -> Curve:
    return curve_of(root, [Piece(x, x, 0, value) for x, value in points if value is not None])


def _aligned(first: Curve, second: Curve) -> list[tuple[int, int, Piece, Piece]]:
    """The stretches on which both curves are one piece."""
    stretches = []
    i = j = 0
    while i < len(first.pieces) and j < len(second.pieces):
        p, q = first.pieces[i], second.pieces[j]
        low, high = max(p.low, q.low), min(p.high, q.high)
        if low <= high:
            stretches.append((low, high, p, q))
        i, j = i + (p.high == high), j + (q.high == high)
    return stretches


def _split(piece: Piece, ranges: list[tuple[int, int]]) -> list[Piece]:
    low, high, slope, base = piece
    bottom, top = piece.extremes()
    ranges = ranges[max(bisect_right(ranges, (bottom,)) - 1, 0) : bisect_right(ranges, (top + 1,))]
    if slope == 0:
        return [Piece(low, high, 0, int(any(first <= base <= last for first, last in ranges)))]
    parts = []
    for least, most in ranges if slope > 0 else reversed(ranges):
        near, far = (least, most) if slope > 0 else (most, least)
        first, last = max(low, -((base - near) // slope)), min(high, (far - base) // slope)
        if first <= last:
            if low < first:
                parts.append(Piece(low, first - 1, 0, 0))
            parts.append(Piece(first, last, 0, 1))
            low = last + 1
    if low <= high:
        parts.append(Piece(low, high, 0, 0))
    return parts
