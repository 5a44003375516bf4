"""Adds to a schedule what the heuristics need to know beyond its tasks and resources."""

from __future__ import annotations

from fzn_solver.structure.guides.calendars import calendars_of, deadlines_of, stretching_among
from fzn_solver.structure.guides.costs import budgets_of
from fzn_solver.structure.guides.setups import SetupFinder
from fzn_solver.structure.guides.stocks import with_stock
from fzn_solver.structure.guides.times import Times
from fzn_solver.structure.schedule import Schedule


def with_guides(times: Times, schedule: Schedule) -> Schedule:
    finder = SetupFinder(times, [with_stock(times, resource) for resource in schedule.resources])
    finder.add_separations(schedule.separations)
    finder.add_successors()
    return schedule._replace(
        resources=finder.resources(),
        calendars=calendars_of(times, schedule.tasks),
        deadlines=deadlines_of(times, schedule.tasks),
        stretching=stretching_among(times, schedule.tasks),
        budgets=list(budgets_of(times)),
        has_one_order=schedule.has_one_order or finder.has_one_order,
    )
