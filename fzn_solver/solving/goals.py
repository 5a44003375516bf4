"""Finds `goal_hierarchy` among the solve item's annotations, and reads its goals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fzn_solver.flatzinc.model import Annotation, Expr, Model, Variable

HIERARCHY = "goal_hierarchy"
_SEQUENCES = ("seq_search", "warm_start_array")  # whose steps MiniZinc keeps in their order
_NO_ORDER = (
    f"the solve item has more than one {HIERARCHY}, and MiniZinc does not keep their order. List all goals "
    f"in one, the most important first: `solve :: {HIERARCHY}([min_goal(first), min_goal(second)]) satisfy;`"
)
_MISPLACED = f"{HIERARCHY} must stand on the solve item or in a seq_search, not inside priority_search"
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


def has_hierarchy(model: Model) -> bool:
    return any(_hierarchies_in(model, model.search))


def goals_of(model: Model) -> list[Goal]:
    """Return the goals in order, after the model's own objective if it has one. Constants are no goals."""
    orders = {_goals_in(model, annotation) for annotation in model.search} - {()}
    if len(orders) > 1:
        raise model.source.error(model.solve_offset, _NO_ORDER)
    goals = list(orders.pop()) if orders else []
    if model.goal != "satisfy" and isinstance(model.objective, Variable):
        goals.insert(0, Goal(model.objective, 1 if model.goal == "minimize" else -1))
    return list(dict.fromkeys(goals))


def without_hierarchy(model: Model) -> Model:
    return model.but(search=_other_steps(model.search))


def _hierarchies_in(model: Model, steps: list[Expr]) -> Iterator[Annotation]:
    for step in steps:
        match step:
            case Annotation(name=name) if name == HIERARCHY:
                yield step
            case Annotation(name=name, args=[list(inner)]) if name in _SEQUENCES:
                yield from _hierarchies_in(model, inner)
            case Annotation(name="priority_search", args=[_, list(inner), *_]):
                if any(_hierarchies_in(model, inner)):
                    raise model.source.error(model.solve_offset, _MISPLACED)


def _other_steps(steps: list[Expr]) -> list[Expr]:
    others = []
    for step in steps:
        match step:
            case Annotation(name=name, args=[list(inner)]) if name in _SEQUENCES:
                others.append(Annotation(name, [_other_steps(inner)]))
            case _ if not (isinstance(step, Annotation) and step.name == HIERARCHY):
                others.append(step)
    return others


def _goals_in(model: Model, annotation: Annotation) -> tuple[Goal, ...]:
    goals: list[tuple[Expr, int]] = []
    for hierarchy in _hierarchies_in(model, [annotation]):
        match hierarchy.args:
            case [list(listed)]:
                goals += (_goal(model, goal) for goal in listed)
            case _:
                raise model.source.error(model.solve_offset, f"{HIERARCHY} takes one array of goals")
    return tuple(Goal(cell, sign) for cell, sign in goals if isinstance(cell, Variable))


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
