"""A stock that is written as a cumulative: what is taken lasts to the horizon, and what is made lasts from zero."""

from __future__ import annotations

from fzn_solver.structure.guides.times import Times
from fzn_solver.structure.schedule import Change, Kind, Resource, Stock, Use


def with_stock(times: Times, resource: Resource) -> Resource:
    uses = resource.uses
    if resource.kind != Kind.CAPACITY or not isinstance(resource.capacity, int) or not uses:
        return resource
    changes = []
    for use in uses:
        if (change := _change(times, use)) is None:
            return resource
        changes.append(change)
    made = sum(change.amount for change in changes if change.amount > 0)
    return resource._replace(stock=Stock(resource.capacity - made, changes))


def _change(times: Times, use: Use) -> Change | None:
    sums, task = times.form.sums, use.task
    if isinstance(task.length, int) or not isinstance(use.demand, int) or task.presence is not True:
        return None
    start = sums.of(task.start)
    end = start.plus(times.form.spelt_out(sums.of(task.length)))
    if bool(start.terms) == bool(end.terms) or not (moment := times.moment(start if start.terms else end)):
        return None
    return Change(moment.task.start, moment.delay, -use.demand if start.terms else use.demand)
