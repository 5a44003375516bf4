"""A FlatZinc model as plain data, with every name resolved."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any, TypeAlias, TypeVar

from fzn_solver.flatzinc.source import Source

T = TypeVar("T")
Expr: TypeAlias = Any
"""A bool, int, float, str, IntSet, Variable or Annotation, or a list of these."""


class IntSet:
    """A set of integers, as sorted ranges with gaps between them."""

    __slots__ = ("ranges",)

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
        return cls((value, value) for value in values)

    def gaps(self) -> list[tuple[int, int]]:
        return [(a[1] + 1, b[0] - 1) for a, b in zip(self.ranges, self.ranges[1:], strict=False)]

    def intersection(self, other: IntSet) -> IntSet:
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
        return sum(high - low + 1 for low, high in self.ranges)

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
    __slots__ = ("domain", "index", "kind", "name", "offset")

    def __init__(self, name: str, index: int, kind: str, domain: IntSet | None, offset: int) -> None:
        self.name = name
        self.index = index  # its position in Model.variables, and in a solution
        self.kind = kind  # "bool", "int", "set" or "float"
        self.domain = domain  # that of a float is a constraint instead
        self.offset = offset  # where it stands in the source

    def __repr__(self) -> str:
        return self.name


class Annotation:
    __slots__ = ("args", "name")

    def __init__(self, name: str, args: list[Expr]) -> None:
        self.name = name
        self.args = args

    def __repr__(self) -> str:
        return f"{self.name}({self.args})"


def float_set(ends: list[float]) -> Annotation:
    """A set of floats, from the low and the high end of each range."""
    return Annotation("float_set", ends)


class Constraint:
    __slots__ = ("args", "name", "offset")

    def __init__(self, name: str, args: list[Expr], offset: int) -> None:
        self.name = name
        self.args = args
        self.offset = offset

    def cells(self) -> list[Expr]:
        """The arguments, with arrays spread out."""
        return [cell for arg in self.args for cell in cells_of(arg)]

    def __repr__(self) -> str:
        return f"{self.name}({self.args})"


class Output:
    """A value to print. An array comes with its index ranges."""

    __slots__ = ("dimensions", "name", "value")

    def __init__(self, name: str, value: Expr, dimensions: list[tuple[int, int]] | None) -> None:
        self.name = name
        self.value = value
        self.dimensions = dimensions

    def cells(self) -> Iterator[tuple[tuple[int, ...], Expr]]:
        """Each with its indices, of which a scalar has none."""
        if not cells_of(self.value):  # beside an empty range, another can be of any length
            return iter([])
        indices = product(*(range(low, high + 1) for low, high in self.dimensions or []))
        return zip(indices, cells_of(self.value), strict=True)


class Model:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.outputs: list[Output] = []
        self.goal = ""  # "satisfy", "minimize" or "maximize"
        self.objective: Variable | int = 0
        self.earlier_goals: list[tuple[Variable, int]] = []
        """Each times its sign has been minimised already, and must not rise again."""
        self.search: list[Annotation] = []
        self.solve_offset = 0
        self.has_floats = False  # whether a variable or a predicate is of that type

    def but(self, **changes: Expr) -> Model:
        """A model that shares all else with this one."""
        other = Model(self.source)
        vars(other).update(vars(self), **changes)
        return other

    def output_variables(self) -> list[Variable]:
        cells = (cell for output in self.outputs for cell in cells_of(output.value))
        return list(dict.fromkeys(cell for cell in cells if isinstance(cell, Variable)))

    def annotated_variables(self, *, only_hints: bool) -> Iterator[Variable]:
        """Those in the search annotations, or only in those that do not say how to branch."""
        pending: list[Expr] = [self.search]
        while pending:
            item = pending.pop()
            if type(item) is Variable:
                yield item
            elif type(item) is list:
                pending += item
            elif type(item) is Annotation and not (only_hints and item.name in ("int_search", "bool_search")):
                pending += item.args


def cells_of(value: Expr) -> list[Expr]:
    return value if isinstance(value, list) else [value]


def rows_of(width: int, cells: Sequence[T]) -> list[Sequence[T]]:
    """FlatZinc passes a matrix row by row."""
    return [cells[k : k + width] for k in range(0, len(cells), width)]


def value_of(cell: Expr, values: Sequence[Expr]) -> Expr:
    """Of a variable or a constant, in a solution."""
    return values[cell.index] if type(cell) is Variable else cell


def kind_of(value: Expr) -> str:
    if isinstance(value, Variable):
        return value.kind
    return _KINDS.get(type(value), "annotation")


_KINDS = {bool: "bool", int: "int", float: "float", str: "string", IntSet: "set", list: "array"}
