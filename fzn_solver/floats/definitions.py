"""Finds what ties each float to the integers, and an order in which each rests only on earlier ones."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.flatzinc.model import Variable
from fzn_solver.flatzinc.refusals import CONTINUOUS, refusal_of_any
from fzn_solver.floats.pressure import DOWN, UP, Effect, Pressure
from fzn_solver.floats.relations import Function, Relation, Relations, Sum, floats_in
from fzn_solver.polling import checkpoint, polled

if TYPE_CHECKING:
    from fzn_solver.floats.coverage import ClauseLogic, Literal


class Branches(NamedTuple):
    """Conditional equations, of which one holds in every solution. For an optional float, while it is present."""

    equations: list[Sum]
    is_optional: bool


class Bound(NamedTuple):
    """The comparisons that stop a float which is pushed in one direction. `bounds.py` confirms that it is."""

    comparisons: list[Sum]
    direction: int


Definition = Sum | Function | Branches | Bound


class Definitions:
    """Raises InputError if a float is continuous, as far as can be seen."""

    def __init__(self, relations: Relations) -> None:
        self.of: dict[Variable, Definition] = {}
        """In order."""
        self.uses: dict[Variable, list[Relation]] = defaultdict(list)
        self._relations = relations
        self._unknown = dict.fromkeys(x for x in polled(relations.variables) if x.kind == "float")
        self._unknowns = {relation: set(floats_in(relation)) for relation in relations.on_floats()}
        # A function comes before an equation, which may only compare its result with a constant.
        self._functions: deque[Relation] = deque()
        self._equations: deque[Relation] = deque()
        self._conditional = dict.fromkeys(relations.presences)
        for relation, unknowns in self._unknowns.items():
            for x in dict.fromkeys(floats_in(relation)):
                self.uses[x].append(relation)
            if len(unknowns) == 1:
                self._note_ready(relation)
        self._follow_equations()
        if self._unknown:
            self._follow_bounds()
        if self._unknown:
            unknown = list(self._unknown)
            roots = [x for x in polled(unknown) if not self._looks_defined(x)]
            raise refusal_of_any(relations.model, roots or unknown, CONTINUOUS, unknown)

    @cached_property
    def pressure(self) -> Pressure:
        return Pressure(self._relations, self.uses)

    @cached_property
    def _logic(self) -> ClauseLogic:
        from fzn_solver.floats.coverage import ClauseLogic

        return ClauseLogic(self._relations)

    def _define(self, variable: Variable, definition: Definition) -> None:
        self.of[variable] = definition
        del self._unknown[variable]
        for relation in self.uses[variable]:
            self._unknowns[relation].remove(variable)
            if len(self._unknowns[relation]) == 1:
                self._note_ready(relation)

    def _note_ready(self, relation: Relation) -> None:
        """Note a relation that has just one unknown float left."""
        (variable,) = self._unknowns[relation]
        if isinstance(relation, Function):
            if variable not in relation.operands:
                self._functions.append(relation)
        elif relation.is_equation():
            (self._functions if relation.source.name == "int2float" else self._equations).append(relation)
        elif _condition_of(relation):
            self._conditional[variable] = None

    def _follow_equations(self) -> None:
        while self._functions or self._equations or self._conditional:
            checkpoint()
            if ready := self._functions or self._equations:
                relation = ready.popleft()
                for variable in list(self._unknowns[relation]):
                    self._define(variable, relation)
            elif (variable := self._conditional.popitem()[0]) in self._unknown:
                self._try_branches(variable)

    def _try_branches(self, variable: Variable) -> None:
        equations = [
            own for own in self._sums_on(variable) if len(self._unknowns[own]) == 1 and _condition_of(own)
        ]
        conditions = [condition for own in equations if (condition := _condition_of(own))]
        presence = self._relations.presences.get(variable, True)
        if self._logic.is_one_true(conditions):
            self._define(variable, Branches(equations, is_optional=False))
        elif presence is not True and self._logic.is_one_true([*conditions, (presence, False)]):
            self._define(variable, Branches(equations, is_optional=True))

    def _follow_bounds(self) -> None:
        """Not where the solutions are to be listed, since such a float has endlessly many values."""
        lists_nothing = not self._relations.model.outputs
        if not (self.pressure.goals or lists_nothing):
            return
        directions = self.pressure.directions(self._unknown)
        candidates = [*reversed(directions), *(x for x in self._unknown if x not in directions)]
        # The ends of a domain alone say little, since MiniZinc works them out for defined floats too.
        needs_comparison = True
        while self._unknown:
            count = len(self._unknown)
            for x in (x for x in polled(candidates) if x in self._unknown):
                is_wanted = not needs_comparison and (x in directions or lists_nothing)
                for direction in [directions[x]] if x in directions else [DOWN, UP]:
                    stops = self._stops(x, direction)
                    if stops and (is_wanted or not all(stop.is_limit() for stop in stops)):
                        self._define(x, Bound(stops, direction))
                        self._follow_equations()
                        break
            if len(self._unknown) == count and not needs_comparison:
                return
            needs_comparison = len(self._unknown) < count

    def _stops(self, variable: Variable, direction: int) -> list[Sum]:
        """Return the comparisons that oppose a move of the float, unless one has another unknown or may break."""
        if any(isinstance(own, Function) and own.result is variable for own in self.uses[variable]):
            return []
        stops = []
        for comparison in (own for own in self._sums_on(variable) if not own.is_equation()):
            effect = self.pressure.effect(comparison, variable, direction)
            if effect is Effect.HARMFUL or (effect is Effect.OPPOSED and len(self._unknowns[comparison]) > 1):
                return []
            if effect is Effect.OPPOSED:
                stops.append(comparison)
        return stops

    def _sums_on(self, variable: Variable) -> Iterator[Sum]:
        return (relation for relation in self.uses[variable] if isinstance(relation, Sum))

    def _looks_defined(self, variable: Variable) -> bool:
        """Whether the float seems to be the result of others. MiniZinc puts that of a sum last."""
        results = (
            own.result if isinstance(own, Function) else next(reversed(own.terms))
            for own in self.uses[variable]
            if isinstance(own, Function) or own.is_equation()
        )
        return variable in results


def _condition_of(comparison: Sum) -> Literal | None:
    """Return the literal under which the comparison is an equation, if there is one."""
    if comparison.relation == "eq" and comparison.form:
        return comparison.truth, True
    return (comparison.truth, False) if (comparison.relation, comparison.form) == ("ne", "_reif") else None
