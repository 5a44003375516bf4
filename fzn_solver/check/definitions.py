"""Looks up what a predicate means, reified and half-reified forms included."""

from __future__ import annotations

from functools import cache

from fzn_solver.check.apartness import APARTNESS
from fzn_solver.check.builtins import BUILTINS, Definition
from fzn_solver.check.combinatorial import COMBINATORIAL
from fzn_solver.check.plants import PLANTS
from fzn_solver.check.scheduling import SCHEDULING

_PLAIN = BUILTINS | SCHEDULING | APARTNESS | COMBINATORIAL | PLANTS


@cache
def definition_of(name: str) -> Definition:
    definitions = _PLAIN
    if "float" in name:
        from fzn_solver.check.floats import FLOATS as definitions
    if name in definitions:
        return definitions[name]
    stem, _, form = name.rpartition("_")
    plain = definitions[stem]
    if form == "reif":
        return lambda *args: plain(*args[:-1]) == args[-1]
    if form == "imp":
        return lambda *args: not args[-1] or plain(*args[:-1])
    raise KeyError(name)
