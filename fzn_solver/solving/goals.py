"""Reads `goal_hierarchy`, and states the model of each of its stages."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.flatzinc.model import Annotation, Constraint, Expr, Model, Variable

HIERARCHY = "goal_hierarchy"
HEAVIEST_WEIGHT = 2**20
LARGEST_SUM = 2**58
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

    def room_below(self, cost: int) -> int:
        """By how much a cost could fall, as far as the declaration says."""
        domain = self.variable.domain
        if self.variable.kind == "bool" or not (domain and domain.ranges):
            return abs(cost) + 1
        return cost - min(self.sign * domain.ranges[0][0], self.sign * domain.ranges[-1][1])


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


def stage_model(model: Model, goals: Sequence[Goal], costs: Sequence[int]) -> Model:
    """For the last of the goals, given their costs so far.

    The earlier ones stay in the objective and weigh more, since an improver respects only what it sees as a cost.
    """
    *earlier, last = goals
    if not earlier:
        return model.but(goal="minimize" if last.sign > 0 else "maximize", objective=last.variable)
    stage = model.but(variables=model.variables[:], constraints=model.constraints[:], goal="minimize")
    weight = min(last.room_below(costs[-1]), HEAVIEST_WEIGHT, LARGEST_SUM // (1 + sum(map(abs, costs)))) + 1
    cells = [_as_integer(stage, goal.variable) for goal in goals]
    stage.objective = _new_integer(stage)
    weights = [*(weight * goal.sign for goal in earlier), last.sign]
    _add(stage, "int_lin_eq", [*weights, -1], [*cells, stage.objective], 0)
    return stage


def _add(model: Model, name: str, *args: Expr) -> None:
    model.constraints.append(Constraint(name, list(args), model.solve_offset))


def _as_integer(model: Model, variable: Variable) -> Variable:
    if variable.kind == "int":
        return variable
    _add(model, "bool2int", variable, number := _new_integer(model))
    return number


def _new_integer(model: Model) -> Variable:
    model.variables.append(
        Variable("X_INTRODUCED_goals_", len(model.variables), "int", None, model.solve_offset)
    )
    return model.variables[-1]
