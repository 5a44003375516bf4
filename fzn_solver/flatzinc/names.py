"""What a model's author calls its variables and constraints, as far as that is known."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, Model, Variable

_TITLE = re.compile(r'[^;"]*mzn_constraint_name\("((?:[^"\\]|\\.)*)"')


class Name(NamedTuple):
    array: str
    indices: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.array}[{','.join(self.indices)}]" if self.indices else self.array


class Names:
    def __init__(self) -> None:
        self.variables: dict[Variable, Name] = {}
        self.constants: dict[tuple[str, int], list[Name]] = {}
        """By array and value, the cells that MiniZinc has fixed."""
        self.values: dict[Variable, dict[int, str]] = {}
        """The members of a variable's enum."""
        self.places: dict[Constraint, list[str]] = {}
        """The state of the loops that made a constraint."""

    def add(self, cell: Expr, name: Name) -> None:
        """Of a variable's several names, the first stands."""
        if isinstance(cell, Variable):
            self.variables.setdefault(cell, name)
        elif type(cell) is int:
            self.constants.setdefault((name.array, cell), []).append(name)

    def carried_over(self, twin: Model, model: Model) -> Names | None:
        """These are the twin's, a second flattening of the model. None if the two turn out to differ."""
        names = Names()
        names.constants = self.constants
        ours, theirs = _by_predicate(model), _by_predicate(twin)
        partners: dict[Variable, Variable] = {}
        for predicate, constraints in ours.items():
            if list(map(_skeleton, constraints)) != list(map(_skeleton, theirs[predicate])):
                continue
            for constraint, original in zip(constraints, theirs[predicate], strict=True):
                names.places[constraint] = self.places.get(original, [])
                for x, y in zip(constraint.cells(), original.cells(), strict=True):
                    if isinstance(x, Variable) and partners.setdefault(x, y) is not y:
                        return None
        names.variables = {x: self.variables[y] for x, y in partners.items() if y in self.variables}
        names.values = {x: self.values[y] for x, y in partners.items() if y in self.values}
        return names if names.variables else None


def is_introduced(name: str) -> bool:
    """Whether MiniZinc made the name up."""
    return name.startswith("X_INTRODUCED_")


def unescaped(string: str) -> str:
    return re.sub(r"\\(.)", r"\1", string)


def title_of(model: Model, constraint: Constraint) -> str | None:
    """As in `constraint :: "oven" ...`. The readers skip a constraint's annotations, so this reads the text."""
    found = _TITLE.match(model.source.text, constraint.offset)
    return unescaped(found[1]) if found else None


def names_in(model: Model) -> Names:
    """Those that the FlatZinc itself keeps."""
    names = Names()
    for output in model.outputs:
        for indices, cell in [] if is_introduced(output.name) else output.cells():
            names.add(cell, Name(output.name, tuple(map(str, indices))))
    for variable in model.variables:
        if not is_introduced(variable.name):
            names.add(variable, Name(variable.name))
    return names


def _by_predicate(model: Model) -> dict[str, list[Constraint]]:
    groups = defaultdict(list)
    for constraint in model.constraints:
        groups[constraint.name].append(constraint)
    return groups


def _skeleton(constraint: Constraint) -> list[Expr]:
    return [cell.kind if isinstance(cell, Variable) else cell for cell in constraint.cells()]
