"""What `explain` finds, as data and as text."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass

from fzn_solver.flatzinc.names import printable
from fzn_solver.snapshot import Status

WIDTH = 100
MOST_LINES = 12  # of an item's text
LONGEST_ENTRY = 4096  # characters of a path, an expression, a turn or a task
_INDENT = "    "
_ANDS = ("/\\", "\u2227")
_ASSUMED = "Declared domains and definitions are assumed."


@dataclass(frozen=True)
class Part:
    """One turn of the loops around one expression of an item."""

    text: str
    loops: dict[str, str]
    tasks: list[str]  # if it is a resource


@dataclass(frozen=True)
class Culprit:
    file: str
    line: int
    title: str | None
    text: str
    parts: list[Part]  # empty if the item counts as a whole


@dataclass(frozen=True)
class Explanation:
    """Why a model is infeasible, if `status` says that it is. `str` gives the report that the command prints."""

    status: Status
    constraints: list[Culprit]
    is_minimal: bool
    """Whether every constraint was shown to be needed."""
    is_narrowest: bool
    """Whether every part was."""
    is_widened: bool = False
    """Whether parts were found but not confirmed to clash, so that each item counts as a whole."""

    def __str__(self) -> str:
        if self.status == Status.SATISFIED:
            return "The model is satisfiable, so there is nothing to explain."
        if self.status == Status.UNKNOWN:
            return "The search ended before it was known whether the model is satisfiable."
        if not self.constraints:
            return "No constraint item is to blame: the declared domains and definitions alone cannot hold."
        count = len(self.constraints)
        heading = (
            "This constraint cannot hold:" if count == 1 else f"These {count} constraints cannot all hold:"
        )
        return "\n\n".join([heading, *map(_described, self.constraints), self._caveats()])

    def _caveats(self) -> str:
        if self.is_minimal:
            lines = [f"{_ASSUMED} Each constraint is needed for the clash."]
        else:
            lines = [
                f"{_ASSUMED} The set is perhaps not minimal: not every constraint was shown to be needed."
            ]
        if self.is_widened:
            lines.append("The report is widened to whole items: a narrower one could not be confirmed.")
        if self.is_minimal and not self.is_narrowest:
            lines.append("Fewer loop values or tasks than these may be enough to clash.")
        return "\n".join(lines)


def as_json(explanation: Explanation) -> str:
    fields = {**asdict(explanation), "status": explanation.status.name}
    if not explanation.is_widened:
        del fields["is_widened"]
    return json.dumps(fields, indent=2)


def _described(culprit: Culprit) -> str:
    title = "" if culprit.title is None else f' "{printable(culprit.title)}"'
    lines = culprit.text.expandtabs(4).replace("\r", "").split("\n")
    lines = [printable(line, 2 * WIDTH) for line in lines[:MOST_LINES]] + ["..."] * (len(lines) > MOST_LINES)
    by_text: dict[str, list[Part]] = {}
    for part in culprit.parts:
        by_text.setdefault(part.text, []).append(part)
    for text, parts in by_text.items():
        lines += _narrowed(None if _is_all_of(text, culprit.text) else text, parts)
    return "\n".join(
        [f"{printable(culprit.file, LONGEST_ENTRY)}:{culprit.line}:{title}", *(_INDENT + x for x in lines)]
    )


def _is_all_of(text: str, whole: str) -> bool:
    """Return whether the item has no other expression that could be listed, so that this need not be repeated."""
    return not any(mark in whole.replace(text, "", 1) for mark in _ANDS)


def _narrowed(text: str | None, parts: list[Part]) -> list[str]:
    turns = [", ".join(f"{name} = {value}" for name, value in part.loops.items()) for part in parts]
    lines = [] if text is None else [f"> in {printable(' '.join(text.split()), LONGEST_ENTRY)}"]
    for turn, part in zip(turns, parts, strict=True):
        lines += _listed(f"for {turn}, with" if turn else "with", part.tasks, ",")
    whole_turns = [turn for turn, part in zip(turns, parts, strict=True) if turn and not part.tasks]
    return lines + _listed("for", whole_turns, ";")


def _listed(opening: str, entries: list[str], mark: str) -> list[str]:
    """Return the entries on lines that never end within one."""
    lines = [f"> {printable(opening, LONGEST_ENTRY)}"] * bool(entries)
    for number, entry in enumerate(entries, 1):
        if number > 1 and len(lines[-1]) + len(entry) > WIDTH:
            lines.append(">  ")
        lines[-1] += f" {printable(entry, LONGEST_ENTRY)}{mark * (number < len(entries))}"
    return lines
