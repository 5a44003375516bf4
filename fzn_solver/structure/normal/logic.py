"""Constraints as clauses over conditions, with reification, implication and big-M undone."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from itertools import product
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, Variable
from fzn_solver.structure.normal.linear import ALWAYS, NEVER, Condition, Relation, equality
from fzn_solver.structure.normal.sums import COMPARISONS, CONDITIONALS, Sums

Clause = tuple[Condition, ...]
GATES = frozenset({"array_bool_and", "array_bool_or", "bool_and", "bool_or", "bool_clause_reif"})
_PAIRWISE: dict[str, Callable[[bool, bool], bool]] = {
    "bool_eq": lambda a, b: a == b,
    "bool_ne": lambda a, b: a != b,
    "bool_not": lambda a, b: a != b,
    "bool_xor": lambda a, b: a != b,
    "bool_le": lambda a, b: a <= b,
}
MOST_FLAGS_IN_A_CLAUSE = 64
DEEPEST_MEANING = 4


class Meaning(NamedTuple):
    """A Boolean stands for a condition."""

    truth: Condition  # that the Boolean is true
    condition: Condition
    source: Constraint
    is_half: bool
    """It only implies the condition. But it is only ever wanted true, so it may as well equal it."""


def meaning_value(meaning: Meaning, flag_values: tuple[int, ...], values: list[Expr]) -> int:
    """Of the flag, in a solution."""
    if_true = -meaning.truth.sum.constant
    return if_true if meaning.condition.holds(values) else sum(flag_values) - if_true


class Logic:
    """The value of a `protected` variable is the engine's to choose."""

    def __init__(self, sums: Sums, protected: Collection[Variable]) -> None:
        self.sums = sums
        self.protected = protected
        self._meanings: dict[Variable, Meaning | None] = {}

    def meaning(self, leader: Variable) -> Meaning | None:
        if leader not in self._meanings:
            self._meanings[leader] = self._find_meaning(leader) if self.sums.flag_values(leader) else None
        return self._meanings[leader]

    def _find_meaning(self, flag: Variable) -> Meaning | None:
        sums, uses = self.sums, self.sums.uses(flag)
        for source in uses:
            if source.name not in CONDITIONALS or not self._is_or_follows(source.args[-1], flag):
                continue
            is_half = source.name.endswith("_imp")
            if is_half and not self._is_only_wanted_true(source, flag):
                continue
            condition = sums.comparison(source)
            if flag not in condition.sum.variables():
                return Meaning(sums.truth(source.args[-1]), sums.simplified(condition), source, is_half)
        return None

    def _is_or_follows(self, cell: Expr, leader: Variable) -> bool:
        return type(cell) is Variable and self.sums.aliases.leader(cell) is leader

    def _is_only_wanted_true(self, source: Constraint, flag: Variable) -> bool:
        if flag in self.protected or len(self.sums.aliases.members(flag)) > 1:
            return False
        for use in self.sums.uses(flag):
            is_positive = use.name == "bool_clause" and flag not in use.args[1]
            is_positive = is_positive or (use.name == "array_bool_or" and use.args[1:] in ([], [True]))
            if not is_positive and use is not source:
                return False
        return True

    def defined_by(self, constraint: Constraint) -> Variable | None:
        """The flag to which a constraint gives its meaning, if any."""
        if constraint.name not in CONDITIONALS or type(constraint.args[-1]) is not Variable:
            return None
        flag = self.sums.aliases.leader(constraint.args[-1])
        meaning = self.meaning(flag)
        return flag if meaning and meaning.source is constraint else None

    def speakers(self, constraint: Constraint) -> list[Constraint]:
        """The constraint itself or, if it only gives a flag its meaning, those that use the flag."""
        flag = self.defined_by(constraint)
        return [constraint] if flag is None else [c for c in self.sums.uses(flag) if c is not constraint]

    def meant(self, literal: Condition, depth: int = 0) -> Condition:
        """With a flag replaced by what it stands for."""
        flag = self.sums.flag_of(literal)
        meaning = self.meaning(flag) if flag and depth < DEEPEST_MEANING else None
        if meaning is None:
            return literal
        if literal == meaning.truth:
            return self.meant(meaning.condition, depth + 1)
        return literal if meaning.is_half else self.meant(self.sums.negation(meaning.condition), depth + 1)

    def clauses(self, constraint: Constraint) -> list[Clause] | None:
        """Clauses that hold exactly when the constraint does, or None if it is not that simple."""
        spelt = None if self.defined_by(constraint) else self._spelt_out(constraint)
        if spelt is None:
            return None
        tidied = [self.tidied([self.meant(literal) for literal in clause]) for clause in spelt]
        return [clause for clause in tidied if clause is not None]

    def tidied(self, literals: Iterable[Condition]) -> Clause | None:
        """None for a clause that cannot fail."""
        kept: list[Condition] = []
        flags: list[Variable] = []
        for literal in literals:
            if literal is ALWAYS:
                return None
            if literal is NEVER or literal in kept:
                continue
            if flag := self.sums.flag_of(literal):
                if flag in flags:
                    return None
                flags.append(flag)
            kept.append(literal)
        return tuple(kept)

    def _spelt_out(self, constraint: Constraint) -> list[list[Condition]] | None:
        name, args, sums = constraint.name, constraint.args, self.sums
        if name == "bool_clause":
            return [self._literals(*args)]
        if name in GATES:
            return self._gate(name, args)
        if name in _PAIRWISE and args[2:] in ([], [True]):
            rows = (row for row in product((False, True), repeat=2) if not _PAIRWISE[name](*row))
            return [[self._literal(args[0], not a), self._literal(args[1], not b)] for a, b in rows]
        if name in CONDITIONALS:
            condition = sums.simplified(sums.comparison(constraint))
            clauses = [[self._literal(args[-1], False), condition]]
            converse = [self._literal(args[-1], True), sums.negation(condition)]
            return clauses if name.endswith("_imp") else [*clauses, converse]
        return self._linear(sums.comparison(constraint)) if name in COMPARISONS else None

    def _literal(self, cell: Expr, value: bool) -> Condition:
        truth = self.sums.truth(cell)
        return truth if value else self.sums.negation(truth)

    def _literals(self, positive: list[Expr], negative: list[Expr]) -> list[Condition]:
        return [self._literal(cell, True) for cell in positive] + [self._literal(c, False) for c in negative]

    def _gate(self, name: str, args: list[Expr]) -> list[list[Condition]]:
        """An `and` is an `or` with everything negated."""
        count = 1 if name.startswith("array") else 2
        output, is_or = args[count] if len(args) > count else True, not name.endswith("and")
        if name == "bool_clause_reif":
            inputs = self._literals(args[0], args[1])
        else:
            inputs = [self._literal(cell, is_or) for cell in (args[0] if count == 1 else args[:2])]
        result = self._literal(output, is_or)
        return [[self.sums.negation(result), *inputs], *([result, self.sums.negation(x)] for x in inputs)]

    def _linear(self, condition: Condition) -> list[list[Condition]] | None:
        sums, variables = self.sums, condition.sum.variables()
        flags = [variable for variable in variables if sums.flag_values(variable)]
        if len(variables) <= 1 or not flags:
            return [[sums.simplified(condition)]]
        if len(flags) < len(variables):
            return self._big_m(condition, flags) if condition.relation == Relation.AT_MOST else None
        if len(flags) == 2:
            return self._truth_table(condition)
        return self._linear_clause(condition) if condition.relation == Relation.AT_MOST else None

    def _truth_table(self, condition: Condition) -> list[list[Condition]]:
        ((x, a), (y, b)), constant = condition.sum
        return [
            [self.sums.negation(equality(x, u)), self.sums.negation(equality(y, v))]
            for u, v in product(self.sums.flag_values(x), self.sums.flag_values(y))
            if not condition.admits(a * u + b * v + constant)
        ]

    def _best_and_worst(self, flag: Variable, weight: int) -> tuple[int, int]:
        low, high = self.sums.flag_values(flag)
        return (low, high) if weight > 0 else (high, low)

    def _linear_clause(self, condition: Condition) -> list[list[Condition]] | None:
        """If it is enough that one flag has its better value."""
        if len(condition.sum.terms) > MOST_FLAGS_IN_A_CLAUSE:
            return None
        rows = [(flag, weight, *self._best_and_worst(flag, weight)) for flag, weight in condition.sum.terms]
        excess = condition.sum.constant + sum(weight * worst for _, weight, _, worst in rows)
        if any(weight * (worst - best) < excess for _, weight, best, worst in rows):
            return None
        return [[equality(flag, best) for flag, _, best, _ in rows]] if excess > 0 else []

    def _big_m(self, condition: Condition, flags: list[Variable]) -> list[list[Condition]]:
        """Split on the least used flag. Others are more likely to choose a mode than an order."""
        flag = min(flags, key=lambda flag: (len(self.sums.uses(flag)), -flag.index))
        weight, rest = dict(condition.sum.terms)[flag], condition.sum.without(flag)
        best, worst = self._best_and_worst(flag, weight)
        loose, tight = (condition._replace(sum=rest.shifted(weight * value)) for value in (best, worst))
        return [[equality(flag, best), self.sums.simplified(tight)], [self.sums.simplified(loose)]]
