"""Lists the tasks that a chart may show, and tells which of the model's variables each one stands for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, Model, Variable
from fzn_solver.flatzinc.names import Name, Names
from fzn_solver.flatzinc.shifts import Shifts
from fzn_solver.flatzinc.starts import START_ARGUMENTS, starts_of
from fzn_solver.structure.schedule import Cell, Packing, Resource, Role, Schedule, Task, Use


class FixedStart(NamedTuple):
    start: int
    length: Cell | None
    twin: int  # tells apart tasks that are fixed to the same times


Key = Variable | Name | FixedStart
"""The same for one task on different resources and in different modes: its start, or else its name."""


class Entry(NamedTuple):
    key: Key
    use: Use


def drawn_resources(schedule: Schedule) -> list[Resource]:
    return [resource for resource in schedule.resources if resource.role != Role.IMPLIED]


class Roster:
    def __init__(self, model: Model, schedule: Schedule, names: Names) -> None:
        self._model = model
        self._schedule = schedule
        self._names = names
        self._starts: dict[Constraint, list[Expr]] = {}
        # By their place in the text, since a model with floats is described by copies of its constraints.
        self._fixed = {
            c.offset: own for c, own in (_in_whole_arrays(model, names) | names.fixed_starts).items()
        }

    def names_of(self, key: Key) -> list[Name]:
        if isinstance(key, Variable):
            return self._names.variables.get(key, [])
        return [key] if isinstance(key, Name) else []

    def on(self, resource: Resource) -> list[Entry]:
        return self._entries(resource.uses, resource.sources[0], resource.positions)

    def wholes(self) -> Iterator[Entry]:
        """Yield the tasks of `alternative`, and those of `span` with their parts."""
        for task in self._schedule.tasks:
            if task.source:
                yield from self._entries([Use(task)], task.source, [0])
        for whole, parts, source in self._schedule.spans:
            yield from self._entries([Use(task) for task in (whole, *parts)], source, range(1 + len(parts)))

    def undescribed(self) -> Iterator[Entry]:
        """Yield the tasks of `stock` and `calendar`, for which the description has no uses."""
        for source in self._model.constraints:
            if source.name == "pyfzn_stock":
                presences, starts, lengths = source.args[:3]
                uses = [Use(Task(*cells)) for cells in zip(starts, lengths, presences, strict=True)]
                yield from self._entries(uses, source, range(len(uses)))
            elif source.name == "pyfzn_calendar":
                presence, start, _, elapsed = source.args[:4]
                yield from self._entries([Use(Task(start, elapsed, presence))], source, [0])

    def boxes(self, packing: Packing) -> list[Key]:
        """Return a key for each box: that of its first coordinate with a name, or else that is a variable."""
        keys: list[Key] = []
        for position, box in enumerate(packing.boxes):
            places = range(position, len(box.origin) * len(packing.boxes), len(packing.boxes))
            own = [
                self._name_of(cell, True) or self._stated(packing.source, k)
                for cell, k in zip(box.origin, places, strict=True)
            ]
            own += [cell for cell in box.origin if isinstance(cell, Variable)]
            keys.append(next(filter(None, own), FixedStart(0, None, position)))
        return keys

    def _entries(self, uses: Sequence[Use], source: Constraint, positions: Sequence[int]) -> list[Entry]:
        entries = []
        seen: Counter[Hashable] = Counter()
        for k, use in enumerate(uses):
            start = use.task.start
            key = self._key_of(use, self._stated(source, positions[k]) if positions else None)
            if key is None:
                key = (
                    start
                    if isinstance(start, Variable)
                    else FixedStart(start, use.task.length, seen[use[:2]])
                )
                seen[use[:2]] += 1
            entries.append(Entry(key, use))
        return entries

    def _key_of(self, use: Use, stated: Key | None) -> Key | None:
        """Return a key with a name: what the global was given, or else the start in the description."""
        task = use.task
        if task.source:  # an option goes by the name of its `alternative`
            return self._stated(task.source, 0) or self._name_of(task.start, task.presence) or stated
        if stated and use.interval().presence is True:
            return stated
        # An optional copy of a start, in an array of its own, goes by the name of the original.
        described = self._name_of(task.start, task.presence)
        if stated and described and self.names_of(stated)[0].array == self.names_of(described)[0].array:
            return stated
        return described or stated

    def _stated(self, source: Constraint, position: int) -> Key | None:
        """Return the key for one of a global's starts, if that has a name of its own."""
        if source not in self._starts:
            self._starts[source] = starts_of(source)
        if not self._starts[source]:
            return None
        start = self._starts[source][position]
        if isinstance(start, Variable) and start in self._names.variables:
            return start
        return self._fixed.get(source.offset, {}).get(position)

    def _name_of(self, start: Cell, presence: Cell) -> Key | None:
        if not isinstance(start, Variable):
            return None
        if start in self._names.variables:
            return start
        if (shift := self._shifts.behind(start, presence)) is None:
            return None
        (variable, offset), (name, *others) = shift, self._names.variables[shift[0]]
        if offset == 0:
            return variable
        return None if others else name._replace(offset=offset)

    @cached_property
    def _shifts(self) -> Shifts:
        return Shifts(self._model, self._names.variables, self._schedule.shifts)


def _in_whole_arrays(model: Model, names: Names) -> dict[Constraint, dict[int, Name]]:
    """Return what FlatZinc alone tells of fixed starts: where each global with that number takes a whole array."""
    arrays: dict[tuple[Expr, ...], list[list[Name]]] = {}
    for cells in names.arrays.values():
        if any(isinstance(cell, Variable) for _, cell in cells):
            arrays.setdefault(tuple(cell for _, cell in cells), []).append([name for name, _ in cells])
    found: dict[Constraint, dict[int, Name]] = {}
    doubted: set[int] = set()
    for source in (source for source in model.constraints if source.name in START_ARGUMENTS):
        starts = starts_of(source)
        fixed = {k: start for k, start in enumerate(starts) if isinstance(start, int)}
        if len(wholes := arrays.get(tuple(starts), [])) == 1:
            found[source] = {k: wholes[0][k] for k in fixed}
        else:
            doubted.update(fixed.values())
    return {
        source: {k: name for k, name in own.items() if names.cells[name] not in doubted}
        for source, own in found.items()
    }
