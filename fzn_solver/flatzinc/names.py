"""What a model's author calls its variables and constraints, as far as that is known."""

from __future__ import annotations

import re
from collections import defaultdict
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

    @classmethod
    def filled_in(cls, pieces: Sequence[str], indices: Sequence[str]) -> Name:
        """Return the name that has the indices between the pieces of text."""
        if not indices:
            return cls(pieces[0])
        if pieces[-1] == "]" and all(piece == "," for piece in pieces[1:-1]):
            return cls(pieces[0].removesuffix("["), tuple(indices))
        text = "".join(piece + index for piece, index in zip(pieces, [*indices, ""], strict=True))
        return cls("..".join(pieces), tuple(indices), text)

    def __str__(self) -> str:
        if self.text:
            return self.text
        return f"{self.array}[{','.join(self.indices)}]" if self.indices else self.array


class Names:
    def __init__(self) -> None:
        self.variables: dict[Variable, list[Name]] = {}
        """MiniZinc makes one variable of those that a model says are equal, so it can have several."""
        self.arrays: dict[str, list[tuple[Name, Expr]]] = {}
        """All cells in order, including those that MiniZinc has fixed."""
        self.values: dict[Variable, dict[int, str]] = {}
        """The members of a variable's enum."""
        self.places: dict[Constraint, list[str]] = {}
        """The state of the loops that made a constraint."""

    def add(self, cell: Expr, name: Name) -> None:
        if isinstance(cell, Variable) and name not in self.variables.setdefault(cell, []):
            self.variables[cell].append(name)
        if name.indices:
            self.arrays.setdefault(name.array, []).append((name, cell))

    def of(self, variable: Variable) -> str:
        """For a message."""
        return str(self.variables.get(variable, [variable])[0])

    def carried_over(self, twin: Model, model: Model) -> Names | None:
        """These are the twin's, a second flattening of the model. None if the two turn out to differ.

        MiniZinc numbers the variables as it meets them, so a true twin has the same identifiers.
        """
        names = Names()
        ours, theirs = _by_predicate(model), _by_predicate(twin)
        partners: dict[Variable, Variable] = {}
        for predicate, constraints in ours.items():
            originals = theirs[predicate]
            if sorted(map(_identifiers, constraints)) == sorted(map(_identifiers, originals)):
                # MiniZinc 2.6 writes some constraints in an order that differs from run to run.
                constraints, originals = (sorted(own, key=_identifiers) for own in (constraints, originals))
            if list(map(_skeleton, constraints)) != list(map(_skeleton, originals)):
                continue
            for constraint, original in zip(constraints, originals, strict=True):
                names.places[constraint] = self.places.get(original, [])
                for x, y in zip(constraint.cells(), original.cells(), strict=True):
                    if isinstance(x, Variable) and (partners.setdefault(y, x) is not x or x.name != y.name):
                        return None
        names.variables = {x: self.variables[y] for y, x in partners.items() if y in self.variables}
        names.values = {x: self.values[y] for y, x in partners.items() if y in self.values}
        for array, cells in self.arrays.items():
            names.arrays[array] = [(name, partners.get(cell, cell)) for name, cell in cells]
        return names if names.variables else None


def _identifiers(constraint: Constraint) -> list[str]:
    return [cell.name for cell in constraint.cells() if isinstance(cell, Variable)]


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


def _by_predicate(model: Model) -> dict[str, list[Constraint]]:
    groups = defaultdict(list)
    for constraint in model.constraints:
        groups[constraint.name].append(constraint)
    return groups


def _skeleton(constraint: Constraint) -> list[Expr]:
    return [cell.kind if isinstance(cell, Variable) else cell for cell in constraint.cells()]
