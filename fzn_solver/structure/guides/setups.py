"""Set-up times between neighbours on a machine: from unequal gaps, and from successor variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.polling import checkpoint, polled
from fzn_solver.structure.guides.times import Moment, Times
from fzn_solver.structure.normal.linear import ZERO, Linear, Relation, alone
from fzn_solver.structure.normal.sums import COMPARISONS
from fzn_solver.structure.schedule import Cell, Kind, Resource, Role, Separation, Setups, Task

MOST_SETUPS = 3_000_000
Place = tuple[int, int, int | None]  # a resource, a position among its uses, and that use's mode


class _Neighbours(NamedTuple):
    """What an index can pick from an array of times, each with the index's value first."""

    places: dict[int, list[tuple[int, int, int]]]  # per resource: a position, and how long after its start
    constants: list[tuple[int, int]]  # as for a machine that is idle


class SetupFinder:
    def __init__(self, times: Times, resources: Sequence[Resource]) -> None:
        self._times = times
        self._form = times.form
        self._resources = resources
        self._found: dict[int, Setups] = {}
        self._neighbours: dict[tuple[tuple[Cell, ...], int], _Neighbours] = {}
        self._places: dict[Task, list[Place]] = {}
        self.has_one_order = False
        """Whether one successor variable orders several machines."""
        machines = [
            k
            for k, r in enumerate(resources)
            if r.kind == Kind.MACHINE and r.role == Role.POSTED and not r.setups
        ]
        for number in machines if sum(len(resources[k].uses) ** 2 for k in machines) <= MOST_SETUPS else []:
            for position, use in enumerate(resources[number].uses):
                self._places.setdefault(use.task, []).append((number, position, use.mode))

    def resources(self) -> list[Resource]:
        return [
            r._replace(setups=self._found[k]) if k in self._found else r
            for k, r in enumerate(self._resources)
        ]

    def _setups(self, resource: int) -> Setups:
        if resource not in self._found:
            count = len(self._resources[resource].uses)
            self._found[resource] = Setups([[0] * count for _ in range(count)], [0] * count)
        return self._found[resource]

    def add_separations(self, separations: Sequence[Separation]) -> None:
        for first, second, setups, _ in polled(separations):
            forward, backward = map(self._form.dependence.least, setups)
            for resource, a, a_mode in self._places.get(first.task, []) if forward or backward else []:
                for other, b, b_mode in self._places.get(second.task, []):
                    if other == resource and first.mode in (None, a_mode) and second.mode in (None, b_mode):
                        between = self._setups(resource).between
                        between[a][b], between[b][a] = (
                            max(between[a][b], forward),
                            max(between[b][a], backward),
                        )

    def add_successors(self) -> None:
        """`end[i] + setup[i, next[i]] <= start[next[i]]`, or the same with predecessors."""
        ordered: dict[Variable, set[Task]] = {}
        for lookup in self._form.sums.named("array_var_int_element") if self._places else []:
            for task, index in self._add_lookup(lookup):
                ordered.setdefault(index, set()).add(task)
        self.has_one_order = any(len(tasks) > 1 for tasks in ordered.values())

    def _add_lookup(self, lookup: Constraint) -> Iterator[tuple[Task, Variable]]:
        sums = self._form.sums
        position, result = sums.of(lookup.args[0]), sums.of(lookup.args[2])
        index, time = position.variable(), result.variable()
        if index is None or time is None:
            return
        for use in sums.uses(time):
            total = sums.comparison(use).sum if COMPARISONS.get(use.name) == Relation.AT_MOST else ZERO
            sign = dict(total.terms).get(time, 0)
            own = (
                self._times.moment(ZERO.plus(total.minus(ZERO.plus(result, sign)), -sign))
                if abs(sign) == 1
                else None
            )
            if own and own.task in self._places:
                others = self._neighbours_in(tuple(lookup.args[1]), position.constant)
                self._add_neighbours(own, index, others, is_predecessor=sign == 1)
                yield own.task, index

    def _add_neighbours(
        self, own: Moment, index: Variable, others: _Neighbours, is_predecessor: bool
    ) -> None:
        """The own moment lies before the time that the index picks or, for a predecessor, after it."""
        times, task = self._times, own.task
        for resource, slot, mode in self._places[task]:
            checkpoint()
            length = self._form.sums.of(task.length if mode is None else task.modes[mode].length)
            is_inside = is_predecessor and self._is_decided_by(length, index)
            spare = (
                times.in_mode(own.delay.negated(), task, mode)
                if is_predecessor
                else times.after_mode(own, mode)
            )
            row = self._by_index(length if is_inside else spare, index, task, mode)
            if is_inside and row:
                least = self._form.dependence.least(length)
                row = {value: amount - least for value, amount in row.items()}
            setups = self._found[resource] = self._setups(resource)._replace(is_inside=is_inside)
            for value, position, delay in others.places.get(resource, []):
                if value in row and is_predecessor:
                    setups.between[position][slot] = max(0, row[value])
                elif value in row:
                    setups.between[slot][position] = max(0, row[value] - delay)
            idle = [row[value] + time for value, time in others.constants if value in row and is_predecessor]
            setups.first[slot] = max(setups.first[slot], max(idle, default=0))

    def _neighbours_in(self, cells: tuple[Cell, ...], offset: int) -> _Neighbours:
        if (cells, offset) not in self._neighbours:
            found = self._neighbours[cells, offset] = _Neighbours({}, [])
            for value, cell in enumerate(cells, 1 - offset):
                total = self._form.sums.of(cell)
                if not total.terms:
                    found.constants.append((value, total.constant))
                elif moment := self._times.moment(total):
                    for resource, position, _ in self._places.get(moment.task, []):
                        found.places.setdefault(resource, []).append((value, position, moment.delay.constant))
        return self._neighbours[cells, offset]

    def _is_decided_by(self, total: Linear, index: Variable) -> bool:
        curve = self._form.dependence.along(total) if total.terms else None
        return curve is not None and curve.root == alone(index)

    def _by_index(
        self, total: Linear | None, index: Variable, task: Task, mode: int | None
    ) -> dict[int, int]:
        """A sum for each value of the index. It may hold a look-up by both the index and the task's mode."""
        if total is None:
            return {}
        row = dict.fromkeys(self._form.dependence.choices(alone(index)), total.constant)
        for variable, weight in total.terms:
            curve = self._form.dependence.curve(variable)
            own = (
                dict(curve.points())
                if curve.root == alone(index)
                else self._slice(variable, index, task, mode, row)
            )
            row = {value: amount + weight * own[value] for value, amount in row.items() if value in own}
        return row

    def _slice(
        self, variable: Variable, index: Variable, task: Task, mode: int | None, values: dict[int, int]
    ) -> dict[int, int]:
        form = self._form
        for use in form.sums.uses(variable):
            if use.name == "array_int_element" and form.sums.of(use.args[2]).variable() is variable:
                position = self._times.in_mode(form.spelt_out(form.sums.of(use.args[0])), task, mode)
                if position and position.variables() == [index]:
                    cells, offset = use.args[1], form.sums.of(use.args[2]).constant
                    places = {value: position.constant + position.terms[0][1] * value for value in values}
                    return {
                        value: cells[k - 1] - offset for value, k in places.items() if 1 <= k <= len(cells)
                    }
        return {}
