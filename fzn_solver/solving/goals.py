"""Reads `goal_hierarchy`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.flatzinc.model import Annotation, Expr, Model, Variable

HIERARCHY = "goal_hierarchy"
_SIGNS = {
    **{f"{kind}min_goal": 1 for kind in ("", "int_", "float_")},
    **{f"{kind}max_goal": -1 for kind in ("", "int_", "float_")},
    "sat_goal": -1,
}


class Goal(NamedTuple):
    """Its *cost*, the variable times the sign, is minimised."""

    variable: Variable
    sign: int

    def cost(self, values: Sequence[Expr]) -> int:
        return self.sign * int(values[self.variable.index])


def goals_of(model: Model) -> list[Goal]:
    """The model's own objective comes first, if it has one. Constants are no goals."""
    goals = [] if model.goal == "satisfy" else [(model.objective, 1 if model.goal == "minimize" else -1)]
    for hierarchy in (annotation for annotation in model.search if annotation.name == HIERARCHY):
        match hierarchy.args:
            case [list(listed)]:
                goals += (_goal(model, annotation) for annotation in listed)
            case _:
                raise model.source.error(model.solve_offset, f"{HIERARCHY} takes one array of goals")
    return list(dict.fromkeys(Goal(cell, sign) for cell, sign in goals if isinstance(cell, Variable)))


def _goal(model: Model, annotation: Expr) -> tuple[Expr, int]:
    match annotation:
        case Annotation(name=name, args=[int() | float() | Variable(kind="int" | "bool") as cell]) if (
            name in _SIGNS
        ):
            return cell, _SIGNS[name]
    cause = (
        f"{HIERARCHY} holds {annotation!r:.60}, which is not a min_goal, max_goal or sat_goal of one value"
    )
    raise model.source.error(model.solve_offset, cause)


def without_hierarchy(model: Model) -> Model:
    return model.but(search=[annotation for annotation in model.search if annotation.name != HIERARCHY])
