"""A cumulative that is spelt out as a sum for each instant, or for each task's start.

This file only finds the sums, quickly, since most models that get here have no schedule.
"""

from __future__ import annotations

from fzn_solver.flatzinc.model import Constraint, Variable
from fzn_solver.structure.draft import Draft
from fzn_solver.structure.normal.sums import Sums
from fzn_solver.structure.rules.sampling import sample_of


def recover(draft: Draft) -> None:
    sums = draft.form.sums
    steps = _steps(sums)
    if not steps:
        return
    rows = [
        source
        for name, others in (("int_lin_le", 0), ("bool_lin_le", 0), ("int_lin_eq", 1))
        for source in sums.named(name)
        if _is_made_of(source, steps, others)
    ]
    if len(rows) > 1:
        from fzn_solver.structure.rules.by_task import add_loads_by_task
        from fzn_solver.structure.rules.by_time import add_loads_by_time
        from fzn_solver.structure.rules.pulses import rows_in

        if (sample := sample_of(rows)) and not any(rows_in(draft.form, [source]) for source in sample):
            return
        found = rows_in(draft.form, rows)
        add_loads_by_time(draft, [row for row in found if all(len(root.terms) == 1 for root in row.pulses)])
        add_loads_by_task(draft, [row for row in found if all(len(root.terms) == 2 for root in row.pulses)])


def _steps(sums: Sums) -> set[Variable]:
    """The variables that may be a step function of a time."""
    steps = {c.args[-1] for c in sums.named("int_le_reif", "int_lt_reif", "int_lin_le_reif", "set_in_reif")}
    if steps:
        steps.update(
            [c.args[-1] for c in sums.named("array_bool_and") if steps.issuperset(c.args[0]) and c.args[1:]]
        )
        steps.update([c.args[0] for c in sums.named("int_eq_imp") if type(c.args[1]) is int])
        steps.update([c.args[1][0] for c in sums.named("int_lin_eq_imp") if len(c.args[1]) == 1])
    flags = {cell for c in sums.named("int_lin_eq") if _counts_instants(c.args[0]) for cell in c.args[1]}
    for source in sums.named("int_lin_eq") if flags else []:
        steps.update(source.args[1] if not flags.isdisjoint(source.args[1]) else [])
    leader = sums.aliases.leader
    return {
        member for cell in steps if type(cell) is Variable for member in sums.aliases.members(leader(cell))
    }


def _counts_instants(weights: list[int]) -> bool:
    """As in a start that is the sum of each instant times its flag."""
    return len(weights) > 3 and abs(weights[-2] - weights[-3]) == 1 and len(set(weights)) >= len(weights) - 1


def _is_made_of(source: Constraint, steps: set[Variable], others: int) -> bool:
    cells = source.args[1]
    if len(cells) < 2 or (cells[0] not in steps and cells[1] not in steps):
        return False
    return sum([cell not in steps and type(cell) is Variable for cell in cells]) <= others
