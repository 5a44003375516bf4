"""Turns the draft into the description."""

from __future__ import annotations

from fzn_solver.polling import polled
from fzn_solver.structure.draft import Draft
from fzn_solver.structure.implied import implied_resources
from fzn_solver.structure.precedences import precedences_among
from fzn_solver.structure.schedule import Schedule, Separation, Span
from fzn_solver.structure.tasks import TaskMaker


def assemble(draft: Draft) -> Schedule:
    maker = TaskMaker(draft)
    for resource, claims in draft.resources:
        for claim in polled(claims):
            maker.place(claim, resource.ignores_empty)
    for apart in polled(draft.aparts):
        for claim in (apart.first, apart.second):
            maker.place(claim, False)
    maker.make_tasks()
    resources = [
        resource._replace(
            uses=[use for claim in polled(claims) for use in maker.uses(claim, resource.ignores_empty)]
        )
        for resource, claims in draft.resources
    ]
    separations = [
        Separation(a, b, setups, is_stated)
        for first, second, setups, is_stated in polled(draft.aparts)
        for a in maker.uses(first, False)
        for b in maker.uses(second, False)
    ]
    draft.needed.update(x for apart in draft.aparts for setup in apart.setups for x in setup.variables())
    spans = [Span(maker.task(whole), [maker.task(part) for part in parts]) for whole, parts, _ in draft.spans]
    precedences, makespan = precedences_among(draft.form, maker.tasks)
    schedule = Schedule(maker.tasks, resources, separations, precedences, spans, draft.packings, makespan)
    return schedule._replace(resources=[*resources, *implied_resources(draft, schedule)])
