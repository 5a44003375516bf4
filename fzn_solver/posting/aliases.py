"""Finds the variables that are only other names for one another, and their common domain."""

from __future__ import annotations

from fzn_solver.flatzinc.model import Constraint, IntSet, Model, Variable

_BOOLEAN = IntSet([(0, 1)])
_EQUALITIES = frozenset({"int_eq", "bool_eq", "bool2int", "set_eq"})
_SET_FUNCTIONS = frozenset(
    {"set_union", "set_intersect", "set_diff", "set_symdiff", "array_set_element", "array_var_set_element"}
)


class Aliases:
    """Union-find. A class with an integer in it is led by an integer."""

    def __init__(self, model: Model) -> None:
        self._parent = list(model.variables)
        self._domain = [_BOOLEAN if v.kind == "bool" else v.domain for v in model.variables]
        self.remaining = [constraint for constraint in model.constraints if not self._absorb(constraint)]
        if any(v.kind == "set" and self.domain(self.leader(v)) is None for v in model.variables):
            self._bound_sets()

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

    def _bound_sets(self) -> None:
        """A set declared with no bound holds only what the sets that define it can."""
        definitions = [
            (c.args[-1], c.args[-2] if "element" in c.name else c.args[:-1])
            for c in self.remaining
            if c.name in _SET_FUNCTIONS
        ]
        definitions += [(c.args[0], c.args[1:]) for c in self.remaining if c.name in ("set_subset", "set_eq")]
        definitions += [
            (c.args[1], c.args[:1]) for c in self.remaining if c.name in ("set_superset", "set_eq")
        ]
        is_changing = True
        while is_changing:
            is_changing = False
            for result, sources in definitions:
                bounds = [self._bound_of(source) for source in sources]
                if self._bound_of(result) is None and None not in bounds:
                    self._restrict(
                        self.leader(result), IntSet(r for bound in bounds if bound for r in bound.ranges)
                    )
                    is_changing = True

    def _bound_of(self, arg: Variable | IntSet) -> IntSet | None:
        return arg if isinstance(arg, IntSet) else self.domain(self.leader(arg))
