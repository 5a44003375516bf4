"""The schedule in plain numbers, as the improvers take it: activities with modes, arcs and resources.

It leaves out whatever else the model says, so a schedule that fits it is only a suggestion.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple, Self

from fzn_solver.engine.literals import TRUE, Literal, View, holds, minus
from fzn_solver.heuristics.network import cycle_ranks
from fzn_solver.structure.normal.curves import Piece
from fzn_solver.structure.schedule import Setups, TimeCost

LONGEST_TIME = 2**40
NO_LIMIT = 2**60


class Need(NamedTuple):
    resource: int
    demand: int  # while the activity runs
    lasting: int = 0  # ever after, from a stock
    slot: int = 0  # in the resource's set-up times


class Mode(NamedTuple):
    duration: int
    needs: Sequence[Need] = ()
    literal: Literal = TRUE
    is_absent: bool = False
    cost: int = 0
    held: int = 0  # its cost in the earlier goals
    spending: Sequence[tuple[int, int]] = ()  # budget and amount
    calendar: Sequence[Piece] = ()  # if not any start will do: those that do, with the duration of each


class Activity(NamedTuple):
    start: View
    modes: Sequence[Mode]
    release: int
    latest_start: int = NO_LIMIT
    deadline: int = NO_LIMIT
    costs: Sequence[TimeCost] = ()
    ideal_start: int = 0  # later than the release if being early has a cost
    job: int = 0
    next_peer: int = 0  # in a ring of the activities whose modes are one choice
    absent_mode: int | None = None  # if it can be left out on its own


class Outline(NamedTuple):
    activities: list[Activity]  # in topological order, and last those that no resource has to wait for
    arcs: list[tuple[int, int, int]]  # the second starts at least so long after the first ends
    returns: list[tuple[int, int, int]]  # the same from start to start, and perhaps against the order
    stays: list[tuple[int, int]]  # the first keeps its resources until the second starts
    capacities: list[int]
    is_machine: list[bool]
    setups: list[Setups | None]
    downtimes: list[tuple[int, int, int, int]]  # of capacities: resource, start, end and demand
    limits: list[int]  # of the budgets
    has_one_order: bool
    is_plain: bool  # whether it has no stock, absence, shared choice, shared order or earlier goal
    makespan: View | None  # if the objective is the end of it all
    base_cost: int | None
    """What the objective has beyond the costs, none of which is negative, if that is known."""

    @classmethod
    def plain(
        cls, activities: list[Activity], arcs: list[tuple[int, int, int]], capacities: list[int]
    ) -> Self:
        is_machine, setups = [capacity == 1 for capacity in capacities], [None] * len(capacities)
        return cls(
            activities, arcs, [], [], capacities, is_machine, [*setups], [], [], False, True, None, None
        )

    def modes(self) -> list[Mode]:
        """Of one activity after another."""
        return [mode for activity in self.activities for mode in activity.modes]

    def horizon(self) -> int:
        """No list schedule of a plain outline ends later, since it is idle only for releases and lags."""
        longest = sum([max([mode.duration for mode in activity.modes]) for activity in self.activities])
        latest = max(0, *[activity.release for activity in self.activities])
        return latest + longest + sum([lag for _, _, lag in self.arcs if lag > 0])

    def literals(self, starts: list[int], modes: list[int]) -> Iterator[Literal]:
        """What a schedule decides, from first to last. Times that need no resource are left to the engine."""
        for start, _, activity, mode in sorted(zip(starts, count(), self.activities, modes, strict=False)):
            yield activity.modes[mode].literal
            if activity.modes[mode].needs:
                yield activity.start, start
                yield minus(activity.start), -start

    def read(self, solution: list[int]) -> tuple[list[int], list[int]]:
        """The starts and modes of one of the engine's solutions."""
        modes = [
            next((k for k, mode in enumerate(activity.modes) if holds(mode.literal, solution)), 0)
            for activity in self.activities
        ]
        return [solution[activity.start] for activity in self.activities], modes

    def signature(self) -> int:
        """Equal for outlines whose activities, modes and arcs are numbered alike."""
        activities = ((a.start, *(mode.literal for mode in a.modes)) for a in self.activities)
        return hash((*activities, *self.arcs))

    def has_cycles(self) -> bool:
        return bool(self.returns or self.stays)

    def has_delays(self) -> bool:
        return any(self.setups) or any(mode.calendar for mode in self.modes())

    def is_shop(self) -> bool:
        """Whether each mode needs one machine at most."""
        has_room = max(self.capacities) > 1 or any(len(mode.needs) > 1 for mode in self.modes())
        return not (has_room or self.limits or any(setups and setups.is_inside for setups in self.setups))

    def movable_count(self) -> int:
        return max(
            k + 1 for k, activity in enumerate(self.activities) if any(mode.needs for mode in activity.modes)
        )

    def has_jobs(self) -> bool:
        """Whether there are several, and moving one is more than moving an activity."""
        sizes = Counter(activity.job for activity in self.activities[: self.movable_count()])
        return len(sizes) >= 3 and sizes.total() >= 1.5 * len(sizes)

    def first_priorities(self) -> list[int]:
        """The tightest deadline first, and else the longest way to go. Those on a cycle stay together."""
        if self.returns:
            ranks = cycle_ranks(len(self.activities), [arc[:2] for arc in self.arcs + self.returns])
            keys = [
                (rank, activity.latest_start) for rank, activity in zip(ranks, self.activities, strict=True)
            ]
            places = {key: place for place, key in enumerate(sorted(keys))}
            return [places[key] for key in keys]
        tails = [min(mode.duration for mode in activity.modes) for activity in self.activities]
        for first, second, lag in sorted(self.arcs, reverse=True):
            tails[first] = max(tails[first], self.activities[first].modes[0].duration + lag + tails[second])
        horizon = self.horizon()
        return [
            min(a.latest_start, a.deadline, horizon - tail)
            for a, tail in zip(self.activities, tails, strict=True)
        ]

    def shortest_modes(self) -> list[int]:
        """Activities whose modes are one choice start with their first."""
        return [
            min(range(len(a.modes)), key=lambda k: (a.modes[k].is_absent, a.modes[k].duration))
            if a.next_peer == n
            else 0
            for n, a in enumerate(self.activities)
        ]

    def time_costs(self) -> list[list[TimeCost]]:
        """The objective's, for each activity that has any."""
        return list(filter(None, ([cost for cost in a.costs if not cost.is_held] for a in self.activities)))

    def holds_goals(self) -> bool:
        is_in_modes = any(mode.held for mode in self.modes())
        return is_in_modes or any(cost.is_held for activity in self.activities for cost in activity.costs)

    def steepest_cost(self) -> int:
        slopes = [abs(piece.slope) for own in self.time_costs() for cost in own for piece in cost.pieces]
        return max(1, *slopes, *(mode.cost // max(mode.duration, 1) for mode in self.modes()))

    def penalty(self) -> float:
        """For each unit of time or of a budget by which a schedule fails."""
        return 10.0 * self.steepest_cost() * max(1, len(self.time_costs()))

    def tidiness(self) -> float:
        """What it is worth to finish a unit sooner everywhere. That matters if only the last end has a cost."""
        return self.steepest_cost() * (1.0 if len(self.time_costs()) == 1 else 0.003)
