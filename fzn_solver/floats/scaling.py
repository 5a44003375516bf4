"""Restates a model with floats as one with integers alone, and reads its solutions back."""

from __future__ import annotations

from fractions import Fraction
from math import floor, inf

from fzn_solver.flatzinc.model import Constraint, Expr, Model, Output, Variable
from fzn_solver.flatzinc.rationals import Inexact, is_long
from fzn_solver.flatzinc.refusals import TooFine
from fzn_solver.floats.annotations import Annotations
from fzn_solver.floats.bounds import confirm_bounds
from fzn_solver.floats.definitions import Definitions
from fzn_solver.floats.inference import HUGE, Lattices
from fzn_solver.floats.margins import SHARP, as_float
from fzn_solver.floats.precision import PRECISIONS, Precision
from fzn_solver.floats.pressure import goals_in
from fzn_solver.floats.relations import new_variable, relations_of
from fzn_solver.floats.restating import LARGEST, Restatement
from fzn_solver.polling import polled
from fzn_solver.posting.overflow import float_overflow_error

FINEST_UNBOUNDED_STEP = Fraction(1, 10**12)  # which leaves a float with no bounds room for some millions
EDGE = 2**63 - 2**56
MARGINS_IN_A_TIE = 4  # two values are each blurred, and so is the comparison that sets each


class _Attempt:
    """The model restated with its constants at one precision."""

    def __init__(self, model: Model, precision: Precision) -> None:
        self._relations = relations_of(model, precision)
        self._definitions = Definitions(self._relations)
        self.lattices = Lattices(self._relations, self._definitions)
        confirm_bounds(model, self._definitions, self.lattices)
        self.restatement = self.restated(is_liberal=False)

    def restated(self, *, is_liberal: bool) -> Restatement:
        return Restatement(self._relations, self._definitions, self.lattices, is_liberal=is_liberal)

    def has_room(self) -> bool:
        """Whether no multiple is likely to overflow."""
        for lattice in map(self.lattices.of, polled(self.restatement.multiples)):
            reach = max(-lattice.low, lattice.high)
            if reach > LARGEST and (reach != inf or lattice.step < FINEST_UNBOUNDED_STEP):
                return False
        return True


class Scaled:
    """In `model`, each float variable has given way to its *multiple*: the number of steps that it is worth."""

    def __init__(self, original: Model) -> None:
        self._original = original
        self._attempt = attempt = _best_attempt(original)
        restatement = attempt.restatement
        self.steps = {multiple: attempt.lattices.of(x).step for x, multiple in restatement.multiples.items()}
        """By multiple."""
        restated = Annotations(restatement.multiples, self.steps).restated
        self.model = original.but(
            variables=restatement.variables,
            constraints=restatement.constraints,
            outputs=[Output(o.name, restated(o.value), o.dimensions) for o in original.outputs],
            objective=0 if isinstance(original.objective, float) else restated(original.objective),
            search=restated(original.search),
            has_floats=False,
            float_steps=self.steps,
        )
        self._floats = [
            (x.index, lattice.step, Fraction if lattice.blur == SHARP else Inexact)
            for x in polled(original.variables)
            if x.kind == "float" and (lattice := attempt.lattices.of(x))
        ]

    def values(self, values: list[Expr]) -> list[Expr]:
        """Return a solution of `model` as one of the original, with a fraction for each float."""
        values = values[: len(self._original.variables)]
        for index, step, kind in self._floats:
            values[index] = kind(values[index] * step.numerator, step.denominator)
        return values

    def real(self, objective: Expr, value: int) -> float:
        """Return a value of one of `model`'s objectives as the original has it."""
        if isinstance(self._original.objective, float) and not isinstance(objective, Variable):
            return self._original.objective
        return (
            as_float(*(value * self.steps[objective]).as_integer_ratio())
            if objective in self.steps
            else value
        )

    def overflow_at(self, best: int | None) -> str | None:
        """Return a warning if the first goal has improved to the edge of 64 bits, where the search would only creep."""
        if best is None or abs(best) < EDGE:
            return None
        goal, direction = goals_in(self.model)[0]
        is_at_edge = goal in self.steps and goal.domain is None and direction * best > 0
        return str(float_overflow_error(self.model, goal)) if is_at_edge else None

    def has_doubts(self) -> bool:
        """Whether a proof about `model` may not hold for the true constants."""
        earlier_goals = goals_in(self._original)[:-1]
        return bool(self._attempt.restatement.doubtful) or any(self._tie(x, None) for x, _ in earlier_goals)

    def challenge(self, best: list[Expr]) -> Model:
        """Return a model that has a solution if the true constants could allow one that `model` does not.

        `best` is an optimum of `model`, which that solution must beat, or is empty.
        """
        liberal = self._attempt.restated(is_liberal=True)
        variables, constraints, offset = liberal.variables, liberal.constraints, self._original.solve_offset

        def new(kind: str, name: str, *args: Expr) -> Variable:
            result = new_variable(variables, kind, offset)
            constraints.append(Constraint(name, [*args, result], offset))
            return result

        wins: list[Variable] = []
        as_good: list[Variable] = []
        for goal, direction in goals_in(self._original) if best else []:
            value = int(best[goal.index])
            cell, tie = variables[goal.index], self._tie(goal, value)
            cell = new("int", "bool2int", cell) if cell.kind == "bool" else cell
            is_better = new("bool", "int_lin_le_reif", [-direction], [cell], -direction * value - tie - 1)
            wins.append(new("bool", "array_bool_and", [*as_good, is_better]))
            as_good.append(new("bool", "int_lin_le_reif", [-direction], [cell], -direction * value + tie))
        if wins:
            constraints.append(Constraint("bool_clause", [wins, []], offset))
        if len(wins) <= 1:
            constraints.append(Constraint("bool_clause", [liberal.flips, []], offset))
        return self.model.but(
            variables=variables, constraints=constraints, outputs=[], goal="satisfy", objective=0, search=[]
        )

    def _tie(self, goal: Variable, multiple: int | None) -> int:
        """Return by how many steps two values of a goal can differ and be truly equal: near a multiple, or anywhere."""
        lattice = self._attempt.lattices.of(goal)
        if lattice.blur == SHARP:
            return 0
        size = lattice.part().size() if multiple is None else abs(float(multiple * lattice.step))
        distance = min(MARGINS_IN_A_TIE * lattice.blur.doubt.at(size), HUGE)
        return min(floor(Fraction(distance) / lattice.step), LARGEST // 2)


def _best_attempt(model: Model) -> _Attempt:
    """Return the attempt at the finest precision that has room, or else at the first that works at all."""
    cramped: list[_Attempt] = []
    refusals: list[TooFine] = []
    for precision in PRECISIONS:
        try:
            attempt = _Attempt(model, precision)
        except TooFine as refusal:
            refusals.append(refusal)
        else:
            if attempt.has_room():
                return attempt
            cramped.append(attempt)
        if not _can_round(model):
            break
    if not cramped:
        raise refusals[0]
    return cramped[min(1, len(cramped) - 1)] if not refusals else cramped[0]


def _can_round(model: Model) -> bool:
    return any(
        constraint.name == "float_div"
        or any(isinstance(cell, float) and is_long(cell) for cell in constraint.cells())
        for constraint in polled(model.constraints)
    )
