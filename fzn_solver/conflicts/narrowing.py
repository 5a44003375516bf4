"""Narrows items that clash to the loop values and tasks that do, by cores over their guards."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.conflicts.explanation import Part
from fzn_solver.conflicts.guards import Leaf
from fzn_solver.conflicts.sources import Item
from fzn_solver.flatzinc.model import Expr, Model, Variable
from fzn_solver.flatzinc.names import unescaped
from fzn_solver.floats.scaling import Scaled
from fzn_solver.minizinc.names import read_names
from fzn_solver.solving.cores import CoreFinder

_MARKERS = ("pyfzn_part", "pyfzn_name", "pyfzn_member")


class _Marker(NamedTuple):
    guard: Expr
    leaf: int
    loops: str
    task: int
    start: Expr


class Narrowing:
    """Of a model that was compiled with guards on these leaves, and with its names."""

    def __init__(self, model: Model, leaves: Sequence[Leaf]) -> None:
        self._leaves = leaves
        self._names = read_names(model)
        self._markers = [_Marker(*c.args) for c in model.constraints if c.name == "pyfzn_part"]
        # MiniZinc may refute a part by itself.
        self._markers = [marker for marker in self._markers if marker.guard is False][:1] or self._markers
        model = model.but(constraints=[c for c in model.constraints if c.name not in _MARKERS])
        guards = dict.fromkeys(m.guard for m in self._markers if isinstance(m.guard, Variable))
        self.finder = CoreFinder(
            Scaled(model).model if model.has_floats else model, list(guards), guards=True
        )

    def parts(self) -> dict[Item, list[Part]]:
        """As far as the finder has got."""
        core = set(self.finder.core)
        turns: dict[tuple[int, str], list[_Marker]] = {}
        for marker in sorted(self._markers, key=lambda marker: marker.leaf):
            if marker.guard in core or not isinstance(marker.guard, Variable):
                turns.setdefault((marker.leaf, marker.loops), []).append(marker)
        parts: dict[Item, list[Part]] = {}
        for (number, values), markers in turns.items():
            leaf = self._leaves[number]
            loops = {
                x: value for x, value in zip(leaf.loops, unescaped(values).split("\n"), strict=False) if value
            }
            tasks = self._tasks(leaf.starts, markers) if leaf.starts else []
            parts.setdefault(leaf.item, []).append(Part(leaf.text, loops, tasks))
        return parts

    def _tasks(self, starts: str, markers: list[_Marker]) -> list[str]:
        """By the names of their starts, or by the indices alone where those are words and tell them apart."""
        array = self._names.arrays.get(starts, [])
        names = [
            [name for name, cell in array[marker.task - 1 : marker.task] if cell == marker.start]
            or self._names.variables.get(marker.start, [])
            for marker in markers
        ]
        certain = [own[0] for own in names if len(own) == 1]
        are_words = all(len(name.indices) == 1 and name.indices[0].isidentifier() for name in certain)
        is_short = are_words and len({name.array for name in certain}) == 1
        return [
            (own[0].indices[0] if is_short else str(own[0])) if len(own) == 1 else f"task {marker.task}"
            for marker, own in zip(markers, names, strict=True)
        ]
