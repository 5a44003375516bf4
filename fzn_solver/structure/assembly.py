"""Turns the draft into the description."""

from __future__ import annotations

from fzn_solver.polling import polled
from fzn_solver.structure.draft import Claimed, Draft
from fzn_solver.structure.guides.costs import held_of, objective_of
from fzn_solver.structure.guides.guide import with_guides
from fzn_solver.structure.guides.times import Times
from fzn_solver.structure.implied import implied_resources
from fzn_solver.structure.precedences import precedences_among, times_after
from fzn_solver.structure.schedule import Resource, Schedule, Separation, Setups, Span
from fzn_solver.structure.tasks import TaskMaker

MOST_USES_WITH_SETUPS = 2000
LEAST_EFFORT_ON_GUIDES = 3000
EFFORT_PER_TASK = 100


def assemble(draft: Draft) -> Schedule:
    maker = TaskMaker(draft)
    for resource, claims, _ in draft.resources:
        for claim in polled(claims):
            maker.place(claim, resource.ignores_empty)
    for apart in polled(draft.aparts):
        for claim in (apart.first, apart.second):
            maker.place(claim, False)
    maker.make_tasks()
    resources = [_resource(maker, claimed) for claimed in draft.resources]
    separations = [
        Separation(a, b, setups, is_stated)
        for first, second, setups, is_stated in polled(draft.aparts)
        for a in maker.uses(first, False)
        for b in maker.uses(second, False)
    ]
    draft.needed.update(x for apart in draft.aparts for setup in apart.setups for x in setup.variables())
    spans = [
        Span(maker.task(whole), [maker.task(part) for part in parts], source)
        for whole, parts, source in draft.spans
    ]
    times, later = Times(draft.form, maker.tasks, maker.truths), times_after(draft.form, maker.tasks)
    effort = LEAST_EFFORT_ON_GUIDES + EFFORT_PER_TASK * sum(1 + len(task.modes) for task in maker.tasks)
    with draft.form.dependence.sparing(effort):
        objective, held = objective_of(times, later), held_of(times, later)
    costly = [cost.time for cost in (*objective.time_costs, *held.time_costs)]
    precedences = precedences_among(draft.form, maker.tasks, later, costly)
    schedule = Schedule(
        maker.tasks, resources, separations, precedences, spans, draft.packings, objective, held
    )
    with draft.form.dependence.sparing(effort):
        schedule = with_guides(
            times, schedule._replace(has_one_order=draft.has_one_order, shifts=draft.shifts)
        )
    return schedule._replace(resources=[*schedule.resources, *implied_resources(draft, schedule)])


def _resource(maker: TaskMaker, claimed: Claimed) -> Resource:
    resource, claims, typed = claimed
    own = [maker.uses(claim, resource.ignores_empty) for claim in polled(claims)]
    resource = resource._replace(uses=[use for uses in own for use in uses])
    if resource.positions:
        positions = [k for k, uses in zip(resource.positions, own, strict=True) for _ in uses]
        resource = resource._replace(positions=positions)
    if typed is None or len(resource.uses) > MOST_USES_WITH_SETUPS:
        return resource
    types = [kind for kind, uses in zip(typed[0], own, strict=True) for _ in uses]
    between = [[typed[1][a][b] for b in types] for a in polled(types)]
    return resource._replace(setups=Setups(between, [0] * len(types)))
