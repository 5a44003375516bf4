"""Resources that follow from those a schedule has, for the bounds that they give."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from fzn_solver.structure.cliques import grow, members
from fzn_solver.structure.draft import Draft
from fzn_solver.structure.schedule import Cell, Kind, Resource, Role, Schedule, Task, Use

MOST_TASKS_FOR_CLIQUES = 300
MOST_CLIQUES = 2
MOST_POOLS = 8


def implied_resources(draft: Draft, schedule: Schedule) -> Iterator[Resource]:
    yield from _machine_pools(draft, schedule)
    yield from _cliques_across_resources(draft, schedule)


def _least(draft: Draft, cell: Cell) -> int:
    return cell if isinstance(cell, int) else draft.form.timing.least(draft.form.sums.of(cell))


def _most(draft: Draft, cell: Cell) -> int:
    return cell if isinstance(cell, int) else draft.form.timing.most(draft.form.sums.of(cell))


def _shortest(draft: Draft, task: Task) -> int:
    return min(_least(draft, length) for length in [mode.length for mode in task.modes] or [task.length])


def _is_machine(draft: Draft, resource: Resource) -> bool:
    demands = dict.fromkeys([use.demand for use in resource.uses])
    smallest = min((_least(draft, demand) for demand in demands), default=0)
    return 2 * smallest > _most(draft, resource.capacity)


def _machine_pools(draft: Draft, schedule: Schedule) -> Iterator[Resource]:
    """The tasks whose modes all lie within some set of machines never outnumber that set."""
    if not any(task.modes for task in schedule.tasks):
        return
    machines = [resource for resource in schedule.posted_resources() if _is_machine(draft, resource)]
    needs = _machines_needed(schedule, machines)
    pools = {own for own in needs.values() if len(own) > 1}
    if not pools:
        return
    pools.add(frozenset().union(*pools))
    lengths = {task: _shortest(draft, task) for task in needs}

    def users(pool: frozenset[int]) -> list[Task]:
        return [task for task, own in needs.items() if own <= pool]

    loads = {
        pool: sum(map(lengths.__getitem__, users(pool))) / len(pool)
        for pool in sorted(pools, key=sorted)[: 50 * MOST_POOLS]
    }
    ranked = sorted(loads, key=loads.__getitem__, reverse=True)
    for pool in (pool for pool in ranked[:MOST_POOLS] if loads[pool] >= 0.9 * loads[ranked[0]]):
        draft.findings["machine pools"] += 1
        sources = machines[min(pool)].sources
        yield Resource(
            Kind.CAPACITY, "pool", sources, [Use(task) for task in users(pool)], len(pool), Role.IMPLIED
        )


def _machines_needed(schedule: Schedule, machines: list[Resource]) -> dict[Task, frozenset[int]]:
    """For each task that is sure to take a machine if it is present, those that it may take."""
    machine_of = {
        (use.task, use.mode): number
        for number, machine in enumerate(machines)
        for use in machine.uses
        if use.condition is True
    }
    needs = {}
    for task in schedule.tasks:
        modes = [(task, mode) for mode in range(len(task.modes))]
        if modes and all(mode in machine_of for mode in modes):
            needs[task] = frozenset(machine_of[mode] for mode in modes)
        elif task.presence is True and (task, None) in machine_of:
            needs[task] = frozenset([machine_of[task, None]])
    return needs


def _cliques_across_resources(draft: Draft, schedule: Schedule) -> Iterator[Resource]:
    """Tasks that cannot overlap, each pair for a reason of its own, form a machine too."""
    shared = [r for r in schedule.posted_resources() if not _is_machine(draft, r)]
    lengths = {
        use.task: use.task.length
        for resource in shared
        for use in resource.uses
        if _is_certain(use) and isinstance(use.task.length, int) and use.task.length > 0
    }
    if not 3 <= len(lengths) <= MOST_TASKS_FOR_CLIQUES:
        return
    tasks = sorted(lengths, key=lambda task: -lengths[task])
    neighbours = _apart(draft, schedule, {task: lengths[task] for task in tasks})
    cliques = {grow(1 << node, neighbours) for node in range(len(tasks))}
    covered = 0
    for _ in range(MOST_CLIQUES):
        best = max(
            sorted(cliques), key=lambda clique: sum(lengths[tasks[k]] for k in members(clique & ~covered))
        )
        if (best & ~covered).bit_count() >= 3:
            draft.findings["cliques across resources"] += 1
            yield Resource(
                Kind.MACHINE,
                "clique",
                shared[0].sources,
                [Use(tasks[k]) for k in members(best)],
                1,
                Role.IMPLIED,
            )
        covered |= best


def _is_certain(use: Use) -> bool:
    return use.mode is None and use.task.presence is True and use.condition is True


def _apart(draft: Draft, schedule: Schedule, lengths: dict[Task, int]) -> list[int]:
    """For each task, the set of those that it never overlaps."""
    numbers = {task: number for number, task in enumerate(lengths)}
    pairs = [(a, b) for a, later in enumerate(_later(draft, schedule, lengths)) for b in members(later)]
    for resource in schedule.posted_resources():
        room = _most(draft, resource.capacity)
        heights = [
            (numbers[u.task], _least(draft, u.demand))
            for u in resource.uses
            if u.task in numbers and _is_certain(u)
        ]
        pairs += [(a, b) for (a, first), (b, second) in combinations(heights, 2) if first + second > room]
    for first, second, setups, _ in schedule.separations:
        if all(use.task in numbers and _is_certain(use) for use in (first, second)):
            pairs += [(numbers[first.task], numbers[second.task])] * (
                min(map(draft.form.timing.least, setups)) >= 0
            )
    neighbours = [0] * len(numbers)
    for a, b in (pair for pair in pairs if pair[0] != pair[1]):
        neighbours[a] |= 1 << b
        neighbours[b] |= 1 << a
    return neighbours


def _later(draft: Draft, schedule: Schedule, lengths: dict[Task, int]) -> list[int]:
    """For each task, the set of tasks that start after it ends."""
    numbers = {task.start: number for number, task in enumerate(lengths)}
    durations = list(lengths.values())
    later = [0] * len(lengths)
    for before, after, lag in schedule.precedences:
        if (
            before in numbers
            and after in numbers
            and draft.form.timing.least(lag) >= durations[numbers[before]]
        ):
            later[numbers[before]] |= 1 << numbers[after]
    for via in range(len(later)):
        later = [after | later[via] if after >> via & 1 else after for after in later]
    return later
