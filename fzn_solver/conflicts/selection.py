"""Restates a constraint item with only the loop values and tasks that a report lists. The others are not compiled."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress

from fzn_solver.conflicts.explanation import Part
from fzn_solver.conflicts.restating import Restating, if_always
from fzn_solver.conflicts.shapes import Leaf, ResourceCall
from fzn_solver.conflicts.strings import quoted
from fzn_solver.minizinc.compiler import readable


class Selecting(Restating):
    """Picks turns by the text and the loop values of the `parts`, and tasks by their names.

    `task_names` has the name of every task, in order, for each leaf and turn.
    """

    def __init__(self, parts: Sequence[Part], task_names: Mapping[tuple[Leaf, str], Sequence[str]]) -> None:
        self._parts = parts
        self._task_names = task_names

    def _listed(self, leaf: Leaf) -> dict[str, Part]:
        """Return the leaf's parts by their turns."""
        wanted = readable(leaf.text), list(map(readable, leaf.loops)), leaf.starts is not None
        return {
            "".join(f"{value}\n" for value in part.loops.values()): part
            for part in self._parts
            if (part.text, list(part.loops), bool(part.tasks)) == wanted
        }

    def _leaf(self, leaf: Leaf, turn: str, divided: str | None = None, checks: Sequence[str] = ()) -> str:
        otherwise = "true" if divided is None else if_always(checks, divided, "true")
        is_listed = _look_up(turn, dict.fromkeys(self._listed(leaf), "true"), "false")
        return f"if {is_listed} then ({leaf.text}) else {otherwise} endif"

    def _tasks(self, resource: ResourceCall, turn: str, arrays: Sequence[str]) -> str:
        places = {}
        for values, part in self._listed(resource.tasks).items():
            names, listed = self._task_names.get((resource.tasks, values), []), set(part.tasks)
            kept = [place for place, name in enumerate(names, 1) if name in listed]
            # A model can ask for bounds, and so have other tasks now that items are left out.
            places[values] = f"if length({arrays[0]}) = {len(names)} then {kept} else [] endif"
        arguments = [f"[{array}[pyfzn_task] | pyfzn_task in pyfzn_kept]" for array in arrays]
        call = f"{resource.predicate}({', '.join([*arguments, *filter(None, [resource.capacity])])})"
        return (
            f"let {{ array [int] of int: pyfzn_kept = {_look_up(turn, places, '[]')} }} in "
            f"if length(pyfzn_kept) > 0 then {call} else true endif"
        )


def _look_up(string: str, table: Mapping[str, str], default: str) -> str:
    """Return an expression for the table's entry under a MiniZinc string. It is a binary search, as loops are long."""
    entries = {key.encode(): value for key, value in table.items()}
    for key, value in table.items():
        with suppress(UnicodeEncodeError):  # the model may be in Latin-1, and the report is not
            entries.setdefault(key.encode("latin-1"), value)

    def search(keys: list[bytes]) -> str:
        middle = len(keys) // 2
        pivot = quoted(keys[middle].decode(errors="surrogateescape"))
        if middle == 0:
            return f"if {string} = {pivot} then {entries[keys[0]]} else {default} endif"
        return f"if {string} < {pivot} then {search(keys[:middle])} else {search(keys[middle:])} endif"

    return search(sorted(entries)) if entries else default
