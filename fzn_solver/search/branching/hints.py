"""Turns a warm start into values for the engine's views, and says which of its hints cannot be followed."""

from __future__ import annotations

from enum import Enum

from fzn_solver.engine.literals import INFINITY, View
from fzn_solver.flatzinc.model import Expr, IntSet, Variable, kind_of
from fzn_solver.flatzinc.names import names_in, printable
from fzn_solver.polling import polled
from fzn_solver.posting.context import Context
from fzn_solver.posting.problem import Problem

LONGEST_VALUE = 40  # in a warning


class _Fault(Enum):
    """Why a hint is not followed as it stands."""

    WRONG_TYPE = "is not a constant of its variable's type, and is ignored"
    IMPOSSIBLE = "is a value that its variable cannot take"
    REPEATED = "differs from another hint on the same variable, and is ignored"


def add_hints(hints: dict[View, int], problem: Problem, cells: list[Expr], values: list[Expr]) -> list[str]:
    """Add a hint for each cell that has none yet, and return a sentence for each kind of fault."""
    faults: dict[_Fault, list[int]] = {}
    for position, (cell, value) in enumerate(polled(zip(cells, values, strict=False))):
        if fault := _add_hint(hints, problem.context, cell, value):
            faults.setdefault(fault, []).append(position)
    sentences = []
    if len(cells) != len(values):
        sentences.append(
            f"its arrays have {len(cells)} and {len(values)} elements, so the end of the longer is ignored"
        )
    for fault, (first, *others) in faults.items():
        cell, value = cells[first], printable(repr(values[first]), LONGEST_VALUE)
        place = (
            f"'{names_in(problem.model).of(cell)}'" if isinstance(cell, Variable) else f"element {first + 1}"
        )
        more = f"; the same goes for {len(others)} more" if others else ""
        sentences.append(f"the hint {value} for {place} {fault.value}{more}")
    return sentences


def _add_hint(hints: dict[View, int], context: Context, cell: Expr, value: Expr) -> _Fault | None:
    """The search comes as near to an impossible value as it can."""
    if not isinstance(cell, Variable):  # MiniZinc has fixed it, and may have rounded a float
        return None if cell == value or isinstance(cell, float) else _Fault.IMPOSSIBLE
    if cell.kind == "set" and isinstance(value, IntSet):
        members = context.members(cell)
        wanted = {context.as_view(literal): int(member in value) for member, literal in members.items()}
        is_possible = sum(member in value for member in members) == value.size()
    elif cell.kind != "set" and kind_of(value) in ("int", "bool") and not isinstance(value, Variable):
        if abs(value) >= INFINITY:
            return _Fault.IMPOSSIBLE
        wanted = {context.view(cell): int(value)}
        is_possible = value in (0, 1) if cell.kind == "bool" else cell.domain is None or value in cell.domain
    else:
        return _Fault.WRONG_TYPE
    earlier = {view: hints.setdefault(view, number) for view, number in wanted.items()}
    if not is_possible:
        return _Fault.IMPOSSIBLE
    return None if earlier == wanted else _Fault.REPEATED
