"""Chooses what to call each task and resource, and which tasks share a colour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from fzn_solver.flatzinc.model import Model, Variable
from fzn_solver.flatzinc.names import Name, Names, printable, title_of
from fzn_solver.report.chart.lanes import is_spelt_out
from fzn_solver.report.chart.panels import PALETTE
from fzn_solver.report.chart.roster import Entry, FixedStart, Key, Roster, drawn_resources
from fzn_solver.structure.cliques import components
from fzn_solver.structure.schedule import Packing, Resource, Schedule, Use

LONGEST_LABEL = 40
MOST_SOURCES_READ = 50


class Labels:
    def __init__(self, model: Model, schedule: Schedule, names: Names) -> None:
        self._model = model
        self.names = names
        self.roster = roster = Roster(model, schedule, names)
        self._names_of = roster.names_of
        self._loops = {constraint.offset: loops for constraint, loops in names.places.items()}
        entries = [entry for resource in drawn_resources(schedule) for entry in roster.on(resource)]
        entries += [*roster.wholes(), *roster.undescribed()]
        keys = [entry.key for entry in entries]
        keys += [key for packing in schedule.packings for key in roster.boxes(packing)]
        order = _in_order_of_declaration(keys, names)
        self._numbers = {key: number for number, key in enumerate(order, 1)}
        self._followers = Counter(name._replace(offset=0) for key in order for name in self._names_of(key))
        self._families = self._by_first_index() or _chains(schedule, order, entries)
        self._colours: dict[Hashable, int] = {}
        for key in sorted(order, key=self.is_fixed):
            self._colours.setdefault(self._families.get(key, key), len(self._colours))

    def _by_first_index(self) -> dict[Hashable, Hashable]:
        """The rows of a matrix are usually jobs."""
        names = {key: own[0] for key in self._numbers if (own := self._names_of(key))}
        return {key: (name.array, name.indices[0]) for key, name in names.items() if len(name.indices) > 1}

    def is_fixed(self, key: Key) -> bool:
        """Whether it is only two numbers in the model, as a maintenance is."""
        return isinstance(key, FixedStart) and isinstance(key.length, int)

    def rank(self, key: Key) -> int:
        return self._numbers[key]

    def full(self, key: Key) -> str:
        return printable(_joined(self._names_of(key)) or f"task {self.rank(key)}")

    def option(self, key: Key, use: Use) -> str | None:
        """An option's own name."""
        start = use.interval().start
        names = self.names.variables.get(start) if isinstance(start, Variable) else None
        return printable(_joined(names)) if names and start not in (key, use.task.start) else None

    def common_array(self, keys: Iterable[Key]) -> str | None:
        """If all the named tasks are cells of one array, their indices are label enough."""
        arrays = {
            names[0].array if names[0].indices else None for names in map(self._names_of, keys) if names
        }
        return arrays.pop() if len(arrays) == 1 else None

    def short(self, key: Key, array: str | None) -> str:
        """Cells of other arrays are left to the details, since the title says whose indices these are."""
        names = self._names_of(key)
        indices = [self._indices(name) for name in names if name.array == array]
        return printable(_joined(indices or names), LONGEST_LABEL) or f"#{self.rank(key)}"

    def _indices(self, name: Name) -> str:
        """Return them with the name's offset, if that tells apart tasks that follow the same variable."""
        indices = ",".join(name.indices)
        return name.with_offset(indices) if self._followers[name._replace(offset=0)] > 1 else indices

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
        first, *others = ([title_of(self._model, c), *self._loops.get(c.offset, [])] for c in sample)
        return [place for place in first if place and all(place in own for own in others)]

    def _machine(self, item: Resource | Packing) -> list[str]:
        """A choice that recovery has found is sure to number the machines only if the author named it."""
        if not isinstance(item, Resource) or item.chosen_by is None:
            return []
        variable, value = item.chosen_by
        if _is_spelt_out(item) and variable not in self.names.variables:
            return []
        members = self.names.values.get(variable, {}) if isinstance(variable, Variable) else {}
        return [members.get(value, f"machine {value}")]


def _joined(names: Iterable[object]) -> str:
    """Of equal starts, it is not known which one a task stands for."""
    return " = ".join(map(str, names))


def _is_spelt_out(item: Resource | Packing) -> bool:
    return isinstance(item, Resource) and is_spelt_out(item)


def with_array(title: str, array: str | None) -> str:
    return title if array is None else f"{title}, labelled with the indices of {printable(array)}"


def _in_order_of_declaration(keys: list[Key], names: Names) -> list[Key]:
    """Return each key once. A name with no variable of its own follows the variable that is declared before it."""
    places: dict[Hashable, tuple[int, int]] = {}
    index = -1
    for position, (name, cell) in enumerate(names.cells.items(), 1):
        index = cell.index if isinstance(cell, Variable) else index
        places[name] = index, position

    def place(key: Key) -> tuple[int, int]:
        if isinstance(key, Name):
            return places.get(key._replace(offset=0), (-1, 0))
        return (key.index if isinstance(key, Variable) else -1), 0

    return sorted(dict.fromkeys(keys), key=place)


def _chains(schedule: Schedule, tasks: list[Key], entries: list[Entry]) -> dict[Hashable, Hashable]:
    """For each task, a leader of those that precedences join it to. Empty if that is one task for most."""
    keys = {use.task.start: key for key, use in entries}
    links = [(keys[a], keys[b]) for a, b, _ in schedule.precedences if a in keys and b in keys]
    chains = components(tasks, links)
    return (
        {task: chain[0] for chain in chains for task in chain}
        if 2 * max(map(len, chains), default=0) <= len(tasks)
        else {}
    )
