"""Keeps a model's random data the same in every compilation.

One seed is not enough. MiniZinc draws a parameter when it is first used, so leaving out an item would hand
the same numbers to other parameters.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from fzn_solver.conflicts.sources import Item, Sources
from fzn_solver.conflicts.tokens import Token, calls_in, split, tokens_of, words_of

_RANDOM_FUNCTIONS = frozenset(
    {"bernoulli", "binomial", "cauchy", "chisquared", "discrete_distribution", "exponential", "fdistribution"}
    | {"gamma", "lognormal", "normal", "poisson", "tdistribution", "uniform", "weibull"}
)
_NEVER_COMPILED = {"output", "output_only", "type", "annotation"}


class Draws:
    """Where the model and the texts of its `data` draw random numbers."""

    def __init__(self, sources: Sources, data: Iterable[str]) -> None:
        functions = _drawing_functions(sources.defined)
        constraints = (item for item in sources.items if not item.is_solve())
        self.items: list[Item] = [item for item in constraints if calls_in(item.expression) & functions]
        """To leave out one of these, or a part of one, would shift the other draws."""
        statements = list(sources.declarations)
        for text in data:
            if any(name in text for name in functions):  # data can be large, and seldom draws
                statements += split(tokens_of(text), ";")
        self._names = [name for own in statements if calls_in(own) & functions and (name := _declared(own))]

    def prelude(self) -> str:
        """Return a model to compile before all others, which uses each random declaration in a fixed order."""
        return "".join(f"constraint string_length(show({name})) >= 0;\n" for name in self._names)


def _drawing_functions(defined: Mapping[str, set[str]]) -> set[str]:
    drawing = set(_RANDOM_FUNCTIONS.difference(defined))
    while more := {name for name, calls in defined.items() if calls & drawing} - drawing:
        drawing |= more
    return drawing


def _declared(statement: Sequence[Token]) -> str | None:
    """Return the name that a statement declares or assigns to, if the FlatZinc can depend on it."""
    head = words_of(split(statement, "=")[0])
    if not _NEVER_COMPILED.isdisjoint(head):
        return None
    return head[head.index(":") + 1] if ":" in head else head[head[0] == "enum"]
