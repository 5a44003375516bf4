"""Confirms that a float which is taken as a bound can be rounded to its lattice at no loss. See `pressure.py`."""

from __future__ import annotations

from fzn_solver.flatzinc.model import Model, Variable
from fzn_solver.flatzinc.refusals import CONTINUOUS, refusal_of_any
from fzn_solver.floats.definitions import Bound, Definitions
from fzn_solver.floats.inference import Lattices
from fzn_solver.floats.pressure import Effect, sign_of
from fzn_solver.floats.relations import Function, Number, Relation, Sum
from fzn_solver.polling import checkpoint

EITHER_WAY = (-1, 1)


def confirm_bounds(model: Model, definitions: Definitions, lattices: Lattices) -> None:
    """Raise InputError unless each such float, and all that is defined from it, may move as it is pushed."""
    bounds = {x: own for x, own in definitions.of.items() if isinstance(own, Bound)}
    if not bounds:
        return
    defined = {own: x for x, own in definitions.of.items() if isinstance(own, Sum | Function)}
    pressure = definitions.pressure
    seen: set[tuple[Variable, int]] = set()
    for root, bound in bounds.items():
        pending, stops = [(root, bound.direction)], set(bound.comparisons)
        while pending:
            checkpoint()
            variable, direction = move = pending.pop()
            if move in seen:
                continue
            seen.add(move)
            is_harmful = (variable, -direction) in pressure.goals
            for use in definitions.uses[variable]:
                if use in defined and defined[use] is not variable:
                    result = defined[use]
                    pending += [
                        (result, direction * slope) for slope in _slopes(use, variable, result, lattices)
                    ]
                elif isinstance(use, Function):
                    is_harmful |= use not in defined
                elif not (use in defined or use in lattices.redundant or (variable is root and use in stops)):
                    is_harmful |= pressure.effect(use, variable, direction) is not Effect.HARMLESS
            if is_harmful:
                raise refusal_of_any(model, [root], CONTINUOUS, [variable])


def _slopes(
    definition: Relation, variable: Variable, result: Variable, lattices: Lattices
) -> tuple[int, ...]:
    """Return the directions in which the result may move when the variable rises."""
    if isinstance(definition, Sum):
        return (-sign_of(definition.terms[variable]) * sign_of(definition.terms[result]),)
    if definition.name in ("minimum", "maximum", "element"):
        return (1,)
    if definition.name == "abs":
        return _signs(variable, lattices)
    if definition.name == "times":
        others = definition.operands[:]
        others.remove(variable)
        slopes = {1}
        for factor in others:
            slopes = {slope * sign for slope in slopes for sign in _signs(factor, lattices)}
        return tuple(slopes)
    return (-1,) if len(_signs(variable, lattices)) == 1 and lattices.of(variable).low else EITHER_WAY


def _signs(number: Number, lattices: Lattices) -> tuple[int, ...]:
    lattice = lattices.of(number)
    return (1,) if lattice.low >= 0 else (-1,) if lattice.high <= 0 else EITHER_WAY
