"""Chooses what to call each task and resource, and which tasks share a colour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

from fzn_solver.flatzinc.model import Constraint, Expr, Model, Variable
from fzn_solver.flatzinc.names import Name, Names, printable, title_of
from fzn_solver.report.chart.panels import PALETTE
from fzn_solver.report.chart.resources import Drawable, Group, Packing, Resource, Use

LONGEST_LABEL = 40


class Labels:
    """An option of an alternative goes by the name of its whole."""

    def __init__(self, model: Model, drawables: Sequence[Drawable], names: Names) -> None:
        self._model = model
        self._names = names
        groups = [item for item in drawables if isinstance(item, Group)]
        self._wholes = {
            part.key(): group.whole.key()
            for group in groups
            for part in group.parts
            if not group.is_span and isinstance(part.start, Variable)
        }
        self._named: dict[Hashable, list[Name]] = {}
        tasks: dict[Hashable, None] = {}
        collections = list(_collections(drawables))
        self._name(collections)
        for uses in collections:
            tasks.update(dict.fromkeys(map(self.task_of, uses)))
        order = sorted(tasks, key=lambda task: task.index if isinstance(task, Variable) else -1)
        self._numbers = {task: number for number, task in enumerate(order, 1)}
        self._families = self._by_first_index() or _chains(model, order)
        self._colours: dict[Hashable, int] = {}
        for task in order:
            self._colours.setdefault(self._families.get(task, task), len(self._colours))

    def _name(self, collections: list[list[Use]]) -> None:
        """A fixed start is only a number. It is a cell of an array if no resource suggests otherwise."""
        arrays = {tuple(cell for _, cell in cells): cells for cells in self._names.arrays.values()}
        doubted = set()
        for uses in collections:
            starts = tuple(use.start for use in uses)
            cells = arrays.get(starts) if any(isinstance(start, Variable) for start in starts) else None
            for position, use in enumerate(uses):
                if use.start in self._names.variables:
                    self._named[use.key()] = self._names.variables[use.start]
                elif not isinstance(use.start, Variable):
                    names = [cells[position][0]] if cells else []
                    if not names or self._named.setdefault(use.key(), names) != names:
                        doubted.add(use.start)
        for use in (use for uses in collections for use in uses if use.start in doubted):
            self._named.pop(use.key(), None)

    def _by_first_index(self) -> dict[Hashable, Hashable]:
        """The rows of a matrix are usually jobs."""
        names = {task: self._named[task][0] for task in self._numbers if task in self._named}
        return {task: (name.array, name.indices[0]) for task, name in names.items() if len(name.indices) > 1}

    def task_of(self, use: Use) -> Hashable:
        return self._wholes.get(use.key(), use.key())

    def rank(self, use: Use) -> int:
        return self._numbers[self.task_of(use)]

    def _names_of(self, use: Use) -> list[Name]:
        return self._named.get(self.task_of(use)) or self._named.get(use.key(), [])

    def full(self, use: Use) -> str:
        return printable(_joined(self._names_of(use)) or f"task {self.rank(use)}")

    def option(self, use: Use) -> str | None:
        """An option's own name."""
        names = self._named.get(use.key())
        return printable(_joined(names)) if names and names != self._names_of(use) else None

    def common_array(self, uses: Iterable[Use]) -> str | None:
        """If all the named tasks are cells of one array, their indices are label enough."""
        arrays = {
            names[0].array if names[0].indices else None for names in map(self._names_of, uses) if names
        }
        return arrays.pop() if len(arrays) == 1 else None

    def short(self, use: Use, array: str | None) -> str:
        """Cells of other arrays are left to the details, since the title says whose indices these are."""
        names = self._names_of(use)
        indices = [",".join(name.indices) for name in names if name.array == array]
        return printable(_joined(indices or names), LONGEST_LABEL) or f"#{self.rank(use)}"

    def colour(self, use: Use) -> str:
        task = self.task_of(use)
        return PALETTE[self._colours[self._families.get(task, task)] % len(PALETTE)]

    def titles(self, items: Sequence[Resource | Packing]) -> list[str]:
        """Each one's title in the model and the state of its loops, or else its kind. Equal titles get numbers."""
        places = [self._places(item) for item in items]
        # The pairs of one machine can agree on a loop's state by chance; those of all machines hardly do.
        is_chance = any(_is_pairwise(item) and not own for item, own in zip(items, places, strict=True))
        titles = [
            printable("" if is_chance and _is_pairwise(item) else ", ".join(own), LONGEST_LABEL) or item.kind
            for item, own in zip(items, places, strict=True)
        ]
        counts, seen = Counter(titles), Counter[str]()
        for position, title in enumerate(titles):
            seen[title] += 1
            titles[position] += f" #{seen[title]}" * (counts[title] > 1)
        return titles

    def _places(self, item: Resource | Packing) -> list[str]:
        constraints = item.constraints if isinstance(item, Resource) else [item.constraint]
        first, *others = ([title_of(self._model, c), *self._names.places.get(c, [])] for c in constraints)
        shared = [place for place in first if place and all(place in own for own in others)]
        if isinstance(item, Resource) and item.machine is not None:
            enum = next(filter(None, (self._names.values.get(use.machine) for use in item.uses)), {})
            shared.append(enum.get(item.machine, f"machine {item.machine}"))
        return shared


def _joined(names: Iterable[object]) -> str:
    """Of equal starts, it is not known which one a task stands for."""
    return " = ".join(map(str, names))


def _is_pairwise(item: Resource | Packing) -> bool:
    return isinstance(item, Resource) and len(item.constraints) > 1


def with_array(title: str, array: str | None) -> str:
    return title if array is None else f"{title}, labelled with the indices of {printable(array)}"


def use_of_box(origin: list[Expr], position: int) -> Use:
    """A box goes by the name of its first coordinate that is a variable."""
    return Use(next((cell for cell in origin if isinstance(cell, Variable)), origin[0]), None, twin=position)


def _collections(drawables: Sequence[Drawable]) -> Iterable[list[Use]]:
    yield [item.whole for item in drawables if isinstance(item, Group)]
    for item in drawables:
        if isinstance(item, Packing):
            yield [use_of_box(box.origin, position) for position, box in enumerate(item.boxes)]
        else:
            yield item.parts if isinstance(item, Group) else item.uses


def _chains(model: Model, tasks: list[Hashable]) -> dict[Hashable, Hashable]:
    """For each task, a leader of those that precedences join it to. Empty if that is one task for most."""
    leaders = {task: task for task in tasks}

    def leader(task: Hashable) -> Hashable:
        while leaders[task] != task:
            leaders[task] = leaders[leaders[task]]
            task = leaders[task]
        return task

    for constraint in filter(_is_precedence, model.constraints):
        cells = [cell for cell in constraint.cells() if cell in leaders]
        if len(cells) == 2:
            leaders[leader(cells[1])] = leader(cells[0])
    chains = {task: leader(task) for task in tasks}
    return chains if 2 * max(Counter(chains.values()).values(), default=0) <= len(tasks) else {}


def _is_precedence(constraint: Constraint) -> bool:
    return constraint.name in ("int_le", "int_lt", "int_lin_le", "int_lin_eq")
