# cython: annotation_typing=False
"""What a large model has millions of, and which is therefore compiled."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import Any


class IntSet:
    """A set of integers, as sorted ranges with gaps between them."""

    def __init__(self, ranges: Iterable[tuple[int, int]]) -> None:
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if low > high:
                continue
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(high, merged[-1][1]))
            else:
                merged.append((low, high))
        self.ranges = tuple(merged)

    @classmethod
    def of(cls, values: Iterable[int]) -> IntSet:
        return cls([(value, value) for value in values])

    def gaps(self) -> list[tuple[int, int]]:
        return [(a[1] + 1, b[0] - 1) for a, b in zip(self.ranges, self.ranges[1:], strict=False)]

    def intersection(self, other: IntSet) -> IntSet:
        if self.ranges == other.ranges:
            return self
        common = []
        mine, theirs = list(self.ranges), list(other.ranges)
        while mine and theirs:
            common.append((max(mine[-1][0], theirs[-1][0]), min(mine[-1][1], theirs[-1][1])))
            (mine if mine[-1][0] > theirs[-1][0] else theirs).pop()
        return IntSet(common)

    def mapped(self, sign: int, offset: int) -> IntSet:
        """Each member v becomes sign * v + offset."""
        if (sign, offset) == (1, 0):
            return self
        return IntSet(
            (sign * bounds[::sign][0] + offset, sign * bounds[::sign][1] + offset) for bounds in self.ranges
        )

    def is_within(self, limit: int) -> bool:
        return not self.ranges or (-limit < self.ranges[0][0] and self.ranges[-1][1] < limit)

    def covers(self, low: int, high: int) -> bool:
        position = bisect_right(self.ranges, (low + 1,))
        return position > 0 and high <= self.ranges[position - 1][1]

    def size(self) -> int:
        return sum([high - low + 1 for low, high in self.ranges])

    def __contains__(self, value: int) -> bool:
        position = bisect_right(self.ranges, (value + 1,))
        return position > 0 and value <= self.ranges[position - 1][1]

    def __iter__(self) -> Iterator[int]:
        for low, high in self.ranges:
            yield from range(low, high + 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntSet) and self.ranges == other.ranges

    def __hash__(self) -> int:
        return hash(self.ranges)

    def __repr__(self) -> str:
        return " union ".join(f"{low}..{high}" for low, high in self.ranges) or "{}"


class Variable:
    def __init__(self, name: str, index: int, kind: str, domain: IntSet | None, offset: int) -> None:
        self.name = name
        self.index = index  # its position in Model.variables, and in a solution
        self.kind = kind  # "bool", "int", "set" or "float"
        self.domain = domain  # that of a float is a constraint instead
        self.offset = offset  # where it stands in the source

    def __repr__(self) -> str:
        return self.name


class Constraint:
    def __init__(self, name: str, args: list[Any], offset: int, wants_domain: bool = False) -> None:
        self.name = name
        self.args = args
        self.offset = offset
        self.wants_domain = wants_domain  # it is annotated with `domain`

    def cells(self) -> list[Any]:
        """The arguments, with arrays spread out."""
        cells = []
        for arg in self.args:
            cells.extend(arg if type(arg) is list else [arg])
        return cells

    def __repr__(self) -> str:
        return f"{self.name}({self.args})"
