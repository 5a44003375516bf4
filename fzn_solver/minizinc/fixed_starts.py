"""Finds out which of the model's variables a scheduling constraint was given, where FlatZinc has only a number.

MiniZinc writes a start that the data fixes just as it writes a maintenance's time, and several tasks may start
then. So a probe repeats the model's constraint with new variables, the stand-ins, for the array of starts.
Where a stand-in arrives in the probe, its original arrived in the model.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from fzn_solver.flatzinc.model import Constraint, Expr, Model, Variable
from fzn_solver.flatzinc.names import Name, Names
from fzn_solver.flatzinc.shifts import Shifts
from fzn_solver.flatzinc.starts import START_ARGUMENTS, presences_of, starts_of
from fzn_solver.minizinc.compiler import Compiler
from fzn_solver.minizinc.declarations import PREAMBLE, Component, Type, stated_name
from fzn_solver.minizinc.paths import Frame, compile_with_paths, own_frames
from fzn_solver.minizinc.probes import STAND_INS, Probe, item_of, predicates_on

Paths = dict[Constraint, str]


def name_fixed_starts(
    compiler: Compiler, inputs: Sequence[object], types: dict[str, Type], names: Names, paths: Paths
) -> None:
    """Fill in `names.fixed_starts`. The model is compiled again only if a fixed start may be a variable's."""
    items: dict[Frame, Paths] = defaultdict(dict)
    for constraint, path in paths.items():
        if constraint.name in START_ARGUMENTS and (item := item_of(path)):
            items[item][constraint] = path
    text, probes = PREAMBLE + STAND_INS, dict[int, Probe]()
    for number, probe in enumerate(_probes(items, types, names)):
        probes[text.count("\n") + 1] = probe
        text += probe.text(number)
    if not probes:
        return
    file = compiler.folder / "probes.mzn"
    file.write_text(text, "utf-8")
    probed, probed_paths = compile_with_paths(compiler, [*inputs, file])
    repeats: dict[int, Paths] = defaultdict(dict)  # by the probe's line
    for constraint, path in probed_paths.items():
        outermost = next(own_frames(path), None) if constraint.name in START_ARGUMENTS else None
        if outermost and outermost.file.endswith(f"{compiler.folder.name}/{file.name}"):
            repeats[outermost.line][constraint] = path
    reader = _ProbeReader(probed, names)
    for line, probe in probes.items():
        theirs = _by_loops(repeats[line])
        for state, originals in _by_loops(items[probe.item]).items():
            if len(originals) == len(theirs[state]):
                for original, repeat in zip(originals, theirs[state], strict=True):
                    reader.compare(original, repeat)


def _probes(items: dict[Frame, Paths], types: dict[str, Type], names: Names) -> Iterator[Probe]:
    """Yield a probe for each item with a fixed start, and each array with a fixed variable that it mentions."""
    arrays = {name.array for name, cell in names.cells.items() if isinstance(cell, int)}
    for item, paths in items.items():
        tasks = (task for c in paths for task in zip(starts_of(c), presences_of(c), strict=True))
        if any(_is_fixed(start, presence, names) for start, presence in tasks):
            predicates = predicates_on(paths.values())
            text = item.text() + "".join(predicate.body for predicate in predicates)
            for whole in (Component.whole(name, kind) for name, kind in types.items() if name in text):
                yield from (
                    Probe(item, predicates, whole, x) for x in whole.integers() if x.array() in arrays
                )


def _is_fixed(start: Expr, presence: Expr, names: Names) -> bool:
    """Return whether a task that may be present has only one time. An optional start also has 0, for absent."""
    if not isinstance(start, Variable):
        return presence is not False
    if start in names.variables or presence is True or start.domain is None:
        return False
    return start.domain.size() <= 2


def _by_loops(paths: Paths) -> dict[Hashable, list[Constraint]]:
    """Group the constraints by the state of the loops that made them, and their number of tasks."""
    groups: dict[Hashable, list[Constraint]] = defaultdict(list)
    for constraint, path in paths.items():
        bindings = filter(None, map(Frame.binding, own_frames(path)))
        groups[len(starts_of(constraint)), *bindings].append(constraint)
    return groups


class _ProbeReader:
    """Reads the names of fixed starts off the FlatZinc of the probes."""

    def __init__(self, probed: Model, names: Names) -> None:
        self._names = names
        self._stand_ins: dict[Variable, list[Name]] = {}
        for constraint in probed.constraints:
            if constraint.name == "pyfzn_stand_in" and isinstance(constraint.args[2], Variable):
                self._stand_ins.setdefault(constraint.args[2], []).append(stated_name(*constraint.args[:2]))
        self._shifts = Shifts(probed, self._stand_ins, {})

    def compare(self, original: Constraint, repeat: Constraint) -> None:
        """Note the names of the fixed starts, unless the probe turns out to have other tasks than the model."""
        found = {}
        tasks = zip(starts_of(original), starts_of(repeat), presences_of(repeat), strict=True)
        for position, (ours, theirs, presence) in enumerate(tasks):
            if isinstance(theirs, int) and theirs != ours:
                return
            if presence is False or (origin := self._origin(theirs, presence)) is None:
                continue
            name, offset = origin
            cell = self._names.cells.get(name)
            if isinstance(cell, int):
                if not _may_be(ours, cell + offset):
                    return
                found[position] = name._replace(offset=offset)
            elif isinstance(ours, int):
                return
        self._names.fixed_starts.setdefault(original, {}).update(found)

    def _origin(self, start: Expr, presence: Expr) -> tuple[Name, int] | None:
        """Return the name of the one stand-in that a start follows, and what it adds to that."""
        if not isinstance(start, Variable):
            return None
        shift = (start, 0) if start in self._stand_ins else self._shifts.behind(start, presence)
        if shift is None or len(self._stand_ins[shift[0]]) > 1:
            return None
        return self._stand_ins[shift[0]][0], shift[1]


def _may_be(start: Expr, time: int) -> bool:
    if isinstance(start, Variable):
        return start.domain is None or time in start.domain
    return bool(start == time)
