"""The errors for a model whose floats cannot be restated as integers."""

from __future__ import annotations

from collections.abc import Sequence

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Constraint, Model, Variable
from fzn_solver.flatzinc.names import described, floats_by_name, is_introduced

TOO_FINE = (
    "needs numbers beyond 62 bits to be exact. Round the model's float constants to a few decimals, "
    "as in `round(100 * c) / 100`"
)
CONTINUOUS = (
    "is a float variable that no equation ties to integers, and pyfzn has no continuous variables. "
    "Define it from integer variables, or count it in small units: `var 0..500: tenths; var float: x = tenths / 10;`"
)
MANY_DIVISORS = "divides by a variable with too many values. Multiply both sides by the divisor, or use `div`"


class Refusal(InputError):
    """An error about one item of the FlatZinc, with the parts that are needed to word it for the MiniZinc model."""

    offset = 0
    subject: str | None = None
    """What the model's author calls the item, if that is known."""
    cause = ""


class TooFine(Refusal):
    """The scaled numbers overflow, which a coarser reading of the constants may mend."""


def refusal_of(model: Model, constraint: Constraint, cause: str) -> Refusal:
    """The cause completes a sentence that begins with the constraint."""
    return _refusal(model, constraint.offset, described(model, constraint), None, cause)


def refusal_of_any(
    model: Model, variables: list[Variable], cause: str, affected: Sequence[Variable] = ()
) -> Refusal:
    """Return a refusal of the first of the variables that has a name. If none has, it names one that they affect."""
    variable, name = floats_by_name(model, variables)
    if not is_introduced(name.strip("'")):
        return _refusal(model, variable.offset, name, name, cause)
    return _refusal(model, variable.offset, floats_by_name(model, [*variables, *affected])[1], None, cause)


def _refusal(model: Model, offset: int, shown: str, subject: str | None, cause: str) -> Refusal:
    kind = TooFine if cause == TOO_FINE else Refusal
    refusal = kind(str(model.source.error(offset, f"{shown} {cause}")))
    refusal.offset, refusal.subject, refusal.cause = offset, subject, cause
    return refusal
