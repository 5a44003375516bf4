"""Checks solutions against the model as it was read."""

from __future__ import annotations

from fzn_solver.check.definitions import definition_of
from fzn_solver.errors import InternalError
from fzn_solver.flatzinc.model import Expr, IntSet, Model, Variable, cells_of


class SolutionChecker:
    """After the first solution, it looks only at what the changed values touch."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.accepted: list[Expr] | None = None
        self.users: list[list[int]] | None = None
        self.definitions = [definition_of(constraint.name) for constraint in model.constraints]

    def check(self, values: list[Expr]) -> None:
        """`values` begins with one value per variable. Raises InternalError unless they are a solution."""
        values = values[: len(self.model.variables)]
        variables, constraints = self.model.variables, self.model.constraints
        changed = self.changed_variables(values)
        for index in changed:
            if not _is_allowed(variables[index], values[index]):
                raise self.failure(variables[index].offset, f"the domain of {variables[index]}")
        for index in self.touched_constraints(changed):
            constraint = constraints[index]
            if not self.definitions[index](*self.evaluate(constraint.args, values)):
                raise self.failure(constraint.offset, constraint.name)
        self.accepted = values

    def changed_variables(self, values: list[Expr]) -> list[int]:
        accepted = self.accepted
        return [k for k in range(len(values)) if accepted is None or accepted[k] != values[k]]

    def touched_constraints(self, changed: list[int]) -> Expr:
        if self.accepted is None or 3 * len(changed) > len(self.accepted):
            return range(len(self.definitions))
        if self.users is None:
            self.users = [[] for _ in self.accepted]
            for index, constraint in enumerate(self.model.constraints):
                for arg in constraint.args:
                    for cell in cells_of(arg):
                        if type(cell) is Variable:
                            self.users[cell.index].append(index)
        touched: set[int] = set()
        for index in changed:
            touched.update(self.users[index])
        return touched

    def evaluate(self, items: list[Expr], values: list[Expr]) -> list[Expr]:
        result = items[:]
        for k in range(len(items)):
            item = items[k]
            if type(item) is Variable:
                result[k] = values[item.index]
            elif type(item) is list:
                result[k] = self.evaluate(item, values)
        return result

    def failure(self, offset: int, what: str) -> InternalError:
        return InternalError(
            f"a solution that pyfzn found breaks {what} at {self.model.source.place(offset)}"
        )


def _is_allowed(variable: Variable, value: Expr) -> bool:
    if variable.domain is None:
        return True
    if isinstance(value, IntSet):
        return all(member in variable.domain for member in value)
    return value in variable.domain
