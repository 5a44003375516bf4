"""Finds the variables that are only other names for one another, and their common domain."""

from __future__ import annotations

from fzn_solver.flatzinc.model import Constraint, IntSet, Model, Variable

_BOOLEAN = IntSet([(0, 1)])
_EQUALITIES = frozenset({"int_eq", "bool_eq", "bool2int"})


class Aliases:
    """Union-find. A class with an integer in it is led by an integer."""

    def __init__(self, model: Model) -> None:
        self._parent = list(model.variables)
        self._domain = [_BOOLEAN if v.kind == "bool" else v.domain for v in model.variables]
        self.remaining = [constraint for constraint in model.constraints if not self._absorb(constraint)]

    def leader(self, variable: Variable) -> Variable:
        while (parent := self._parent[variable.index]) is not variable:
            self._parent[variable.index] = variable = self._parent[parent.index]
        return variable

    def domain(self, leader: Variable) -> IntSet | None:
        return self._domain[leader.index]

    def _absorb(self, constraint: Constraint) -> bool:
        if constraint.name in _EQUALITIES:
            x, y = constraint.args
            if isinstance(x, Variable) and isinstance(y, Variable):
                self._merge(self.leader(x), self.leader(y))
                return True
        elif constraint.name == "set_in":
            x, values = constraint.args
            if isinstance(x, Variable) and isinstance(values, IntSet):
                self._restrict(self.leader(x), values)
                return True
        return False

    def _merge(self, x: Variable, y: Variable) -> None:
        if x.kind == "bool":
            x, y = y, x
        self._parent[y.index] = x
        self._restrict(x, self._domain[y.index])

    def _restrict(self, leader: Variable, values: IntSet | None) -> None:
        known = self._domain[leader.index]
        if values is not None and values is not known:
            self._domain[leader.index] = values if known is None else known.intersection(values)
