"""A row of the table of predicates, and the check of a call against its signature."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from functools import cache
from sys import intern
from typing import NamedTuple

from cython import cast

from fzn_solver.errors import InternalError
from fzn_solver.flatzinc.items import IntSet, Variable
from fzn_solver.flatzinc.model import Expr, kind_of

CONSTANT_TYPES = {"int": int, "bool": bool, "set": IntSet, "float": float}


class Phase(IntEnum):
    """Constraints are posted in this order, since each phase can use what the earlier ones made."""

    BOUNDS = 0
    DEFINITIONS = 1  # of Booleans as existing literals
    SUMS = 2
    REST = 3
    LOOKUPS = 4  # of variables that equations may define
    NONLINEAR = 5
    ALTERNATIVES = 6
    RESOURCES = 7  # other than those of the description, which come just before
    TIMING = 8  # sums that can use the tasks' ends and choices


def by_description(*_: object) -> None:
    """Stands for the `post` of a predicate that recovery always restates."""
    raise InternalError("a scheduling constraint was left out of the schedule")


class Predicate(NamedTuple):
    name: str
    signature: str
    """Such as "int[n], var int[n], int". Arrays that share a letter have one length."""
    post: Callable[..., None]
    """Takes the context, then the arguments."""
    phase: Phase = Phase.REST
    misfit: Callable[..., str | None] | None = None
    """Takes the arguments, and says what is wrong with them beyond their types."""


class Parameter(NamedTuple):
    kind: str
    is_variable: bool
    length: str | None  # None for a scalar

    def accepts(self, value: Expr) -> bool:
        if type(value) is Variable:
            return self.is_variable and value.kind == self.kind
        return kind_of(value) == self.kind or (self.kind == "float" and type(value) is int)

    def __str__(self) -> str:
        return f"{'' if self.length is None else 'array of '}{'var ' * self.is_variable}{self.kind}"


@cache
def parameters_of(signature: str) -> list[Parameter]:
    parameters = []
    for text in signature.split(", "):
        kind, bracket, length = text.removeprefix("var ").rstrip("]").partition("[")
        parameters.append(Parameter(intern(kind), text.startswith("var "), length if bracket else None))
    return parameters


def plainly_fits(parameters: list[Parameter], args: list[Expr]) -> bool:
    """Quickly, for the usual call. If False, `mismatch` decides."""
    shared = None
    for position in range(len(args)):
        kind, is_variable, length = parameters[position]
        arg, constant = args[position], CONSTANT_TYPES[kind]
        if (type(arg) is list) != (length is not None):
            return False
        if length:
            if shared is not None and shared != len(arg):
                return False
            shared = len(arg)
        for cell in cast(list, arg) if type(arg) is list else [arg]:
            is_proper_variable = is_variable and type(cell) is Variable and cast(Variable, cell).kind == kind
            if not is_proper_variable and type(cell) is not constant:
                return False
    return True


def mismatch(signature: str, args: list[Expr]) -> str | None:
    """What is wrong with the right number of arguments, if anything."""
    lengths: dict[str, int] = {}
    for position, (parameter, arg) in enumerate(zip(parameters_of(signature), args, strict=True), 1):
        if parameter.length is None or type(arg) is not list:
            if parameter.length is not None or not parameter.accepts(arg):
                return f"argument {position} must be of type {parameter}, not {_described(arg)}"
            continue
        constant = CONSTANT_TYPES[parameter.kind]
        for cell in arg:
            if type(cell) is not constant and not parameter.accepts(cell):
                return f"argument {position} must be of type {parameter}, but holds {_described(cell)}"
        if parameter.length and lengths.setdefault(parameter.length, len(arg)) != len(arg):
            return (
                f"argument {position} has {len(arg)} elements, where {lengths[parameter.length]} are needed"
            )
    return None


def misfit_rows(width: int, cells: list[Expr]) -> str | None:
    return f"{len(cells)} elements do not make rows of {width}" if width < 1 or len(cells) % width else None


def _described(value: Expr) -> str:
    if isinstance(value, list):
        return "an array"
    text = str(value).lower() if isinstance(value, bool) else f"{value!r:.40}"
    return f"the {'var ' * isinstance(value, Variable)}{kind_of(value)} {text}"
