"""Runs the rules that a model gives cause for, and puts their findings together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.flatzinc.model import Constraint, Model, Variable
from fzn_solver.structure.draft import Draft
from fzn_solver.structure.normal.aliases import Aliases
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.schedule import Schedule

if TYPE_CHECKING:
    from fzn_solver.structure.draft import Step

# Each has a function `recover(draft)`. It is imported only if a predicate's name holds one of its words.
RULES = {
    "resources": ("disjunctive", "cumulative", "disjoint_tasks"),
    "wholes": ("alternative", "span"),
    "plants": ("with_setups", "calendar", "stock"),
    "boxes": ("diffn", "geost"),
    "loads": ("_le_reif", "_lt_reif", "set_in_reif", "int_lin_eq"),
    "pairs": ("_le_", "_lt_", "int_lin_le", "int_max"),
}


class Structure(NamedTuple):
    """A model as it is posted: a schedule, and the constraints that this does not stand for."""

    aliases: Aliases
    schedule: Schedule
    constraints: list[Constraint]
    steps: Sequence[Step]
    """In order. They give a value to each variable that only dropped constraints spoke of."""
    findings: Counter[str]


def recover(model: Model, protected: Iterable[Variable]) -> Structure:
    """For a model that has been validated. The engine keeps the choice of the `protected` variables."""
    form = NormalForm(model, protected)
    draft = Draft(form)
    draft.findings["aliases"] = form.aliases.alias_count()
    names = " ".join(form.sums.by_name)
    for rule, words in RULES.items():
        if any(word in names for word in words):
            import_module(f"fzn_solver.structure.rules.{rule}").recover(draft)
    if not (draft.resources or draft.aparts or draft.alternatives or draft.spans or draft.packings):
        remaining = [c for c in form.aliases.remaining if c not in draft.restated]
        return Structure(form.aliases, Schedule(), remaining + draft.added, (), draft.findings)
    from fzn_solver.structure.assembly import assemble
    from fzn_solver.structure.dropping import what_remains

    schedule = assemble(draft)
    return Structure(form.aliases, schedule, *what_remains(draft, schedule), draft.findings)
