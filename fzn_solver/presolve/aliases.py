"""Finds the variables that are only an alias, an offset or a negation of another, and their common domain."""

from __future__ import annotations

from collections import Counter
from functools import cached_property

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Model, Variable
from fzn_solver.polling import polled

_BOOLEAN = IntSet([(0, 1)])
_EQUALITIES = frozenset({"int_eq", "bool_eq", "bool2int", "set_eq"})
_SET_FUNCTIONS = frozenset(
    {"set_union", "set_intersect", "set_diff", "set_symdiff", "array_set_element", "array_var_set_element"}
)


class Aliases:
    """Union-find. A class with an integer in it is led by an integer."""

    def __init__(self, model: Model) -> None:
        self._parent = list(model.variables)
        self._relation: dict[int, tuple[int, int]] = {}  # the sign and offset from the parent
        self._domain = [_BOOLEAN if v.kind == "bool" else v.domain for v in model.variables]
        self.remaining = [c for c in polled(model.constraints) if not self._absorb(c)]
        if any(v.kind == "set" and self.domain(self.leader(v)) is None for v in model.variables):
            self._bound_sets()

    def leader(self, variable: Variable) -> Variable:
        return variable if self._parent[variable.index] is variable else self.resolve(variable)[0]

    def resolve(self, variable: Variable) -> tuple[Variable, int, int]:
        """The variable equals sign * leader + offset. Gives the leader, the sign and the offset."""
        path = []
        while self._parent[variable.index] is not variable:
            path.append(variable)
            variable = self._parent[variable.index]
        sign, offset = 1, 0
        for step in reversed(path):
            own_sign, own_offset = self._relation[step.index]
            sign, offset = self._relation[step.index] = own_sign * sign, own_sign * offset + own_offset
            self._parent[step.index] = variable
        return variable, sign, offset

    def domain(self, leader: Variable) -> IntSet | None:
        return self._domain[leader.index]

    def alias_count(self) -> int:
        return len(self._relation)

    def use_count(self, variable: Variable) -> int:
        """How often the remaining constraints mention it or an alias of it."""
        return self._uses[self.leader(variable)]

    @cached_property
    def _uses(self) -> Counter[Variable]:
        cells = (cell for constraint in self.remaining for cell in constraint.cells())
        return Counter(self.leader(cell) for cell in cells if type(cell) is Variable)

    def _absorb(self, constraint: Constraint) -> bool:
        name, args = constraint.name, constraint.args
        if name in _EQUALITIES:
            return self._merge(args[0], 1, args[1], 0)
        if name == "int_lin_eq" and len(args[0]) == 2 and abs(args[0][0]) == abs(args[0][1]) == 1:
            (a, b), (x, y) = args[:2]
            return is_modest(x) and is_modest(y) and self._merge(x, -a * b, y, a * args[2])
        if name == "set_in" and isinstance(args[0], Variable) and isinstance(args[1], IntSet):
            leader, sign, offset = self.resolve(args[0])
            self._restrict(leader, args[1].mapped(sign, -sign * offset))
            return True
        return False

    def _merge(self, x: Expr, sign: int, y: Expr, offset: int) -> bool:
        """x = sign * y + offset."""
        if not isinstance(x, Variable) or not isinstance(y, Variable):
            return False
        (x, x_sign, x_offset), (y, y_sign, y_offset) = self.resolve(x), self.resolve(y)
        sign, offset = x_sign * sign * y_sign, x_sign * (sign * y_offset + offset - x_offset)
        if x is y:
            return (sign, offset) == (1, 0)
        if (x.kind == "bool", x.index) < (y.kind == "bool", y.index):
            x, y, offset = y, x, -sign * offset
        self._parent[x.index], self._relation[x.index] = y, (sign, offset)
        domain = self._domain[x.index]
        self._restrict(y, domain and domain.mapped(sign, -sign * offset))
        return True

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


def is_modest(arg: Expr) -> bool:
    """Whether it is a variable that no offset can take out of range."""
    return isinstance(arg, Variable) and arg.domain is not None and arg.domain.is_within(2**50)
