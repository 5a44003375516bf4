"""Builds the heuristics' instance from the description of the schedule and the engine's bounds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fzn_solver.engine.literals import FALSE, TRUE, Literal, negation
from fzn_solver.flatzinc.model import Variable
from fzn_solver.heuristics.instance import (
    LONGEST_TIME,
    NO_LIMIT,
    Activity,
    Cost,
    Downtime,
    Instance,
    Mode,
    Need,
)
from fzn_solver.polling import polled
from fzn_solver.posting.problem import Problem
from fzn_solver.search.instance.binding import Binding
from fzn_solver.search.instance.costing import without_negative_costs
from fzn_solver.search.instance.network import Gap, Network
from fzn_solver.structure.breaks import clear_of, instants_of
from fzn_solver.structure.normal.curves import Piece
from fzn_solver.structure.normal.linear import Linear
from fzn_solver.structure.schedule import Cell, Kind, Resource, Task, Use

OBJECTIVE, HELD = -1, -2  # in place of a budget's number
_NOTHING: Mapping[Variable, int] = {}


class _Choice(NamedTuple):
    """A mode with the literal that chooses it, and the values that this fixes."""

    mode: Mode
    literal: Literal
    values: Mapping[Variable, int] = _NOTHING


def binding_of(problem: Problem) -> Binding | None:
    """Return the model's instance, or None if it has no resources or its numbers are too large."""
    return _InstanceBuilder(problem).build()


class _InstanceBuilder:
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
        self._mode_costs: dict[Task, list[tuple[int, Sequence[int]]]] = {}  # with what they count towards
        sums = [
            (OBJECTIVE, self._schedule.objective.mode_costs),
            (HELD, self._schedule.held.mode_costs),
            *enumerate(b.shares for b in self._schedule.budgets),
        ]
        for budget, shares in sums:
            for task, amounts in shares:
                self._mode_costs.setdefault(task, []).append((budget, amounts))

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

    def build(self) -> Binding | None:
        schedule = self._schedule
        choices = {start: self._choices(start) for start in polled({**self._tasks, **self._changes})}
        busy = [start for start, own in choices.items() for choice in own if choice.mode.needs]
        if not all(choices.values()) or not busy:
            return None
        costs: dict[Cell, list[Cost]] = {}
        for cost in (*schedule.objective.time_costs, *schedule.held.time_costs):
            costs.setdefault(cost.time, []).append(
                Cost(cost.pieces, cost.is_end, cost.if_present, cost.is_held)
            )
        network = Network([*choices, *costs], busy, list(self._gaps(choices)), schedule.objective.makespan())
        activities, starts, literals, base = [], [], [], schedule.objective.constant
        milestone = [_Choice(Mode(0), TRUE)]
        for number, time in enumerate(polled(network.order)):
            own = choices.get(time, milestone)
            activity = self._activity(time, own, costs.get(time, ()), network.jobs[time], number)
            activity, least = without_negative_costs(activity)
            activities.append(activity)
            starts.append(self._context.view(time))
            literals.append([choice.literal for choice in own])
            base += least
        instance = self._instance(_with_peers(activities, literals), network)
        is_exact = schedule.objective.is_exact and all(task.start in self._tasks for task in self._mode_costs)
        return (
            Binding(instance, starts, literals, base if is_exact else None) if _is_modest(instance) else None
        )

    def _instance(self, activities: list[Activity], network: Network) -> Instance:
        schedule, resources, blockings = self._schedule, self._resources, self._blockings(network)
        machines = [
            k
            for k, resource in enumerate(resources)
            if resource.kind == Kind.MACHINE or (self._capacities[k] == 1 and not resource.stock)
        ]
        others = sorted(set(range(len(resources))) - set(machines))
        # In a queue a job would hold up all later ones. Filling the gaps is slower, but lets whole jobs move.
        has_job_costs = sum(bool(a.costs) for a in activities) > 1 and bool(network.precedences)
        fills_gaps = blockings or network.time_lags or (has_job_costs and not schedule.has_one_order)
        return Instance(
            activities,
            network.precedences,
            self._capacities,
            network.time_lags,
            blockings,
            queued=[k for k in machines if resources[k].setups or not fills_gaps],
            setups=[resource.setups for resource in resources],
            downtimes=[Downtime(k, *fixed) for k in others for fixed in self._fixed[k]],
            budgets=[_limited(budget.limit) for budget in schedule.budgets],
            has_one_order=schedule.has_one_order,
            holds_goals=bool(schedule.held.time_costs)
            or any(mode.held for a in activities for mode in a.modes),
        )

    def _activity(
        self, time: Cell, choices: Sequence[_Choice], costs: Sequence[Cost], job: int, number: int
    ) -> Activity:
        context, view, deadlines = self._context, self._context.view(time), self._schedule.deadlines
        deadline = (
            deadlines.get(self._tasks[time], NO_LIMIT) if deadlines and time in self._tasks else NO_LIMIT
        )
        modes, release = [choice.mode for choice in choices], context.lower(view)
        latest, absent = _limited(context.upper(view)), len(modes) - 1 if modes[-1].is_absent else None
        return Activity(modes, release, latest, _limited(deadline), costs, release, job, number, absent)

    def _choices(self, start: Cell) -> list[_Choice]:
        """Return the modes of the task at a start that are still possible, with absence last."""
        context, task = self._context, self._tasks.get(start) or Task(start, 0)
        present = context.settled(context.literal(task.presence))
        options = [(mode.length, context.literal(mode.presence), mode.values) for mode in task.modes]
        choices = [
            _Choice(self._mode(task, length, literal, values), literal, values)
            for length, literal, values in options or [(task.length, present, _NOTHING)]
        ]
        if present != TRUE:
            choices.append(_Choice(Mode(choices[0].mode.duration, is_absent=True), negation(present)))
        if task in self._mode_costs:
            choices = [x._replace(mode=self._with_costs(task, x.mode, k)) for k, x in enumerate(choices)]
        return [x for x in choices if context.settled(x.literal) != FALSE and self._fits(x.mode)]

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
        mode = Mode(max(duration, 0), list(needs.values()))
        return mode._replace(calendar=self._calendar(task, mode)) if self._has_calendars else mode

    def _fits(self, mode: Mode) -> bool:
        for resource, demand, _, _ in mode.needs:
            if demand > self._capacities[resource] and not self._resources[resource].stock:
                return False
        return True

    def _with_costs(self, task: Task, mode: Mode, number: int) -> Mode:
        own = [
            (budget, amounts[number]) for budget, amounts in self._mode_costs[task] if number < len(amounts)
        ]
        cost, held = (sum(amount for budget, amount in own if budget == kind) for kind in (OBJECTIVE, HELD))
        return mode._replace(cost=cost, held=held, spending=[share for share in own if share[0] >= 0])

    def _calendar(self, task: Task, mode: Mode) -> list[Piece]:
        """Return the starts that the task's own calendar and the downtimes of the mode's machines allow."""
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

    def _gaps(self, choices: dict[Cell, list[_Choice]]) -> Iterator[Gap]:
        """The gap from the end is that of the most demanding mode, and the one from the start of the least."""
        for before, after, lag in polled(self._schedule.precedences):
            own = choices.get(before, [])
            if len(own) == 1 and not lag.terms and not own[0].mode.is_absent:
                yield Gap(before, after, lag.constant - own[0].mode.duration, lag.constant)
                continue
            own = [choice for choice in own if not choice.mode.is_absent] or [_Choice(Mode(0), TRUE)]
            gaps = [(self._least_sum(lag, choice.values), choice.mode.duration) for choice in own]
            yield Gap(before, after, max(gap - duration for gap, duration in gaps), min(gaps)[0])

    def _blockings(self, network: Network) -> list[tuple[int, int]]:
        ends = {task.start: end for task, end in self._schedule.stretching.items()}
        numbers, linked = network.numbers, {lag[:2] for lag in network.precedences if ends}
        pairs = [(numbers.get(start, 0), numbers.get(end, 0)) for start, end in ends.items()]
        return [pair for pair in pairs if pair in linked]


def _limited(number: int) -> int:
    return max(-NO_LIMIT, min(number, NO_LIMIT))


def _with_peers(activities: list[Activity], literals: list[list[Literal]]) -> list[Activity]:
    """Link the activities whose modes have the same literals into rings."""
    rings: dict[object, list[int]] = {}
    for number, own in enumerate(literals):
        if len(own) > 1:
            rings.setdefault(tuple(own), []).append(number)
    for ring in rings.values():
        for number, following in zip(ring, [*ring[1:], ring[0]], strict=True):
            absent = activities[number].absent_mode if len(ring) == 1 else None
            activities[number] = activities[number]._replace(next_peer=following, absent_mode=absent)
    return activities


def _is_modest(instance: Instance) -> bool:
    modes = instance.modes()
    numbers = [activity.release for activity in instance.activities] + [
        lag for _, _, lag in instance.precedences
    ]
    numbers += [mode.duration for mode in modes] + [amount for mode in modes for _, amount in mode.spending]
    numbers += [
        x for mode in modes for need in mode.needs if need.lasting for x in (need.lasting, need.demand)
    ]
    numbers += [max(lag, 0) for *_, lag in instance.time_lags]
    numbers += [piece.base for mode in modes for piece in mode.calendar]
    numbers += [x for downtime in instance.downtimes for x in downtime]
    numbers += [
        max(map(abs, row), default=0) for own in instance.setups if own for row in (own.first, *own.between)
    ]
    numbers += [
        x for a in instance.activities for cost in a.costs for p in cost.pieces for x in (p.low, p.high)
    ]
    return max(map(abs, numbers)) <= LONGEST_TIME
