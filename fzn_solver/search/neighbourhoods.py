"""Large-neighbourhood search (Shaw, 1998): keep part of the best solution, and solve the rest again.

On a schedule it keeps the order of the frozen tasks rather than their times, as in Godard, Laborie and
Nuijten, Randomized large neighborhood search for cumulative scheduling, 2005.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from fzn_solver.engine.literals import Literal, View, minus, negation
from fzn_solver.posting.problem import Problem
from fzn_solver.posting.schedule import Resource
from fzn_solver.propagators.scheduling.task import Task
from fzn_solver.search.cdcl import Outcome
from fzn_solver.search.random import Random

T = TypeVar("T")
FIRST_SIZE = 20
GROWTH = 1.08


class Placed(NamedTuple):
    start: int
    end: int
    task: Task
    demand: int


class Neighbourhood:
    """A way to choose what to free, with a size that follows how its past episodes ended."""

    def __init__(self, name: str, choose: Callable[[int], set[View]], most: int) -> None:
        self.name = name
        self._choose = choose
        self._most = most
        self._size = max(2.0, min(FIRST_SIZE, most / 4))

    def freed(self) -> set[View]:
        return self._choose(round(self._size))

    def adapt(self, outcome: Outcome) -> None:
        if outcome == Outcome.REFUTED:
            self._size = min(self._size * GROWTH, self._most)
        elif outcome == Outcome.PAUSED:
            self._size = max(self._size / GROWTH, 2)


class ValueNeighbourhoods:
    """For any model: all but some of the decision variables keep their values."""

    def __init__(self, views: list[View], random: Random) -> None:
        self._views = views
        self.size = len(views)
        self.all = [
            Neighbourhood("random variables", lambda count: set(sample(views, count, random)), len(views)),
            Neighbourhood("adjacent variables", lambda count: set(stretch(views, count, random)), len(views)),
        ]

    def freeze(self, neighbourhood: Neighbourhood, best: list[int]) -> tuple[Literal, ...]:
        freed = neighbourhood.freed()
        return tuple((v, best[v]) for view in self._views if view not in freed for v in (view, minus(view)))

    def thaw(self) -> None:
        pass


class OrderNeighbourhoods:
    """The order is kept by temporary edges, under one fresh literal that is false for good afterwards."""

    def __init__(self, problem: Problem, random: Random) -> None:
        self._context = problem.context
        self._resources = problem.context.schedule.resources
        self._random = random
        self._starts = list({task.head.view: None for resource in self._resources for task in resource.tasks})
        self._placed: list[list[Placed]] = []
        self._by_time: list[View] = []
        self._best: list[int] | None = None
        self.size = sum(len(resource.tasks) for resource in self._resources)
        choices = {
            "time window": lambda count: set(stretch(self._by_time, count, random)),
            "random tasks": lambda count: set(sample(self._starts, count, random)),
            "resources": self._on_some_resources,
            "critical path": self._along_a_chain,
        }
        self.all = [Neighbourhood(name, choose, len(self._starts)) for name, choose in choices.items()]

    def freeze(self, neighbourhood: Neighbourhood, best: list[int]) -> tuple[Literal, ...]:
        """To be called at the root. A freed task may also change to another option."""
        if best is not self._best:
            self._best = best
            self._placed = [_placed(resource, best) for resource in self._resources]
            self._by_time = sorted(self._starts, key=best.__getitem__)
        freed = neighbourhood.freed()
        self._guard, self._first_edge = self._context.new_bool(), self._context.engine.edge_count()
        kept = [self._guard]
        for resource, placed in zip(self._resources, self._placed, strict=True):
            frozen = [entry for entry in placed if entry.task.head.view not in freed]
            kept += [entry.task.present for entry in frozen]
            for first, second in _chains(frozen, resource.capacity):
                self._context.schedule.precede(first, second, self._guard)
        return tuple(kept)

    def thaw(self) -> None:
        """To be called at the root."""
        self._context.enforce(negation(self._guard))
        self._context.engine.drop_edges(self._first_edge)

    def _on_some_resources(self, count: int) -> set[View]:
        freed: set[View] = set()
        for placed in sample(self._placed, len(self._placed), self._random):
            freed.update(entry.task.head.view for entry in stretch(placed, count - len(freed), self._random))
        return freed

    def _along_a_chain(self, count: int) -> set[View]:
        """Walk back from a task that ends last, through those that end just as the one before starts."""
        ending: dict[int, list[Placed]] = {}
        for entry in (entry for placed in self._placed for entry in placed if entry.end > entry.start):
            ending.setdefault(entry.end, []).append(entry)
        chain: list[View] = []
        time = max(ending, default=0)
        while time in ending:
            chain += dict.fromkeys(entry.task.head.view for entry in ending[time])
            time = ending[time][self._random.below(len(ending[time]))].start
        freed = set(stretch(chain, count, self._random))
        return freed | set(sample(self._starts, count - len(freed), self._random))


def _placed(resource: Resource, solution: list[int]) -> list[Placed]:
    entries = [
        Placed(
            solution[task.head.view] + task.head.offset,
            -solution[task.tail.view] - task.tail.offset,
            task,
            demand,
        )
        for task, demand in zip(resource.tasks, resource.demands, strict=True)
        if solution[task.present[0]] >= task.present[1]
    ]
    return sorted(entries, key=lambda entry: entry[:2])


def _chains(placed: list[Placed], capacity: int) -> Iterator[tuple[Task, Task]]:
    """Each task takes over its units of the resource from those that finished last before it."""
    unused = capacity
    holders: list[tuple[int, int, Task]] = []  # end, units and task, by end
    for start, end, task, demand in placed:
        needed = demand
        for k in reversed(range(len(holders))):
            finish, units, holder = holders[k]
            if needed and finish <= start:
                yield holder, task
                holders[k : k + 1] = [(finish, units - needed, holder)] if units > needed else []
                needed -= min(units, needed)
        taken = min(needed, unused)
        unused -= taken
        if demand - needed + taken:
            holders.append((end, demand - needed + taken, task))
            holders.sort(key=lambda holder: holder[0])


def sample(items: list[T], count: int, random: Random) -> list[T]:
    items = items[:]
    for k in range(count := max(0, min(count, len(items)))):
        other = k + random.below(len(items) - k)
        items[k], items[other] = items[other], items[k]
    return items[:count]


def stretch(items: list[T], count: int, random: Random) -> list[T]:
    """So many in a row. The two ends come up as often as the middle."""
    if count <= 0 or not items:
        return []
    first = min(max(random.below(len(items) + count) - count, 0), max(len(items) - count, 0))
    return items[first : first + count]
