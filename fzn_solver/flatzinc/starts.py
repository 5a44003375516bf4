"""Where the scheduling constraints of FlatZinc keep their tasks' starts."""

from __future__ import annotations

from fzn_solver.flatzinc.model import Constraint, Expr, cells_of

_WITH_OPTIONAL_FORM = ("disjunctive", "disjunctive_strict", "cumulative", "cumulatives")
_ALWAYS_OPTIONAL = (
    "disjunctive_with_setups",
    "disjunctive_or_same_start",
    "disjunctive_or_same_end",
    "coloured_cumulative",
    "stock",
    "calendar",
)
START_ARGUMENTS: dict[str, tuple[int, ...]] = {
    **{f"fzn_{name}": (0,) for name in _WITH_OPTIONAL_FORM},
    **{f"pyfzn_{name}_opt": (1,) for name in _WITH_OPTIONAL_FORM},
    **{f"pyfzn_{name}": (1,) for name in _ALWAYS_OPTIONAL},
    **dict.fromkeys(("pyfzn_alternative", "pyfzn_span", "pyfzn_disjoint_tasks"), (1, 4)),
    **dict.fromkeys(("fzn_diffn", "fzn_diffn_nonstrict"), (0, 1)),
    "pyfzn_diffn_k": (1,),
}


def starts_of(constraint: Constraint) -> list[Expr]:
    """Return the starts in the order of the arguments. Those of boxes come one dimension after another."""
    arguments = START_ARGUMENTS.get(constraint.name, ())
    starts = [cell for position in arguments for cell in cells_of(constraint.args[position])]
    if constraint.name == "pyfzn_diffn_k" and starts:
        width = constraint.args[0]
        return [cell for dimension in range(width) for cell in starts[dimension::width]]
    return starts


def presences_of(constraint: Constraint) -> list[Expr]:
    """Return the presence of each task of `starts_of`. An optional form has them just before the starts."""
    if constraint.name.startswith("fzn_") or constraint.name == "pyfzn_diffn_k":
        return [True] * len(starts_of(constraint))
    arguments = START_ARGUMENTS.get(constraint.name, ())
    return [cell for position in arguments for cell in cells_of(constraint.args[position - 1])]
