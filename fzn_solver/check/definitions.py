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
    """Return the predicate as a function of values. Nothing satisfies an unknown one, which loading refuses."""
    definitions = _PLAIN
    if "float" in name:
        from fzn_solver.check.floats import FLOATS as definitions
    if name in definitions:
        return definitions[name]
    stem, _, form = name.rpartition("_")
    if stem not in definitions or form not in ("reif", "imp"):
        return lambda *args: False
    plain = definitions[stem]
    if form == "reif":
        return lambda *args: plain(*args[:-1]) == args[-1]
    return lambda *args: not args[-1] or plain(*args[:-1])
