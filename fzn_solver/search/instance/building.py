"""Makes the outline from the description of the schedule and the engine's bounds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fzn_solver.engine.literals import FALSE, TRUE, Literal, negation
from fzn_solver.flatzinc.model import Variable
from fzn_solver.heuristics.instance import LONGEST_TIME, NO_LIMIT, Activity, Mode, Need, Outline
from fzn_solver.heuristics.network import Lag, Network
from fzn_solver.polling import polled
from fzn_solver.posting.problem import Problem
from fzn_solver.search.instance.costing import without_negative_costs
from fzn_solver.structure.breaks import clear_of, instants_of
from fzn_solver.structure.normal.curves import Piece
from fzn_solver.structure.normal.linear import Linear
from fzn_solver.structure.schedule import Cell, Kind, Resource, Task, TimeCost, Use

OBJECTIVE, HELD = -1, -2  # in place of a budget's number
_NOTHING: Mapping[Variable, int] = {}


class _Way(NamedTuple):
    """A mode of the outline, with what it fixes and its number among the task's ways."""

    mode: Mode
    values: Mapping[Variable, int]
    number: int


def outline_of(problem: Problem) -> Outline | None:
    """None if the model has no resources, or numbers too large."""
    return _Outliner(problem).outline()


class _Outliner:
    """The tasks that share a start are one activity. One with modes speaks for all."""

    def __init__(self, problem: Problem) -> None:
        self._context = problem.context
        self._schedule = problem.schedule
        self._resources = problem.binding_resources()
        self._capacities = [min(self._capacity(resource), NO_LIMIT) for resource in self._resources]
        self._uses: dict[Cell, list[tuple[int, int, Use]]] = {}  # with the resource and the slot
        self._fixed: list[list[tuple[int, int, int]]] = [[] for _ in self._resources]
        for number, resource in enumerate(self._resources):
            for slot, use in enumerate([] if resource.stock else resource.uses):
                self._note(number, slot, use)
        self._has_calendars = bool(self._schedule.calendars) or any(self._fixed)
        tasks = dict.fromkeys([use.task for uses in self._uses.values() for _, _, use in uses])
        self._tasks = {task.start: task for task in sorted(tasks, key=lambda task: bool(task.modes))}
        self._changes: dict[Cell, list[tuple[int, Linear, int]]] = {}
        for number, resource in enumerate(self._resources):
            for start, delay, amount, _ in resource.stock.changes if resource.stock else []:
                self._changes.setdefault(start, []).append((number, delay, amount))
        self._way_costs: dict[
            Cell, list[tuple[int, Task, Sequence[int]]]
        ] = {}  # with what they count towards
        sums = [
            (OBJECTIVE, self._schedule.objective.way_costs),
            (HELD, self._schedule.held.way_costs),
            *enumerate(b.shares for b in self._schedule.budgets),
        ]
        for budget, shares in sums:
            for task, amounts in shares:
                self._way_costs.setdefault(task.start, []).append((budget, task, amounts))

    def _capacity(self, resource: Resource) -> int:
        return (
            resource.stock.spare
            if resource.stock
            else self._context.upper(self._context.view(resource.capacity))
        )

    def _note(self, resource: int, slot: int, use: Use) -> None:
        task = use.task
        if (
            isinstance(task.start, int)
            and isinstance(task.length, int)
            and task.presence is True
            and use.mode is None
        ):
            self._fixed[resource].append((task.start, task.start + task.length, self._least(use.demand, {})))
        elif use in self._context.task_for:
            self._uses.setdefault(task.start, []).append((resource, slot, use))

    def outline(self) -> Outline | None:
        ways = {start: self._ways(start) for start in polled({**self._tasks, **self._changes})}
        busy = [start for start, own in ways.items() for way in own if way.mode.needs]
        if not all(ways.values()) or not busy:
            return None
        costs: dict[Cell, list[TimeCost]] = {}
        for cost in (*self._schedule.objective.time_costs, *self._schedule.held.time_costs):
            costs.setdefault(cost.time, []).append(cost)
        network = Network([*ways, *costs], busy, list(self._lags(ways)), self._schedule.objective.makespan())
        activities, base = [], self._schedule.objective.constant
        for number, time in enumerate(polled(network.order)):
            activity = self._activity(
                time, ways.get(time, ()), costs.get(time, ()), network.jobs[time], number
            )
            activity, least = without_negative_costs(activity)
            activities.append(activity)
            base += least
        outline = self._with_resources(_with_peers(activities), network, base)
        return outline if _is_modest(outline) else None

    def _with_resources(self, activities: list[Activity], network: Network, base: int) -> Outline:
        schedule, resources = self._schedule, self._resources
        is_machine = [
            r.kind == Kind.MACHINE or (c == 1 and not r.stock)
            for r, c in zip(resources, self._capacities, strict=True)
        ]
        downtimes = [(k, *fixed) for k, own in enumerate(self._fixed) for fixed in own if not is_machine[k]]
        stays = self._stays(network)
        # In a queue a job would hold up all later ones. Filling the gaps is slower, but lets whole jobs move.
        has_job_costs = sum(bool(a.costs) for a in activities) > 1 and bool(network.arcs)
        if stays or network.returns or (has_job_costs and not schedule.has_one_order):
            is_machine = [is_one and bool(r.setups) for is_one, r in zip(is_machine, resources, strict=True)]
        modes = [mode for activity in activities for mode in activity.modes]
        is_special = any(r.stock for r in resources) or any(mode.is_absent or mode.held for mode in modes)
        is_special |= bool(schedule.held.time_costs)
        has_peers = any(activity.next_peer != k for k, activity in enumerate(activities))
        return Outline(
            activities,
            network.arcs,
            network.returns,
            stays,
            self._capacities,
            is_machine,
            [resource.setups for resource in resources],
            downtimes,
            [_limited(budget.limit) for budget in schedule.budgets],
            schedule.has_one_order,
            not (is_special or downtimes or schedule.has_one_order or has_peers),
            None if (makespan := schedule.objective.makespan()) is None else self._context.view(makespan),
            base if schedule.objective.is_exact and self._way_costs.keys() <= self._tasks.keys() else None,
        )

    def _activity(
        self, time: Cell, ways: Sequence[_Way], costs: Sequence[TimeCost], job: int, number: int
    ) -> Activity:
        context, view = self._context, self._context.view(time)
        deadlines = self._schedule.deadlines
        deadline = (
            _limited(deadlines.get(self._tasks[time], NO_LIMIT))
            if deadlines and time in self._tasks
            else NO_LIMIT
        )
        modes, release = [way.mode for way in ways] or [Mode(0)], context.lower(view)
        latest, absent = _limited(context.upper(view)), len(modes) - 1 if modes[-1].is_absent else None
        return Activity(view, modes, release, latest, deadline, costs, release, job, number, absent)

    def _ways(self, start: Cell) -> list[_Way]:
        context, task = self._context, self._tasks.get(start) or Task(start, 0)
        present = context.settled(context.literal(task.presence))
        ways = [
            _Way(
                self._mode(task, mode.length, context.literal(mode.presence), mode.values),
                mode.values,
                number,
            )
            for number, mode in enumerate(task.modes)
        ] or [_Way(self._mode(task, task.length, present, _NOTHING), _NOTHING, 0)]
        if present != TRUE:
            ways.append(_Way(Mode(ways[0].mode.duration, (), negation(present), True), _NOTHING, len(ways)))
        ways = [way for way in ways if context.settled(way.mode.literal) != FALSE and self._fits(way.mode)]
        has_costs = task.start in self._way_costs
        return [way._replace(mode=self._with_costs(task, way)) for way in ways] if has_costs else ways

    def _mode(self, task: Task, length: Cell, literal: Literal, values: Mapping[Variable, int]) -> Mode:
        context, needs, duration = self._context, {}, self._least(length, _NOTHING)
        for resource, slot, use in self._uses.get(task.start, ()):
            is_used = use.mode is None or context.settled(context.literal(use.interval().presence)) in (
                literal,
                TRUE,
            )
            if is_used and (demand := self._least(use.demand, values)) > 0:
                needs[resource] = Need(resource, demand, 0, slot)
        if duration <= 0:
            needs = {
                resource: need
                for resource, need in needs.items()
                if need.demand <= self._capacities[resource]
            }
        for resource, delay, amount in self._changes.get(task.start, []):
            _, during, lasting, _ = needs.get(resource, Need(resource, 0))
            is_at_start = self._least_sum(delay, values) <= 0 or (
                amount < 0 and self._least_sum(delay, values) < duration
            )
            needs[resource] = Need(resource, during - amount * is_at_start, lasting - amount)
        mode = Mode(max(duration, 0), list(needs.values()), literal)
        return mode._replace(calendar=self._calendar(task, mode)) if self._has_calendars else mode

    def _fits(self, mode: Mode) -> bool:
        for resource, demand, _, _ in mode.needs:
            if demand > self._capacities[resource] and not self._resources[resource].stock:
                return False
        return True

    def _with_costs(self, task: Task, way: _Way) -> Mode:
        own = [
            (budget, amounts[way.number])
            for budget, owner, amounts in self._way_costs.get(task.start, [])
            if owner is task and way.number < len(amounts)
        ]
        cost, held = (sum(amount for budget, amount in own if budget == kind) for kind in (OBJECTIVE, HELD))
        return way.mode._replace(cost=cost, held=held, spending=[share for share in own if share[0] >= 0])

    def _calendar(self, task: Task, mode: Mode) -> list[Piece]:
        """A machine's downtime becomes part of the calendar of each mode on it."""
        calendar = self._schedule.calendars.get(task)
        machines = [
            n.resource for n in mode.needs if self._fixed[n.resource] and self._capacities[n.resource] == 1
        ]
        if calendar is None and not machines:
            return []
        pieces: list[Piece] = []
        fixed = [
            time for machine in machines for start, end, _ in self._fixed[machine] for time in (start, end)
        ]
        downtime = instants_of(fixed)
        for low, high, _, length in calendar.starts if calendar else [Piece(-NO_LIMIT, NO_LIMIT, 0, 0)]:
            length = length if calendar and calendar.sets_length else mode.duration
            pieces += clear_of(downtime, Piece(max(low, -NO_LIMIT), min(high, NO_LIMIT), 0, length))
        return pieces or [Piece(-NO_LIMIT, -NO_LIMIT, 0, 0)]

    def _least(self, cell: Cell, values: Mapping[Variable, int]) -> int:
        return (
            cell if isinstance(cell, int) else values.get(cell, self._context.lower(self._context.view(cell)))
        )

    def _least_sum(self, total: Linear, values: Mapping[Variable, int]) -> int:
        least = total.constant
        for variable, weight in total.terms:
            bound = self._context.lower if weight > 0 else self._context.upper
            least += weight * values.get(variable, bound(self._context.view(variable)))
        return least

    def _lags(self, ways: dict[Cell, list[_Way]]) -> Iterator[Lag]:
        """That from the end is for the most demanding mode, and that from the start for the least."""
        for before, after, lag in polled(self._schedule.precedences):
            own = ways.get(before, [])
            if len(own) == 1 and not lag.terms and not own[0].mode.is_absent:
                yield Lag(before, after, lag.constant - own[0].mode.duration, lag.constant)
                continue
            own = [way for way in own if not way.mode.is_absent] or [_Way(Mode(0), {}, 0)]
            gaps = [(self._least_sum(lag, way.values), way.mode.duration) for way in own]
            yield Lag(before, after, max(gap - duration for gap, duration in gaps), min(gaps)[0])

    def _stays(self, network: Network) -> list[tuple[int, int]]:
        ends = {task.start: end for task, end in self._schedule.stretching.items()}
        numbers, arcs = network.numbers, {arc[:2] for arc in network.arcs if ends}
        stays = [(numbers.get(start, 0), numbers.get(end, 0)) for start, end in ends.items()]
        return [stay for stay in stays if stay in arcs]


def _limited(number: int) -> int:
    return max(-NO_LIMIT, min(number, NO_LIMIT))


def _with_peers(activities: list[Activity]) -> list[Activity]:
    rings: dict[object, list[int]] = {}
    for number, activity in enumerate(activities):
        if len(activity.modes) > 1:
            rings.setdefault(tuple(mode.literal for mode in activity.modes), []).append(number)
    for ring in rings.values():
        for number, following in zip(ring, [*ring[1:], ring[0]], strict=True):
            absent = activities[number].absent_mode if len(ring) == 1 else None
            activities[number] = activities[number]._replace(next_peer=following, absent_mode=absent)
    return activities


def _is_modest(outline: Outline) -> bool:
    modes = outline.modes()
    numbers = [activity.release for activity in outline.activities] + [lag for _, _, lag in outline.arcs]
    numbers += [mode.duration for mode in modes] + [amount for mode in modes for _, amount in mode.spending]
    numbers += [
        x for mode in modes for need in mode.needs if need.lasting for x in (need.lasting, need.demand)
    ]
    numbers += [max(lag, 0) for *_, lag in outline.returns]
    numbers += [piece.base for mode in modes for piece in mode.calendar]
    numbers += [x for downtime in outline.downtimes for x in downtime]
    numbers += [
        max(map(abs, row), default=0) for own in outline.setups if own for row in (own.first, *own.between)
    ]
    numbers += [
        x for a in outline.activities for cost in a.costs for p in cost.pieces for x in (p.low, p.high)
    ]
    return max(map(abs, numbers)) <= LONGEST_TIME
