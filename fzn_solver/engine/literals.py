"""Views and literals as interpreted code handles them; literal.pxd has the compiled form."""

from typing import TypeAlias

View: TypeAlias = int
Literal: TypeAlias = tuple[View, int]
"""(view, k) says that the view is at least k."""

INFINITY = 2**63 - 1
ZERO: View = 0
TRUE: Literal = (0, 0)
FALSE: Literal = (1, 1)


def minus(view: View) -> View:
    return view ^ 1


def positive(view: View) -> View:
    """The variable's own view, given either of its two."""
    return view & ~1


def negation(literal: Literal) -> Literal:
    return minus(literal[0]), 1 - literal[1]


def holds(literal: Literal, solution: list[int]) -> bool:
    """In a solution, which has a value for each view."""
    view, bound = literal
    return solution[view] >= bound
