"""Which way the goals push each float, and what moving a float that way does to a comparison.

Take a float that is pushed down, as the bound in `load <= longest` is. If all that bounds it from below lies on a
lattice, then rounding it down to that lattice keeps any solution, and makes none worse. So the search needs no
value between the lattice's points.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from enum import Enum

from fzn_solver.flatzinc.model import Annotation, Expr, Model, Variable
from fzn_solver.flatzinc.rationals import Reading
from fzn_solver.floats.relations import Function, Relation, Relations, Sum, floats_in
from fzn_solver.polling import polled

DOWN, UP = -1, 1
Goal = tuple[Variable, int]
"""A variable, and the direction in which it gets better."""


class Effect(Enum):
    """What rounding a float in one direction does to a comparison."""

    HARMLESS = "It holds as before, or its Boolean changes as the model likes"
    OPPOSED = "The same, but only if the point at which it turns is on the lattice"
    HARMFUL = "It may break"


def goals_in(model: Model) -> list[Goal]:
    """Return the objective and the goals of any hierarchy, in their order."""
    goals = [] if model.goal == "satisfy" else [(model.objective, DOWN if model.goal == "minimize" else UP)]
    return [
        (cell, direction)
        for cell, direction in [*goals, *_listed_goals(model.search)]
        if isinstance(cell, Variable)
    ]


def _listed_goals(item: Expr) -> Iterator[tuple[Expr, int]]:
    if isinstance(item, Annotation) and item.name.endswith(("min_goal", "max_goal", "sat_goal")):
        yield from ((cell, DOWN if item.name.endswith("min_goal") else UP) for cell in item.args)
    elif isinstance(item, Annotation | list):
        for part in item.args if isinstance(item, Annotation) else item:
            yield from _listed_goals(part)


def sign_of(number: Reading) -> int:
    return 1 if number.value > 0 else -1


class Pressure:
    """The uses of a model's floats and Booleans, as seen from its goals."""

    def __init__(self, relations: Relations, uses: Mapping[Variable, list[Relation]]) -> None:
        self.goals = goals_in(relations.model)
        self._uses = uses
        # For each Boolean, the value that each of its uses would never object to, or None.
        self._likings: dict[Variable, list[bool | None]] = defaultdict(list)
        for constraint in relations.on_integers():
            match [constraint.name, *constraint.args]:
                case ["bool_clause", list(trues), list(falses)]:
                    self._note(trues, True)
                    self._note(falses, False)
                case ["array_bool_or", list(trues), True]:
                    self._note(trues, True)
                case _:
                    self._note(constraint.cells(), None)
        self._note([own.truth for own in relations.on_floats() if isinstance(own, Sum) and own.form], None)
        self._note([*relations.presences.values(), *(variable for variable, _ in self.goals)], None)

    def _note(self, cells: list[Expr], liking: bool | None) -> None:
        for cell in cells:
            if isinstance(cell, Variable) and cell.kind == "bool":
                self._likings[cell].append(liking)

    def effect(self, comparison: Sum, variable: Variable, direction: int) -> Effect:
        """Return what moving the variable in the direction does to a comparison that holds it."""
        falls = sign_of(comparison.terms[variable]) * direction < 0
        may_turn_true, may_turn_false = self._may_turn(comparison, True), self._may_turn(comparison, False)
        match comparison.relation:
            case "le" | "lt" if may_turn_true if falls else may_turn_false:
                return Effect.HARMLESS
            case "le" | "lt":  # rounding never crosses the turning point, but it can land on it
                is_safe = (comparison.relation == "lt") == falls
            case relation:
                is_safe = may_turn_true if relation == "eq" else may_turn_false
        return Effect.OPPOSED if is_safe else Effect.HARMFUL

    def _may_turn(self, comparison: Sum, value: bool) -> bool:
        if not comparison.form or (value and comparison.form == "_imp"):
            return value
        if not isinstance(comparison.truth, Variable):
            return bool(comparison.truth == value)
        likings = self._likings[comparison.truth]
        return likings.count(value) == len(likings) - 1  # all but the comparison itself

    def directions(self, unknown: Mapping[Variable, object]) -> dict[Variable, int]:
        """Return the way that the goals seem to push each unknown float, nearest first. It is only a guess."""
        directions = {
            variable: direction for variable, direction in reversed(self.goals) if variable in unknown
        }
        pending, seen = list(directions), set()
        for variable in pending:
            for relation in polled(self._uses.get(variable, [])):
                if relation in seen or not (pushes := self._pushes(relation, variable, directions[variable])):
                    continue
                seen.add(relation)
                for other, direction in pushes:
                    if other in unknown and other not in directions:
                        directions[other] = direction
                        pending.append(other)
        return directions

    def _pushes(self, relation: Relation, variable: Variable, direction: int) -> list[tuple[Variable, int]]:
        if isinstance(relation, Function):
            constants = [cell for cell in relation.operands if isinstance(cell, Reading)]
            sign = sign_of(constants[0]) if relation.name == "times" and constants else 1
            return [(x, sign * direction) for x in floats_in(relation)] if relation.result is variable else []
        if not relation.is_equation() and self.effect(relation, variable, direction) is not Effect.OPPOSED:
            return []
        rise = sign_of(relation.terms[variable]) * direction
        return [(x, -rise * sign_of(weight)) for x, weight in relation.terms.items()]
