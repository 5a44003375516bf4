"""Chooses what to call each task and resource, and which tasks share a colour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from fzn_solver.flatzinc.model import Model, Variable
from fzn_solver.flatzinc.names import Name, Names, printable, title_of
from fzn_solver.report.chart.panels import PALETTE
from fzn_solver.structure.cliques import components
from fzn_solver.structure.schedule import Box, Cell, Packing, Resource, Role, Schedule, Use

LONGEST_LABEL = 40
MOST_SOURCES_READ = 50


class FixedStart(NamedTuple):
    start: int
    length: Cell | None
    twin: int  # tells apart tasks that are fixed to the same times


Key = Variable | FixedStart
"""The same for one task on different resources and in different modes: its start, where that tells."""


def drawn_resources(schedule: Schedule) -> list[Resource]:
    return [resource for resource in schedule.resources if resource.role != Role.IMPLIED]


def keys_of(uses: Iterable[Use]) -> list[Key]:
    keys: list[Key] = []
    seen: Counter[Hashable] = Counter()
    for use in uses:
        start = use.task.start
        keys.append(
            start if isinstance(start, Variable) else FixedStart(start, use.task.length, seen[use[:2]])
        )
        seen[use[:2]] += 1
    return keys


def key_of_box(box: Box, position: int) -> Key:
    """A box goes by the name of its first coordinate that is a variable."""
    return next((cell for cell in box.origin if isinstance(cell, Variable)), FixedStart(0, None, position))


class Labels:
    def __init__(self, model: Model, schedule: Schedule, names: Names) -> None:
        self._model = model
        self._names = names
        keys = [key for resource in drawn_resources(schedule) for key in keys_of(resource.uses)]
        keys += keys_of(Use(task) for task in schedule.tasks if task.source)
        keys += [key for whole, parts in schedule.spans for key in keys_of(map(Use, (whole, *parts)))]
        keys += [key_of_box(box, k) for packing in schedule.packings for k, box in enumerate(packing.boxes)]
        order = sorted(dict.fromkeys(keys), key=lambda key: key.index if isinstance(key, Variable) else -1)
        self._named = {
            key: names.variables[key] for key in order if isinstance(key, Variable) and key in names.variables
        }
        self._named_fixed = _fixed_cells(drawn_resources(schedule), names)
        self._numbers = {key: number for number, key in enumerate(order, 1)}
        self._families = self._by_first_index() or _chains(schedule, order)
        self._colours: dict[Hashable, int] = {}
        for key in sorted(order, key=self.is_fixed):
            self._colours.setdefault(self._families.get(key, key), len(self._colours))

    def _by_first_index(self) -> dict[Hashable, Hashable]:
        """The rows of a matrix are usually jobs."""
        names = {key: own[0] for key in self._numbers if (own := self._names_of(key))}
        return {key: (name.array, name.indices[0]) for key, name in names.items() if len(name.indices) > 1}

    def _names_of(self, key: Key) -> list[Name]:
        return self._named.get(key, []) if isinstance(key, Variable) else self._named_fixed.get(key.start, [])

    def is_fixed(self, key: Key) -> bool:
        """Whether it is only two numbers in the model, as a maintenance is."""
        return isinstance(key, FixedStart) and isinstance(key.length, int) and not self._names_of(key)

    def rank(self, key: Key) -> int:
        return self._numbers[key]

    def full(self, key: Key) -> str:
        return printable(_joined(self._names_of(key)) or f"task {self.rank(key)}")

    def option(self, use: Use) -> str | None:
        """An option's own name."""
        start = use.interval().start
        names = self._names.variables.get(start) if isinstance(start, Variable) else None
        return printable(_joined(names)) if names and start is not use.task.start else None

    def common_array(self, keys: Iterable[Key]) -> str | None:
        """If all the named tasks are cells of one array, their indices are label enough."""
        arrays = {
            names[0].array if names[0].indices else None for names in map(self._names_of, keys) if names
        }
        return arrays.pop() if len(arrays) == 1 else None

    def short(self, key: Key, array: str | None) -> str:
        """Cells of other arrays are left to the details, since the title says whose indices these are."""
        names = self._names_of(key)
        indices = [",".join(name.indices) for name in names if name.array == array]
        return printable(_joined(indices or names), LONGEST_LABEL) or f"#{self.rank(key)}"

    def colour(self, key: Key) -> str:
        return PALETTE[self._colours[self._families.get(key, key)] % len(PALETTE)]

    def titles(self, items: Sequence[Resource | Packing]) -> list[str]:
        """Each one's title in the model and the state of its loops, or else its kind. Equal titles get numbers."""
        places = [self._places(item) for item in items]
        # The pairs of one machine can agree on a loop's state by chance; those of all machines hardly do.
        is_chance = any(_is_spelt_out(item) and not own for item, own in zip(items, places, strict=True))
        titles = []
        for item, own in zip(items, places, strict=True):
            parts = [*([] if is_chance and _is_spelt_out(item) else own), *self._machine(item)]
            titles.append(printable(", ".join(dict.fromkeys(parts)), LONGEST_LABEL) or item.name)
        counts, seen = Counter(titles), Counter[str]()
        for position, title in enumerate(titles):
            seen[title] += 1
            titles[position] += f" #{seen[title]}" * (counts[title] > 1)
        return titles

    def _places(self, item: Resource | Packing) -> list[str]:
        sources = item.sources if isinstance(item, Resource) else [item.source]
        sample = [*sources[:: len(sources) // MOST_SOURCES_READ + 1], sources[-1]]
        first, *others = ([title_of(self._model, c), *self._names.places.get(c, [])] for c in sample)
        return [place for place in first if place and all(place in own for own in others)]

    def _machine(self, item: Resource | Packing) -> list[str]:
        """A choice that recovery has found is sure to number the machines only if the author named it."""
        if not isinstance(item, Resource) or item.chosen_by is None:
            return []
        variable, value = item.chosen_by
        if _is_spelt_out(item) and variable not in self._names.variables:
            return []
        members = self._names.values.get(variable, {}) if isinstance(variable, Variable) else {}
        return [members.get(value, f"machine {value}")]


def _joined(names: Iterable[object]) -> str:
    """Of equal starts, it is not known which one a task stands for."""
    return " = ".join(map(str, names))


def _is_spelt_out(item: Resource | Packing) -> bool:
    return isinstance(item, Resource) and "fzn_" not in item.sources[0].name


def with_array(title: str, array: str | None) -> str:
    return title if array is None else f"{title}, labelled with the indices of {printable(array)}"


def _fixed_cells(resources: list[Resource], names: Names) -> dict[int, list[Name]]:
    """A fixed start is only a number. It is an array's cell if each resource that has it takes that whole array."""
    arrays = {tuple(cell for _, cell in cells): cells for cells in names.arrays.values()}
    guesses: dict[int, set[Name | None]] = {}
    for resource in resources:
        starts = [use.task.start for use in resource.uses]
        fixed = [start for start in starts if isinstance(start, int)]
        lists = [arg for arg in resource.sources[0].args if fixed and isinstance(arg, list)]
        whole = next(
            (arrays[tuple(arg)] for arg in lists if tuple(arg) in arrays and {*starts} <= {*arg}), []
        )
        for start in fixed:
            own = [name for name, cell in whole if cell == start and len(fixed) < len(starts)]
            guesses.setdefault(start, set()).add(own[0] if len(own) == 1 else None)
    return {start: [name] for start, own in guesses.items() if len(own) == 1 for name in own if name}


def _chains(schedule: Schedule, tasks: list[Key]) -> dict[Hashable, Hashable]:
    """For each task, a leader of those that precedences join it to. Empty if that is one task for most."""
    known = set(tasks)
    links: list[tuple[Key, Key]] = [(a, b) for a, b, _ in schedule.precedences if a in known and b in known]
    chains = components(tasks, links)
    return (
        {task: chain[0] for chain in chains for task in chain}
        if 2 * max(map(len, chains), default=0) <= len(tasks)
        else {}
    )
