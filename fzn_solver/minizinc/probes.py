"""Writes a *probe*: a copy of one of the model's constraints, in which new variables stand in for an array."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from fzn_solver.minizinc.declarations import Component, quoted
from fzn_solver.minizinc.paths import Frame, own_frames

# A stand-in can take its original's value, so a probe is never infeasible, and one more, so it is not fixed.
STAND_INS = """predicate pyfzn_stand_in(string: pattern, string: indices, var int: x);
function var int: pyfzn_freed(int: probe, string: pattern, string: indices, var int: x) =
  let { var if has_bounds(x) then lb(x)..ub(x) + 1 else -infinity..infinity endif: stand_in;
        constraint pyfzn_stand_in(pattern, indices, stand_in) }
  in stand_in;
function var opt int: pyfzn_freed_opt(int: probe, string: pattern, string: indices, var opt int: x) =
  if pyfzn_is_absent(x) then x
  else let { var int: stand_in = pyfzn_freed(probe, pattern, indices, deopt(x)) }
       in if occurs(x) then stand_in else <> endif
  endif;
"""
_CONJUNCTION = "bin|'/\\'"
_CONSTRAINT_KINDS = ("ca", "l", "ite", "bin")  # a call, let, if or operator, and so no declaration


class UserPredicate(NamedTuple):
    """One of the model's own, which may speak of the starts without being given them."""

    name: str
    parameters: str  # with their parentheses
    body: str


class Probe(NamedTuple):
    item: Frame
    predicates: list[UserPredicate]  # through which the item reaches its scheduling constraints
    declaration: Component
    starts: Component  # within the declaration

    def text(self, number: int) -> str:
        """Return MiniZinc that begins with the constraint. The number keeps its names apart from others'."""
        copy = f"pyfzn_copy{number}"
        hiding = f"let {{ any: {self.declaration.expression} = {copy} }} in "

        def calling_copies(text: str) -> str:
            for predicate in self.predicates:
                text = re.sub(rf"\b{predicate.name}(?=\s*\()", f"{copy}_{predicate.name}", text)
            return f"(\n{text}\n);\n"

        items = [f"constraint {hiding}{calling_copies(self.item.text())}"]
        for name, parameters, body in self.predicates:
            is_hidden = re.search(rf":\s*'?{re.escape(self.declaration.pattern)}\b", parameters)
            items.append(
                f"predicate {copy}_{name}{parameters} = {'' if is_hidden else hiding}{calling_copies(body)}"
            )
        function = "pyfzn_freed_opt" if self.starts.type.get("optional") else "pyfzn_freed"
        arguments = (
            str(number),
            quoted(self.starts.pattern),
            self.starts.shown_indices(),
            self.starts.expression,
        )
        freed = self.declaration.with_replaced(self.starts, f"{function}({', '.join(arguments)})")
        return "".join([*items, f"any: {copy} = {freed};\n"])


def item_of(path: str) -> Frame | None:
    """Return the constraint item that a path begins with, or its conjunct, since another may fix the starts."""
    frame = next((frame for frame in own_frames(path) if frame.kind != _CONJUNCTION), None)
    return frame if frame and frame.kind.split("|")[0] in _CONSTRAINT_KINDS else None


def predicates_on(paths: Iterable[str]) -> list[UserPredicate]:
    """Return the model's own predicates that these paths go through."""
    bodies = {
        inner: re.split(r"[|@]", call.kind)[-1]
        for path in paths
        for call, inner in pairwise(own_frames(path))
        if call.kind.startswith("ca|") and not call.contains(inner)
    }
    predicates = []
    for body, name in bodies.items():
        heading = rf"\bpredicate\s+{re.escape(name)}\s*(\([^;]*\))[^;()=]*=(?:[\s(]|%[^\n]*\n)*\Z"
        if found := re.search(heading, body.text_before()):
            predicates.append(UserPredicate(name, found[1], body.text()))
    return predicates
