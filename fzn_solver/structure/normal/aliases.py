"""Finds the variables that are only an alias, an offset or a negation of another, and their common domain."""

from __future__ import annotations

from collections import Counter
from typing import TypeAlias

from cython import bint, cast

from fzn_solver.flatzinc.items import Constraint, IntSet, Variable
from fzn_solver.flatzinc.model import Expr, Model
from fzn_solver.polling import polled

Domain: TypeAlias = "IntSet | None"
Truth: TypeAlias = "bool | None"
MOST_PASSES = 3  # a Boolean that becomes known can settle an earlier constraint
BOOLEAN = IntSet([(0, 1)])
_EQUALITIES = frozenset({"int_eq", "bool_eq", "bool2int", "set_eq"})
_ABSORBABLE = _EQUALITIES | {
    "int_lin_eq",
    "set_in",
    "bool_clause",
    "array_bool_or",
    "array_bool_and",
    "fzn_assume",
    "int_eq_imp",
    "int_eq_reif",
}
_SET_FUNCTIONS = frozenset(
    {"set_union", "set_intersect", "set_diff", "set_symdiff", "array_set_element", "array_var_set_element"}
)


class Aliases:
    """Union-find. A class with an integer in it is led by an integer."""

    def __init__(self, model: Model) -> None:
        self.variables = list(model.variables)
        self._parent = list(model.variables)
        self._relation: dict[int, tuple[int, int]] = {}  # the sign and offset from the parent
        self._domain = [BOOLEAN if v.kind == "bool" else v.domain for v in model.variables]
        self.remaining = model.constraints
        self._members: dict[Variable, list[Variable]] | None = None
        self._uses: Counter[Variable] | None = None
        self._has_facts, self._has_new_facts = False, True
        for _ in range(MOST_PASSES):
            if self._has_new_facts:
                self._has_new_facts = False
                self.remaining = [c for c in polled(self.remaining) if not self._absorb(c)]
        if any(v.kind == "set" and self.domain(self.leader(v)) is None for v in model.variables):
            self._bound_sets()

    def leader(self, variable: Variable) -> Variable:
        return variable if self._parent[variable.index] is variable else self.resolve(variable)[0]

    def resolve(self, variable: Variable) -> tuple[Variable, int, int]:
        """The variable equals sign * leader + offset. Gives the leader, the sign and the offset."""
        if self._parent[variable.index] is variable:
            return variable, 1, 0
        path: list[Variable] = []
        while self._parent[variable.index] is not variable:
            path.append(variable)
            variable = self._parent[variable.index]
        sign, offset = 1, 0
        for step in reversed(path):
            own_sign, own_offset = self._relation[step.index]
            sign, offset = self._relation[step.index] = own_sign * sign, own_sign * offset + own_offset
            self._parent[step.index] = variable
        return variable, sign, offset

    def domain(self, leader: Variable) -> Domain:
        return self._domain[leader.index]

    def members(self, leader: Variable) -> list[Variable]:
        """The leader, and then its aliases."""
        if self._members is None:
            self._members = self._classes()
        return self._members.get(leader) or [leader]

    def _classes(self) -> dict[Variable, list[Variable]]:
        members: dict[Variable, list[Variable]] = {}
        for index in sorted(self._relation):
            leader = self.leader(self.variables[index])
            members.setdefault(leader, [leader]).append(self.variables[index])
        return members

    def introduce(
        self, kind: str, domain: IntSet | None, alias: tuple[Variable, int, int] | None
    ) -> Variable:
        """A variable that the model lacks. It may be an alias, given as `resolve` would give it."""
        variable = Variable(f"X_INTRODUCED_{kind}_", len(self.variables), kind, domain, 0)
        self.variables.append(variable)
        self._parent.append(variable if alias is None else alias[0])
        self._domain.append(BOOLEAN if kind == "bool" else domain)
        if alias is not None:
            self._relation[variable.index] = alias[1:]
        return variable

    def truth(self, cell: Expr) -> Truth:
        """Of a Boolean, if it is known."""
        if type(cell) is not Variable:
            return bool(cell)
        leader, sign, offset = self.resolve(cell)
        domain = self._domain[leader.index]
        if domain is None or domain is BOOLEAN or domain.size() != 1:
            return None
        return bool(sign * domain.ranges[0][0] + offset)

    def is_boolean(self, leader: Variable) -> bool:
        return any(member.kind == "bool" for member in self.members(leader))

    def is_plain_boolean(self, variable: Variable) -> bool:
        return self._parent[variable.index] is variable and self._domain[variable.index] is BOOLEAN

    def alias_count(self) -> int:
        return len(self._relation)

    def use_count(self, variable: Variable) -> int:
        """How often the remaining constraints mention it or an alias of it."""
        if self._uses is None:
            cells = [cell for constraint in self.remaining for cell in constraint.cells()]
            self._uses = Counter([self.leader(cell) for cell in cells if type(cell) is Variable])
        return self._uses[self.leader(variable)]

    def _absorb(self, constraint: Constraint) -> bint:
        name, args = constraint.name, constraint.args
        if name not in _ABSORBABLE:
            return False
        if name in _EQUALITIES or (name == "int_eq_imp" and self._has_facts and self.truth(args[2])):
            return self._equate(args[0], args[1])
        if name == "int_eq_reif":
            return self._is_in_a_hole(args[0], args[1]) and self._fix(args[2], 0)
        if name == "bool_clause":
            return self._absorb_clause(args[0], args[1])
        if name.startswith(("array_bool", "fzn_assume")) and (len(args) == 1 or self.truth(args[1])):
            is_or = name == "array_bool_or"
            return (
                self._absorb_clause(args[0], []) if is_or else all([self._fix(cell, 1) for cell in args[0]])
            )
        if name == "int_lin_eq" and len(args[0]) == 2 and abs(args[0][0]) == abs(args[0][1]) == 1:
            (a, b), (x, y) = args[:2]
            return is_modest(x) and is_modest(y) and self._merge(x, -a * b, y, a * args[2])
        if name == "set_in" and isinstance(args[0], Variable) and isinstance(args[1], IntSet):
            leader, sign, offset = self.resolve(args[0])
            self._restrict(leader, args[1].mapped(sign, -sign * offset))
            return True
        return False

    def _equate(self, x: Expr, y: Expr) -> bint:
        if type(x) is type(y):
            return self._merge(x, 1, y, 0)
        variable, value = (x, y) if type(x) is Variable else (y, x)
        return isinstance(value, int) and is_modest(variable) and self._fix(variable, value)

    def _is_in_a_hole(self, x: Expr, value: Expr) -> bint:
        domain = cast(Variable, x).domain if type(x) is Variable else None
        return domain is not None and len(domain.ranges) > 1 and type(value) is int and value not in domain

    def _absorb_clause(self, positive: list[Expr], negative: list[Expr]) -> bint:
        """If one literal is all that can hold."""
        if not self._has_facts and len(positive) + len(negative) != 1:
            return False
        possible = [(cell, 1) for cell in positive if self.truth(cell) is not False]
        possible += [(cell, 0) for cell in negative if self.truth(cell) is not True]
        return len(possible) == 1 and self._fix(possible[0][0], possible[0][1])

    def _fix(self, cell: Expr, value: Expr) -> bint:
        """False if that contradicts its domain, which is left for the engine to find."""
        if type(cell) is not Variable:
            return bool(cell == value)
        leader, sign, offset = self.resolve(cell)
        own, domain = sign * (value - offset), self._domain[leader.index]
        if domain is None or own not in domain:
            return False
        if cell.kind == "bool" and domain.size() > 1:
            self._has_facts = self._has_new_facts = True
        self._domain[leader.index] = IntSet([(own, own)])
        return True

    def _merge(self, x: Expr, sign: Expr, y: Expr, offset: Expr) -> bint:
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

    def _restrict(self, leader: Variable, values: Domain) -> None:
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
