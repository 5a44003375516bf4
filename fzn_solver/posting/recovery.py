"""Posts the tasks and resources that a model implies without naming them."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from fzn_solver.engine.literals import TRUE, Literal, View, negation
from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.posting.context import Context
from fzn_solver.posting.resources import Use, energy_rules, sequence_rules, switch_of
from fzn_solver.posting.schedule import Resource
from fzn_solver.posting.spans import alternative
from fzn_solver.presolve.cliques import grow, members
from fzn_solver.presolve.disjunctions import Disjunctions
from fzn_solver.propagators.scheduling.task import Task

MOST_PROBING_WORK = 20_000_000
MOST_TASKS_FOR_CLIQUES = 300
MOST_CLIQUES = 2
MOST_POOLS = 8


def post_disjunctions(context: Context, found: Disjunctions) -> None:
    schedule = context.schedule
    tasks = {x: schedule.task(context.view(x), context.constant(d)) for x, d in found.durations.items()}
    for a, b in found.pairs:
        a_first = context.new_bool()
        for precedence, guard in ((a, a_first), (b, negation(a_first))):
            context.difference(
                context.view(precedence.first), precedence.gap, context.view(precedence.second), guard
            )
        schedule.pairs.setdefault((tasks[a.first], tasks[b.first]), (a_first, negation(a_first)))
    for starts in found.resources:
        clique = [tasks[start] for start in starts]
        schedule.resources.append(Resource(clique, [1] * len(clique), 1))
        sequence_rules(context, clique, redundant=True)
    schedule.on_resources.update(dict.fromkeys(tasks.values()))
    context.findings["pairwise disjunctions"] += len(found.pairs)
    context.findings["disjunctive resources made of pairs"] += len(found.resources)


def recover_alternatives(
    context: Context, cumulatives: Iterable[Constraint], timings: Iterable[Constraint]
) -> None:
    """Tasks with one start whose demands switch on and off may be the options of an alternative.

    Models say "exactly one" and "it then takes so long" in many ways, so both are found by probing.
    """
    groups: dict[View, dict[Literal, View]] = {}
    for constraint in cumulatives:
        for start, duration, demand in zip(*map(context.views, constraint.args[:3]), strict=True):
            if switch := switch_of(context, demand):
                groups.setdefault(start, {})[switch] = duration
    addends = _addends(context, timings) if groups else {}
    last_work = context.engine.store.work + MOST_PROBING_WORK
    for start, options in groups.items():
        if context.engine.store.work > last_work or not context.engine.propagate_root():
            return
        if len(options) > 1 and context.is_bounded(start):
            _try_alternative(context, start, options, addends.get(start, []))


def _addends(context: Context, timings: Iterable[Constraint]) -> dict[View, list[View]]:
    """For each view, those that sums of three terms add to it."""
    addends: dict[View, list[View]] = {}
    for constraint in timings:
        terms = list(zip(*constraint.args[:2], strict=True))
        for (a, x), (b, y) in combinations(terms if len(terms) == 3 else [], 2):
            if a == b and isinstance(x, Variable) and isinstance(y, Variable):
                addends.setdefault(context.view(x), []).append(context.view(y))
                addends.setdefault(context.view(y), []).append(context.view(x))
    return addends


def _try_alternative(
    context: Context, start: View, options: dict[Literal, View], addends: list[View]
) -> None:
    watched = [*options.values(), *addends]
    outcomes = {
        switch: context.probe([switch], [*watched, *(view for view, _ in options)]) for switch in options
    }
    lengths = {}
    for switch, bounds in outcomes.items():
        if bounds is None or any(bounds[view][1] >= k for view, k in options if (view, k) != switch):
            return
        lengths[switch], longest = bounds[options[switch]]
        if not 0 <= lengths[switch] == longest < 2**40:
            return
    if context.probe([negation(switch) for switch in options], []) is not None or context.engine.interrupted:
        return
    matching = [v for v in watched if all(b and b[v] == (lengths[s],) * 2 for s, b in outcomes.items())]
    length = matching[0] if matching else context.new_int(min(lengths.values()), max(lengths.values()))
    whole = context.schedule.task(start, length)
    rows = [(start, context.constant(lengths[switch]), switch) for switch in options]
    for switch, option in zip(options, alternative(context, whole, rows), strict=True):
        context.schedule.remember(option, start, options[switch], switch)
    if all(context.upper(view) == 1 for view, _ in options):
        context.schedule.weighted_lengths[start] = whole, {view: lengths[view, k] for view, k in options}
    context.findings["alternatives"] += 1


def pool_machines(context: Context) -> None:
    """The tasks whose options all lie within some set of machines never outnumber that set."""
    schedule = context.schedule
    machine_of = {
        task: number
        for number, (tasks, demands, capacity) in enumerate(schedule.resources)
        if 2 * min(demands, default=0) > capacity
        for task in tasks
    }
    needs: dict[Task, frozenset[int]] = {}
    for whole, options in schedule.options.items():
        if schedule.whole_of(whole) == whole and all(option in machine_of for option in options):
            needs[whole] = frozenset(machine_of[option] for option in options)
    pools = {machines for machines in needs.values() if len(machines) > 1}
    if not pools:
        return
    pools.add(frozenset().union(*pools))
    spoken_for = {option for whole in needs for option in schedule.options[whole]}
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


def sequence_across_resources(context: Context) -> None:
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
