"""Finds the named variable behind a start that has no name, such as `start[j] - setup` or MiniZinc's copy."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping

from fzn_solver.flatzinc.model import Expr, Model, Variable

Shift = tuple[Variable, int]
"""A variable plus a number."""


class Shifts:
    def __init__(self, model: Model, named: Container[Variable], recovered: Mapping[Variable, Shift]) -> None:
        """`recovered` defines the variables that are not the model's."""
        self._named = named
        self._recovered = recovered
        self._equal: dict[Variable, list[Shift]] = defaultdict(list)
        self._equal_if: dict[tuple[Variable, Expr], list[Variable]] = defaultdict(list)
        self._implied: dict[Expr, list[Expr]] = defaultdict(list)
        for x, y, offset in _equations(model):
            self._equal[x].append((y, offset))
            self._equal[y].append((x, -offset))
        for constraint in model.constraints:
            if constraint.name in ("int_eq_imp", "int_eq_reif"):
                x, y, flag = constraint.args
                self._equal_if[x, flag].append(y)
                self._equal_if[y, flag].append(x)
            elif constraint.name == "bool_clause" and [*map(len, constraint.args)] == [1, 1]:
                (conclusion,), (premise,) = constraint.args
                self._implied[premise].append(conclusion)

    def behind(self, start: Variable, presence: Expr) -> Shift | None:
        """Return what the start equals while its task is present. None unless one named variable stands out."""
        flags = [presence, *self._implied.get(presence, [])]
        near = {(x, 0) for flag in flags for x in self._equal_if.get((start, flag), [])}
        near.update(self._equal.get(start, []))
        found = {shift for shift in near if shift[0] in self._named}
        if not found:
            origins = [
                self._recovered.get(start, (start, 0)),
                *(s for s in near if isinstance(s[0], Variable)),
            ]
            found = {shift for shift in self._all_equal(origins) if shift[0] in self._named}
        return found.pop() if len(found) == 1 else None

    def _all_equal(self, origins: list[Shift]) -> Iterator[Shift]:
        pending, seen = origins[:], {x for x, _ in origins}
        while pending:
            x, offset = pending.pop()
            yield x, offset
            for y, more in self._equal.get(x, []):
                if y not in seen:
                    seen.add(y)
                    pending.append((y, offset + more))


def _equations(model: Model) -> Iterator[tuple[Variable, Variable, int]]:
    """Yield `x`, `y` and `c` for each constraint that says `x = y + c`."""
    for constraint in model.constraints:
        if constraint.name == "int_eq":
            (x, y), offset = constraint.args, 0
        elif constraint.name == "int_lin_eq" and constraint.args[0] in ([1, -1], [-1, 1]):
            (x, y), offset = constraint.args[1], constraint.args[0][0] * constraint.args[2]
        else:
            continue
        if isinstance(x, Variable) and isinstance(y, Variable):
            yield x, y, offset
