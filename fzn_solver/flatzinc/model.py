"""A FlatZinc model as plain data, with every name resolved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from fzn_solver.flatzinc.items import Constraint as Constraint
from fzn_solver.flatzinc.items import IntSet as IntSet
from fzn_solver.flatzinc.items import Variable as Variable
from fzn_solver.flatzinc.source import Source

ENDLESS = 2**63 - 1  # stands for infinity, and is beyond every value that a variable can take
if TYPE_CHECKING:
    from fractions import Fraction

T = TypeVar("T")
Expr: TypeAlias = Any
"""A bool, int, float, str, IntSet, Variable or Annotation, or a list of these."""


class Infinite(int):
    """`infinity` or `-infinity` in a model that is being read. `infinities.py` then removes each."""

    @classmethod
    def of(cls, *, is_positive: bool) -> Infinite:
        return cls(ENDLESS if is_positive else -ENDLESS)

    def __repr__(self) -> str:
        return "infinity" if self > 0 else "-infinity"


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
        self.float_steps: Mapping[Variable, Fraction] = {}
        """The unit of each integer that stands for a float."""
        self.has_infinities = False  # whether the reader met an Infinite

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


_KINDS = {
    bool: "bool",
    int: "int",
    Infinite: "int",
    float: "float",
    str: "string",
    IntSet: "set",
    list: "array",
}
