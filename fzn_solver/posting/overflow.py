"""Says which part of a model took the search beyond 64 bits, in the model's own names."""

from __future__ import annotations

from fzn_solver.engine.literals import View, minus, positive
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Constraint, Model, Variable
from fzn_solver.flatzinc.names import error_at, floats_by_name, names_in
from fzn_solver.posting.context import Context

FAR_OUT = 2**55
_INCOMPLETE = "the search could not be completed"


def overflow_error(
    model: Model, context: Context, objective: View | None, culprit: Constraint | None
) -> InputError:
    """The culprit is the constraint whose propagator or variable overflowed, if one did."""
    engine = context.engine
    views = {x: context.affine(x)[0] for x in model.variables if x.kind == "int" and context.has_view(x)}
    named = names_in(model).variables
    own = [x for x, view in views.items() if positive(view) == positive(engine.store.overflow_view)]
    suspects = own if culprit is None else [x for x in culprit.cells() if isinstance(x, Variable)]
    steps = model.float_steps
    for x in [*(x for x in suspects if x in named), *named, *suspects]:
        for side, outward in (("lower", minus), ("upper", int)) if x in views and x.domain is None else ():
            if engine.root_lower(outward(views[x])) > FAR_OUT:
                if x in steps:
                    return float_overflow_error(model, x, *(y for y in steps if y.domain is None))
                is_driven = objective is not None and engine.root_lower(minus(objective)) > FAR_OUT
                effect = "the objective is unbounded too" if is_driven else _INCOMPLETE
                return error_at(model, x, f"is unbounded: it has no {side} bound, so {effect}")
    if floats := [x for x in suspects if x in steps]:
        return float_overflow_error(model, *floats, *(y for y in steps if y.domain is None))
    cause = f"needs values beyond pyfzn's 64-bit range, so {_INCOMPLETE}"
    if culprit is None and not own:
        return model.source.error(model.solve_offset, f"the schedule {cause}")
    return error_at(model, culprit, cause) if culprit else error_at(model, own[0], f"is unbounded or {cause}")


def float_overflow_error(model: Model, *floats: Variable) -> InputError:
    """Return the error for floats whose integers overflow, under the name of the first that has one."""
    variable, name = floats_by_name(model, list(floats))
    cause = "needs more than 64 bits when it is scaled to an integer, or has no bound"
    advice = "Narrow the domains, or round the model's float constants to a few decimals"
    return model.source.error(variable.offset, f"{name} {cause}, so {_INCOMPLETE}. {advice}")
