"""On a schedule, the frozen tasks keep their order rather than their times.

See Godard, Laborie and Nuijten, Randomized large neighborhood search for cumulative scheduling, 2005.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, compress
from typing import NamedTuple

from fzn_solver.engine.literals import Literal, View, holds, negation
from fzn_solver.heuristics.random import Random
from fzn_solver.posting.problem import Problem
from fzn_solver.propagators.scheduling.task import PostedTask
from fzn_solver.search.neighbourhoods.kinds import sample, stretch
from fzn_solver.structure.cliques import components

WORK_PER_TASK = 100  # of freezing, in the engine's units


class Sequenced(NamedTuple):
    """A resource in the engine's terms, with the least demands and the greatest capacity."""

    tasks: list[PostedTask]
    demands: list[int]
    capacity: int


class Booking(NamedTuple):
    start: int
    end: int
    task: PostedTask
    demand: int


def sequenced_resources(problem: Problem) -> list[Sequenced]:
    context, found = problem.context, []
    for resource in (resource for resource in problem.binding_resources() if resource.uses):
        uses = [use for use in resource.uses if use in context.task_for]
        demands = [context.lower(context.view(use.demand)) for use in uses]
        capacity = context.upper(context.view(resource.capacity))
        found.append(Sequenced([context.task_for[use] for use in uses], demands, capacity))
    return found


class OrderNeighbourhoods:
    """Two tasks keep their order by their literal for it or, if they have none, by a temporary edge.

    Those edges hold under one fresh literal, which is false for good afterwards.
    """

    def __init__(self, problem: Problem, resources: list[Sequenced], random: Random) -> None:
        self._context = context = problem.context
        self._resources = resources
        self._random = random
        self._starts = list({task.head.view: None for resource in resources for task in resource.tasks})
        self._pairs: dict[tuple[PostedTask, PostedTask], Literal] = {}
        self._best: list[int] | None = None
        self._jobs = _jobs(problem, set(self._starts))
        self._costly = {context.view(cost.time) for cost in problem.schedule.objective.time_costs}
        self._unpaired = [not self._take_pairs(resource) for resource in resources]
        self.size = len(self._starts)
        self.work = WORK_PER_TASK * sum(len(resource.tasks) for resource in resources)
        self.kinds = [kind for kind in _CHOOSERS if kind != "jobs" or 2 < len(self._jobs) < self.size]

    def _take_pairs(self, resource: Sequenced) -> bool:
        """Note the order literals of a resource, and return whether each two of its tasks have one."""
        known, own = self._context.pairs, {}
        for a, b in combinations(resource.tasks, 2):
            pair = (a, b) if (a, b) in known else (b, a)
            if pair not in known or known[pair][0] != negation(known[pair][1]):
                return False
            own[pair] = known[pair][0]
        self._pairs |= own
        return True

    def _read(self, best: list[int]) -> None:
        self._best = best
        self._placed = [_placed(resource, best) for resource in self._resources]
        self._by_time = sorted(self._starts, key=best.__getitem__)
        self._orders = [
            (a.head.view, b.head.view, order if holds(order, best) else negation(order))
            for (a, b), order in self._pairs.items()
        ]
        self._ending: dict[int, list[Booking]] = {}
        for entry in [entry for placed in self._placed for entry in placed if entry.end > entry.start]:
            self._ending.setdefault(entry.end, []).append(entry)
        self._costly_ends = [
            end
            for end, entries in self._ending.items()
            if any(e.task.head.view in self._costly for e in entries)
        ]

    def freeze(self, kind: str, count: int, best: list[int]) -> list[Literal]:
        """Keep the order and the modes of all but the freed tasks."""
        if best is not self._best:
            self._read(best)
        freed = _CHOOSERS[kind](self, count)
        self._guard, self._first_edge = self._context.new_bool(), self._context.engine.edge_count()
        kept = [self._guard, *[order for a, b, order in self._orders if a not in freed and b not in freed]]
        for resource, placed in compress(zip(self._resources, self._placed, strict=True), self._unpaired):
            frozen = [entry for entry in placed if entry.task.head.view not in freed]
            kept += [entry.task.present for entry in frozen]
            for first, second in _chains(frozen, resource.capacity):
                self._context.precede(first, second, self._guard)
        return kept

    def thaw(self) -> None:
        self._context.enforce(negation(self._guard))
        self._context.engine.drop_edges(self._first_edge)

    def _in_a_window(self, count: int) -> set[View]:
        return set(stretch(self._by_time, count, self._random))

    def _at_random(self, count: int) -> set[View]:
        return set(sample(self._starts, count, self._random))

    def _of_some_jobs(self, count: int) -> set[View]:
        """Without buffers, or with one order on all machines, a task can only move along with its job."""
        freed: set[View] = set()
        for job in sample(self._jobs, len(self._jobs), self._random):
            freed.update(job if len(freed) < count else ())
        return freed

    def _on_some_resources(self, count: int) -> set[View]:
        freed: set[View] = set()
        for placed in sample(self._placed, len(self._placed), self._random):
            freed.update(entry.task.head.view for entry in stretch(placed, count - len(freed), self._random))
        return freed

    def _along_a_chain(self, count: int) -> set[View]:
        """Walk back from a task that has a cost or ends last, through those that end just as the one before starts."""
        chain: list[View] = []
        ending, costly = self._ending, self._costly_ends
        time = costly[self._random.below(len(costly))] if costly else max(ending, default=0)
        while time in ending:
            chain += dict.fromkeys(entry.task.head.view for entry in ending[time])
            time = ending[time][self._random.below(len(ending[time]))].start
        freed = set(stretch(chain, count, self._random))
        return freed | set(sample(self._starts, count - len(freed), self._random))


_CHOOSERS = {
    "time window": OrderNeighbourhoods._in_a_window,
    "random tasks": OrderNeighbourhoods._at_random,
    "jobs": OrderNeighbourhoods._of_some_jobs,
    "resources": OrderNeighbourhoods._on_some_resources,
    "critical path": OrderNeighbourhoods._along_a_chain,
}


def _jobs(problem: Problem, starts: set[View]) -> list[list[View]]:
    """Return the sets of starts that precedences join."""
    view = problem.context.view
    links = [(view(before), view(after)) for before, after, _ in problem.schedule.precedences]
    return components(sorted(starts), [link for link in links if starts.issuperset(link)])


def _placed(resource: Sequenced, solution: list[int]) -> list[Booking]:
    entries = [
        Booking(
            solution[task.head.view] + task.head.offset,
            -solution[task.tail.view] - task.tail.offset,
            task,
            demand,
        )
        for task, demand in zip(resource.tasks, resource.demands, strict=True)
        if holds(task.present, solution)
    ]
    return sorted(entries, key=lambda entry: entry[:2])


def _chains(placed: list[Booking], capacity: int) -> Iterator[tuple[PostedTask, PostedTask]]:
    """Each task takes over its units of the resource from those that finished last before it."""
    unused = capacity
    holders: list[tuple[int, int, PostedTask]] = []  # end, units and task, by end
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
