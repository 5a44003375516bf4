"""Finds out whether a compiled model has a solution at all."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from math import isfinite
from time import monotonic
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Model, Variable
from fzn_solver.options import Options
from fzn_solver.run import Run
from fzn_solver.snapshot import Status


class Trial(NamedTuple):
    status: Status
    work: int


def trial_of(model: Model, most_work: int, poll: Callable[[], bool]) -> Trial:
    """Raises InputError if pyfzn cannot decide it."""
    run = Run(bare(model), Options(free_search=True), monotonic(), lambda _: None, poll)
    store = run.stage.problem.engine.store
    with closing(run.solutions(lambda: poll() or store.work > most_work)) as solutions:
        for _ in solutions:
            run.values()
    run.report_doubt()
    return Trial(run.status(), store.work)


def bare(model: Model) -> Model:
    """With nothing to optimise or print. A float that only a dropped item defined takes a value of its domain."""
    fixings = []
    if model.has_floats:
        cells = (cell for constraint in model.constraints for cell in constraint.cells())
        uses = Counter(cell for cell in cells if isinstance(cell, Variable))
        domains = {c.args[0]: c.args[1].args for c in model.constraints if c.name == "float_set_in"}
        for x in (x for x in model.variables if x.kind == "float" and uses[x] == (x in domains)):
            value = next(filter(isfinite, domains.get(x, [])), 0.0)
            fixings.append(Constraint("float_eq", [x, value], x.offset))
    return model.but(
        constraints=model.constraints + fixings, goal="satisfy", objective=0, search=[], outputs=[]
    )
