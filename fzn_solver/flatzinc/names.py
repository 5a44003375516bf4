"""What a model's author calls its variables and constraints, as far as that is known."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Constraint, Expr, Model, Variable
from fzn_solver.polling import polled

MOST_NAMES_LISTED = 3
_ESCAPES = {"n": "\n", "t": "\t"}
# Not compiled here, since start-up would pay for that.
_FLOAT_ARRAY = r"(?m)^array \[[\d.]*\] of var float: (\w+)[^=;]*= \[([^;]*)"
_TITLE = r'[^;"]*mzn_constraint_name\("((?:[^"\\]|\\.)*)"'


class Name(NamedTuple):
    array: str
    indices: tuple[str, ...] = ()
    text: str = ""
    """The whole name, if it is more than the array and the indices: `plan[Cut].start` of `plan[..].start`."""
    offset: int = 0
    """What is added to the variable, as in `start[Cut]-2`."""

    @classmethod
    def filled_in(cls, pieces: Sequence[str], indices: Sequence[str]) -> Name:
        """Return the name that has the indices between the pieces of text."""
        if not indices:
            return cls(pieces[0])
        if pieces[-1] == "]" and all(piece == "," for piece in pieces[1:-1]):
            return cls(pieces[0].removesuffix("["), tuple(indices))
        text = "".join(piece + index for piece, index in zip(pieces, [*indices, ""], strict=True))
        return cls("..".join(pieces), tuple(indices), text)

    def with_offset(self, text: str) -> str:
        return f"{text}{self.offset:+}" if self.offset else text

    def __str__(self) -> str:
        indexed = f"{self.array}[{','.join(self.indices)}]" if self.indices else self.array
        return self.with_offset(self.text or indexed)


class Names:
    def __init__(self) -> None:
        self.variables: dict[Variable, list[Name]] = {}
        """MiniZinc makes one variable of those that a model says are equal, so it can have several."""
        self.arrays: dict[str, list[tuple[Name, Expr]]] = {}
        """All cells in order, including those that MiniZinc has fixed."""
        self.cells: dict[Name, Expr] = {}
        """What each name stands for: a variable, or the number that MiniZinc has fixed it to."""
        self.values: dict[Variable, dict[int, str]] = {}
        """The members of a variable's enum."""
        self.places: dict[Constraint, list[str]] = {}
        """The state of the loops that made a constraint."""
        self.fixed_starts: dict[Constraint, dict[int, Name]] = {}
        """By position among a scheduling constraint's starts, the variable that a number stands for."""

    def add(self, cell: Expr, name: Name) -> None:
        self.cells[name] = cell
        if isinstance(cell, Variable) and name not in self.variables.setdefault(cell, []):
            self.variables[cell].append(name)
        if name.indices:
            self.arrays.setdefault(name.array, []).append((name, cell))

    def of(self, variable: Variable) -> str:
        """For a message."""
        return str(self.variables.get(variable, [variable])[0])

    def carried_over(self, twin: Model, model: Model, is_repeatable: bool = False) -> Names | None:
        """Return these names of a twin as the model's. None if the two turn out to differ.

        Unless the model is repeatable, which one with random data is not, they must be equal.
        """
        from fzn_solver.flatzinc.twins import matching_constraints, partners_by_shape, partners_if_equal

        partners = (partners_by_shape if is_repeatable else partners_if_equal)(self.variables, twin, model)
        if not partners and (self.variables or not is_repeatable):
            return None
        names = Names()
        for name, cell in self.cells.items():
            names.add(partners.get(cell, cell), name)
        names.values = {x: self.values[y] for y, x in partners.items() if y in self.values}
        ours = {x: x for x in partners.values()}
        for original, constraint in matching_constraints(twin.constraints, partners, model.constraints, ours):
            names.places[constraint] = self.places.get(original, [])
            if original in self.fixed_starts:
                names.fixed_starts[constraint] = self.fixed_starts[original]
        return names


def is_introduced(name: str) -> bool:
    """Whether MiniZinc made the name up."""
    return name.startswith("X_INTRODUCED_")


def unescaped(string: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), string)


def floats_by_name(model: Model, floats: list[Variable]) -> tuple[Variable, str]:
    """For a message: the first of them that the author named or else put in an array, and what to call it."""
    for variable in floats:
        if not is_introduced(variable.name):
            return variable, f"'{variable.name}'"
    by_name = {variable.name: variable for variable in floats}
    for array, cells in re.findall(_FLOAT_ARRAY, model.source.text):
        for name in re.findall(r"\w+", "" if is_introduced(array) else cells):
            if name in by_name:
                return by_name[name], f"'{array}'"
    return (model.objective, "the objective") if model.objective in floats else (floats[0], f"'{floats[0]}'")


def described(model: Model, constraint: Constraint) -> str:
    """For a message: the predicate, with its title and the first of its variables that the author named."""
    names, title = names_in(model), title_of(model, constraint)
    variables = (cell for cell in constraint.cells() if isinstance(cell, Variable))
    own = list(
        dict.fromkeys(names.of(x) for x in variables if x in names.variables and is_introduced(x.name))
    )
    listed = ", ".join(own[:MOST_NAMES_LISTED] + ["..."] * (len(own) > MOST_NAMES_LISTED))
    return constraint.name + (f' "{printable(title)}"' if title else "") + (f" on {listed}" if own else "")


def error_at(model: Model, item: Variable | Constraint, cause: str) -> InputError:
    """The cause completes a sentence that begins with the item."""
    name = f"'{names_in(model).of(item)}'" if isinstance(item, Variable) else described(model, item)
    return model.source.error(item.offset, f"{name} {cause}")


def printable(text: str, longest: int = 200) -> str:
    """One line with no control characters, which neither a terminal nor XML can take."""
    text = "".join(c if c.isprintable() else " " if c in "\n\t" else "\ufffd" for c in text)
    return text if len(text) <= longest else text[: longest - 1] + "\u2026"


def title_of(model: Model, constraint: Constraint) -> str | None:
    """As in `constraint :: "oven" ...`. The readers skip a constraint's annotations, so this reads the text."""
    found = re.compile(_TITLE).match(model.source.text, constraint.offset)
    return unescaped(found[1]) if found else None


def names_in(model: Model) -> Names:
    """Those that the FlatZinc itself keeps."""
    names = Names()
    for output in model.outputs:
        for indices, cell in [] if is_introduced(output.name) else polled(output.cells()):
            names.add(cell, Name(output.name, tuple(map(str, indices))))
    for variable in polled(model.variables):
        if not is_introduced(variable.name):
            names.add(variable, Name(variable.name))
    return names
