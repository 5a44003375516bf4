"""Posts the resources that follow from those a model has, for the bounds that they give."""

from __future__ import annotations

from itertools import combinations

from fzn_solver.engine.literals import TRUE, negation
from fzn_solver.posting.context import Context
from fzn_solver.posting.resources import Use, energy_rules, sequence_rules
from fzn_solver.presolve.cliques import grow, members
from fzn_solver.propagators.scheduling.task import Task

MOST_TASKS_FOR_CLIQUES = 300
MOST_CLIQUES = 2
MOST_POOLS = 8


def add_redundant_resources(context: Context) -> None:
    _pool_machines(context)
    _sequence_across_resources(context)


def _pool_machines(context: Context) -> None:
    """The tasks whose options all lie within some set of machines never outnumber that set."""
    schedule = context.schedule
    machine_of = {
        task: number
        for number, (tasks, demands, capacity) in enumerate(schedule.resources)
        if 2 * min(demands, default=0) > capacity
        for task in tasks
    }
    needs: dict[Task, frozenset[int]] = {}
    spoken_for: set[Task] = set()  # an option that two tasks share takes only one machine
    for whole, options in schedule.options.items():
        is_free = all(option in machine_of and option not in spoken_for for option in options)
        if schedule.whole_of(whole) == whole and is_free:
            needs[whole] = frozenset(machine_of[option] for option in options)
            spoken_for.update(options)
    pools = {machines for machines in needs.values() if len(machines) > 1}
    if not pools:
        return
    pools.add(frozenset().union(*pools))
    needs |= {
        task: frozenset([k])
        for task, k in machine_of.items()
        if task.present == TRUE and task not in spoken_for
    }

    def users(pool: frozenset[int]) -> list[Task]:
        return [task for task, machines in needs.items() if machines <= pool]

    def load(pool: frozenset[int]) -> float:
        return sum(context.lower(task.duration) for task in users(pool)) / len(pool)

    ranked = sorted(sorted(pools, key=sorted)[: 50 * MOST_POOLS], key=load, reverse=True)
    for pool in [pool for pool in ranked[:MOST_POOLS] if load(pool) >= 0.9 * load(ranked[0])]:
        if energy_rules(
            context, [Use(task, context.constant(1)) for task in users(pool)], context.constant(len(pool))
        ):
            context.findings["machine pools"] += 1


def _sequence_across_resources(context: Context) -> None:
    """Tasks that cannot overlap, each pair for a reason of its own, form a disjunctive resource too."""
    schedule = context.schedule
    shared = {task: None for r in schedule.resources if r.capacity > 1 for task in r.tasks}
    tasks = [
        t
        for t in shared
        if t.present == TRUE and context.is_fixed(t.duration) and context.lower(t.duration) > 0
    ]
    if not 3 <= len(tasks) <= MOST_TASKS_FOR_CLIQUES:
        return
    tasks.sort(key=lambda task: -context.lower(task.duration))
    neighbours = _apart_by_precedence(context, tasks)
    for a, b in combinations(range(len(tasks)), 2):
        orders = schedule.pairs.get((tasks[a], tasks[b])) or schedule.pairs.get((tasks[b], tasks[a]))
        if (orders and orders[0] == negation(orders[1])) or neighbours[a] >> b & 1 or neighbours[b] >> a & 1:
            neighbours[a] |= 1 << b
            neighbours[b] |= 1 << a
    cliques = {grow(1 << node, neighbours) for node in range(len(tasks))}
    covered = 0
    for _ in range(MOST_CLIQUES):
        best = max(
            sorted(cliques),
            key=lambda c: sum(context.lower(tasks[k].duration) for k in members(c & ~covered)),
        )
        if (best & ~covered).bit_count() >= 3:
            sequence_rules(context, [tasks[k] for k in members(best)], redundant=True)
            context.findings["cliques across resources"] += 1
        covered |= best


def _apart_by_precedence(context: Context, tasks: list[Task]) -> list[int]:
    """For each task, the set of tasks that start after it ends."""
    numbers = {task.head.view: k for k, task in enumerate(tasks)}
    later = [0] * len(tasks)
    for k, task in enumerate(tasks):
        for gap, target in context.engine.successors(task.head.view):
            if (
                target in numbers
                and tasks[numbers[target]].head.offset == task.head.offset
                and gap >= context.lower(task.duration)
            ):
                later[k] |= 1 << numbers[target]
    for via in range(len(tasks)):
        later = [after | later[via] if after >> via & 1 else after for after in later]
    return [after & ~(1 << k) for k, after in enumerate(later)]
