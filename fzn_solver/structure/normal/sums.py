"""Reads a model's cells as sums and its comparisons as conditions, and knows where each variable is used."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain

from fzn_solver.flatzinc.items import Constraint, IntSet, Variable
from fzn_solver.flatzinc.model import Expr
from fzn_solver.polling import polled
from fzn_solver.structure.normal.aliases import BOOLEAN, Aliases
from fzn_solver.structure.normal.linear import (
    ALWAYS,
    NEVER,
    Condition,
    Linear,
    Relation,
    equality,
    linear_of,
    number,
)

ENDLESS = 2**200  # stands in for a missing bound, far beyond any sum of real ones
_EVERYTHING = IntSet([(-ENDLESS, ENDLESS)])
_RELATIONS = {"le": Relation.AT_MOST, "lt": Relation.AT_MOST, "eq": Relation.EQUAL, "ne": Relation.UNEQUAL}
COMPARISONS = {
    f"{kind}_{word}{form}": relation
    for kind in ("int", "int_lin", "bool_lin")
    for word, relation in _RELATIONS.items()
    for form in ("", "_reif", "_imp")
}
CONDITIONALS = frozenset(name for name in COMPARISONS if name.endswith(("_reif", "_imp")))


class Sums:
    """A *flag* is a variable with two values, be it a Boolean or a number."""

    def __init__(self, aliases: Aliases) -> None:
        self.aliases = aliases
        self.by_name: dict[str, list[Constraint]] = {}
        constraint: Constraint
        for constraint in polled(aliases.remaining):
            if constraint.name not in self.by_name:
                self.by_name[constraint.name] = []
            self.by_name[constraint.name].append(constraint)
        self._comparisons: dict[Constraint, Condition] = {}
        self._flag_values: dict[Variable, tuple[int, ...]] = {}

    def named(self, *names: str) -> Iterator[Constraint]:
        return polled(chain.from_iterable([self.by_name.get(name, ()) for name in names]))

    def uses(self, leader: Variable) -> list[Constraint]:
        """The constraints that mention it or an alias of it, each once."""
        return self._uses.get(leader, [])

    @cached_property
    def _uses(self) -> dict[Variable, list[Constraint]]:
        uses: dict[Variable, list[Constraint]] = {}
        for constraint in polled(self.aliases.remaining):
            for leader in self.leaders_in(constraint):
                uses.setdefault(leader, []).append(constraint)
        return uses

    def leaders_in(self, constraint: Constraint) -> dict[Variable, None]:
        leaders: dict[Variable, None] = {}
        leader_of = self.aliases.leader
        for arg in constraint.args:
            if type(arg) is Variable:
                leaders[leader_of(arg)] = None
            elif type(arg) is list:
                for cell in arg:
                    if type(cell) is Variable:
                        leaders[leader_of(cell)] = None
        return leaders

    def domain(self, leader: Variable) -> IntSet:
        return self.aliases.domain(leader) or _EVERYTHING

    def flag_values(self, leader: Variable) -> tuple[int, ...]:
        """Both values of a flag, and none of any other variable."""
        if self.aliases.domain(leader) is BOOLEAN:
            return 0, 1
        values = self._flag_values.get(leader)
        if values is None:
            domain = self.domain(leader)
            values = tuple(domain) if len(domain.ranges) <= 2 and domain.size() == 2 else ()
            self._flag_values[leader] = values
        return values

    def of(self, cell: Expr) -> Linear:
        if type(cell) is not Variable:
            return number(int(cell))
        leader, sign, offset = self.aliases.resolve(cell)
        return Linear(((leader, sign),), offset)

    def weighted(self, coefficients: Iterable[int], cells: Iterable[Expr], constant: int = 0) -> Linear:
        weights: dict[Variable, int] = {}
        for coefficient, cell in zip(coefficients, cells, strict=True):
            if type(cell) is Variable:
                leader, sign, offset = self.aliases.resolve(cell)
                weights[leader] = weights.get(leader, 0) + sign * coefficient
                constant += coefficient * offset
            else:
                constant += coefficient * cell
        return linear_of(weights, constant)

    def comparison(self, constraint: Constraint) -> Condition:
        """Of one of the COMPARISONS, leaving out the Boolean of a conditional one."""
        if constraint in self._comparisons:
            return self._comparisons[constraint]
        name, args = constraint.name, constraint.args
        if type(args[0]) is list:
            cells = args[1]
            total = self.weighted([*args[0], -1], [*cells, args[2]])
        else:
            cells = args[:2]
            total = self.weighted((1, -1), cells, 1 if name.startswith("int_lt") else 0)
        condition = self._comparisons[constraint] = Condition(total, COMPARISONS[name], tuple(cells))
        return condition

    def difference(self, constraint: Constraint) -> tuple[Variable, Variable, int] | None:
        """Two leaders and a lag, if it is an `int_lin_le` that says `first + lag <= second`."""
        if constraint.name != "int_lin_le" or len(constraint.args[1]) != 2:
            return None
        (a, b), (x, y), limit = constraint.args
        if type(x) is not Variable or type(y) is not Variable or type(limit) is Variable:
            return None
        (x, x_sign, x_offset), (y, y_sign, y_offset) = self.aliases.resolve(x), self.aliases.resolve(y)
        if x is y or abs(a) != 1 or a * x_sign != -b * y_sign:
            return None
        lag = a * x_offset + b * y_offset - limit
        return (x, y, lag) if a * x_sign == 1 else (y, x, lag)

    def truth(self, cell: Expr) -> Condition:
        """That a Boolean is true."""
        if type(cell) is Variable and self.aliases.is_plain_boolean(cell):
            return equality(cell, 1)
        return self.simplified(Condition(self.of(cell).shifted(-1), Relation.EQUAL))

    def negation(self, condition: Condition) -> Condition:
        return self.simplified(condition.negated())

    def simplified(self, condition: Condition) -> Condition:
        """ALWAYS or NEVER if it has no variable with a choice. On a flag, it becomes an `equality`."""
        terms, constant = condition.sum
        if not terms:
            return ALWAYS if condition.admits(constant) else NEVER
        if len(terms) > 1:
            return condition
        variable, weight = terms[0]
        values = self.flag_values(variable)
        if not values:
            ranges = self.domain(variable).ranges
            if len(ranges) != 1 or ranges[0][0] != ranges[0][1]:
                return condition
            values = ranges[0][:1]
        allowed = [value for value in values if condition.admits(weight * value + constant)]
        if len(allowed) == len(values):
            return ALWAYS
        return equality(variable, allowed[0]) if allowed else NEVER

    def flag_of(self, condition: Condition) -> Variable | None:
        """The flag that a simplified condition speaks of, if any."""
        terms = condition.sum.terms
        return terms[0][0] if len(terms) == 1 and self.flag_values(terms[0][0]) else None
