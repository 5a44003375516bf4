"""Puts constraints in the order in which they are posted."""

from __future__ import annotations

from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.polling import polled
from fzn_solver.posting.predicate import Phase
from fzn_solver.posting.table import predicate_of
from fzn_solver.structure.schedule import Role, Schedule


def by_phase(constraints: list[Constraint], schedule: Schedule) -> list[list[Constraint]]:
    cells = [task.start for task in schedule.tasks]
    cells += [cell for packing in schedule.packings for box in packing.boxes for cell in box.origin]
    starts = {cell for cell in cells if type(cell) is Variable}
    has_options = any(use.mode is not None for resource in schedule.resources for use in resource.uses)
    has_options = has_options or any(task.source for task in schedule.tasks)
    phases: list[list[Constraint]] = [[] for _ in Phase]
    constraint: Constraint
    for constraint in polled(constraints):
        is_sum = starts and constraint.name.startswith("int_lin")
        is_late = is_sum and (has_options or not starts.isdisjoint(constraint.args[1]))
        phases[Phase.TIMING if is_late else predicate_of(constraint).phase].append(constraint)
    return phases


def pair_count(schedule: Schedule) -> int:
    """How many pairs of tasks share a resource."""
    sizes = [len(resource.uses) for resource in schedule.resources if resource.role != Role.IMPLIED]
    return sum(size**2 // 2 for size in sizes + [len(packing.boxes) for packing in schedule.packings])
