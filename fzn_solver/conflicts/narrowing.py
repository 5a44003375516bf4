"""Narrows items that clash to the loop values and tasks that do, by cores over their guards."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from fzn_solver.conflicts.explanation import Part
from fzn_solver.conflicts.guards import Guarding
from fzn_solver.conflicts.shapes import Leaf
from fzn_solver.conflicts.sources import Item
from fzn_solver.flatzinc.model import Expr, Model, Variable
from fzn_solver.flatzinc.names import unescaped
from fzn_solver.floats.scaling import Scaled
from fzn_solver.minizinc.compiler import readable
from fzn_solver.minizinc.names import read_names
from fzn_solver.polling import polled
from fzn_solver.solving.cores import CoreFinder

_MARKERS = ("pyfzn_part", "pyfzn_name", "pyfzn_member")


class _Marker(NamedTuple):
    """The arguments of `pyfzn_part`."""

    guard: Expr
    leaf: int
    turn: str
    task: int
    start: Expr


class Narrowing:
    """The search for few parts in a model that was compiled with guards. What it finds has yet to be confirmed."""

    def __init__(self, model: Model, guarding: Guarding) -> None:
        self._guarding = guarding
        self._names = read_names(model)
        self._markers = [_Marker(*c.args) for c in polled(model.constraints) if c.name == "pyfzn_part"]
        self._markers.sort(key=lambda marker: marker.leaf)
        self.task_names = self._name_tasks()
        """The name of every task, in order, for each resource and turn."""
        # MiniZinc may refute a part by itself.
        self._markers = [marker for marker in self._markers if marker.guard is False][:1] or self._markers
        model = model.but(constraints=[c for c in model.constraints if c.name not in _MARKERS])
        guards = dict.fromkeys(m.guard for m in self._markers if isinstance(m.guard, Variable))
        self.finder = CoreFinder(
            Scaled(model).model if model.has_floats else model, list(guards), guards=True
        )

    def parts(self) -> dict[Item, list[Part]]:
        """Return the parts of each item, as far as the finder has got."""
        places: dict[tuple[Leaf, str], set[int]] = {}
        for marker in self._in_core():
            places.setdefault(self._instance(marker), set()).add(marker.task)
        parts: dict[Item, list[Part]] = {}
        for (leaf, turn), own in places.items():
            loops = dict(zip(map(readable, leaf.loops), turn.split("\n")[:-1], strict=True))
            tasks = [self.task_names[leaf, turn][place - 1] for place in sorted(own)] if leaf.starts else []
            parts.setdefault(leaf.item, []).append(Part(readable(leaf.text), loops, tasks))
        return parts

    def is_narrowest(self) -> bool:
        """Return whether each part is needed, and none has parts of its own."""
        leaves = (self._guarding.leaves[marker.leaf] for marker in self._in_core())
        return self.finder.is_minimal() and self._guarding.divisible.isdisjoint(leaves)

    def _in_core(self) -> list[_Marker]:
        core = set(self.finder.core)
        return [m for m in self._markers if m.guard in core or not isinstance(m.guard, Variable)]

    def _instance(self, marker: _Marker) -> tuple[Leaf, str]:
        return self._guarding.leaves[marker.leaf], unescaped(marker.turn)

    def _name_tasks(self) -> dict[tuple[Leaf, str], list[str]]:
        starts: dict[tuple[Leaf, str], dict[int, Expr]] = {}
        for marker in polled(marker for marker in self._markers if marker.task):
            starts.setdefault(self._instance(marker), {})[marker.task] = marker.start
        return {
            (leaf, turn): self._named([own.get(k + 1) for k in range(max(own))], leaf.starts or "")
            for (leaf, turn), own in polled(starts.items())
        }

    def _named(self, starts: list[Expr], argument: str) -> list[str]:
        """Return a name for each task that no other has: its start variable's, or else its position.

        Indices alone will do where they are words, and all of one array.
        """
        array = self._names.arrays.get(argument, [])
        candidates = [
            [name for name, cell in array[k : k + 1] if cell == start] or self._names.variables.get(start, [])
            for k, start in enumerate(starts)
        ]
        uses = Counter(name for own in candidates for name in own)
        names = [own[0] if len(own) == 1 and uses[own[0]] == 1 else None for own in candidates]
        known = [name for name in names if name]
        are_words = all(len(name.indices) == 1 and name.indices[0].isidentifier() for name in known)
        is_short = are_words and len({name.array for name in known}) == 1
        return [
            f"task {place}" if not name else name.indices[0] if is_short else str(name)
            for place, name in enumerate(names, 1)
        ]
