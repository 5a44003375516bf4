"""Restates constraint items with a Boolean, its *guard*, for each turn of a loop and each task of a resource.

MiniZinc would decompose a global under an implication. So guards go as deep as they can, and a resource
gets them as the presences of its tasks.
"""

from __future__ import annotations

from collections.abc import Sequence

from fzn_solver.conflicts.restating import Restating, if_always
from fzn_solver.conflicts.shapes import Leaf, ResourceCall


class Guarding(Restating):
    """The FlatZinc names each guard's leaf by its position in `leaves`."""

    def __init__(self) -> None:
        self.leaves: list[Leaf] = []
        self.divisible: set[Leaf] = set()
        """Those that have a guard only where their parts cannot."""

    def _leaf(self, leaf: Leaf, turn: str, divided: str | None = None, checks: Sequence[str] = ()) -> str:
        guarded = f"(pyfzn_guard({self._number(leaf)}, {turn}) -> ({leaf.text}))"
        if divided is None:
            return guarded
        self.divisible.add(leaf)
        return if_always(checks, divided, guarded)

    def _tasks(self, resource: ResourceCall, turn: str, arrays: Sequence[str]) -> str:
        arguments = [str(self._number(resource.tasks)), turn, *arrays, *filter(None, [resource.capacity])]
        return f"pyfzn_guarded_{resource.kind}({', '.join(arguments)})"

    def _number(self, leaf: Leaf) -> int:
        self.leaves.append(leaf)
        return len(self.leaves) - 1
