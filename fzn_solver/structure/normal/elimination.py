"""Resolves away the flags that only tie orders together (Davis and Putnam, 1960).

`y -> a before b` and `not y -> b before a` say of the times just what `a before b or b before a` says.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, Variable
from fzn_solver.structure.normal.linear import Condition, Relation, equality
from fzn_solver.structure.normal.logic import GATES, Clause, Logic

MOST_SOURCES = 200
MOST_CLAUSES = 400
MOST_USES = 100
MOST_USES_TO_TAKE_ALL = 24
MOST_USES_OF_A_GATE = 8
MOST_RESOLVENTS = 16


class Resolved(NamedTuple):
    """The flag takes `value` if one of the clauses needs that, and otherwise `default`."""

    flag: Variable
    value: int
    default: int
    clauses: list[Clause]  # without the flag

    def value_in(self, values: list[Expr]) -> int:
        is_needed = any(not any(literal.holds(values) for literal in clause) for clause in self.clauses)
        return self.value if is_needed else self.default

    def inputs(self) -> list[Variable]:
        return [x for clause in self.clauses for literal in clause for x in literal.sum.variables()]


def is_order(condition: Condition) -> bool:
    weights = [weight for _, weight in condition.sum.terms]
    return condition.relation == Relation.AT_MOST and 1 in weights and -1 in weights


class Group:
    """Constraints around a seed, as clauses that follow from them. If `is_exact`, the converse holds too."""

    def __init__(self, logic: Logic, seed: Constraint) -> None:
        self._logic = logic
        self._sums = logic.sums
        self.sources: dict[Constraint, None] = {}
        self.clauses: list[Clause] = []
        self.resolved: list[Resolved] = []
        self.followers: list[Variable] = []
        """Flags whose meaning speaks of one that was resolved away."""
        self.is_exact = True
        self._open: list[Clause] = []
        self._take(seed, True)
        while self._open and (flag := self._next_flag()):
            self._resolve(flag)
        self.clauses += self._open
        if self.resolved:
            gone = {*(step.flag for step in self.resolved), *self.followers}
            self.is_exact &= all(
                gone.isdisjoint(x.sum.variables()) for clause in self.clauses for x in clause
            )

    def _take(self, source: Constraint, takes_all: bool) -> None:
        if source in self.sources:
            return
        clauses = self._logic.clauses(source)
        if clauses is None or not (
            takes_all or source.name in GATES or any(is_order(x) for c in clauses for x in c)
        ):
            self.is_exact = False
            return
        self.sources[source] = None
        self._file(clauses)

    def _file(self, clauses: list[Clause]) -> None:
        for clause in clauses:
            is_final = sum([is_order(literal) for literal in clause]) >= 2 and not self._gates_in(clause)
            (self.clauses if is_final else self._open).append(clause)

    def _flags_in(self, clause: Clause) -> list[Variable]:
        flags = [self._sums.flag_of(literal) for literal in clause]
        return [x for x in flags if x and len(self._sums.uses(x)) <= MOST_USES and not self._logic.meaning(x)]

    def _gates_in(self, clause: Clause) -> list[Variable]:
        return [flag for flag in self._flags_in(clause) if self._is_gate(flag)]

    def _is_gate(self, flag: Variable) -> bool:
        uses = self._sums.uses(flag)
        return len(uses) <= MOST_USES_OF_A_GATE and any(c.name in GATES and c.args[-1] is flag for c in uses)

    def _next_flag(self) -> Variable | None:
        """The least used, since a flag that picks a machine is used far more."""
        if len(self.sources) > MOST_SOURCES or len(self._open) > MOST_CLAUSES:
            return None
        done = {step.flag for step in self.resolved}
        flags = [flag for clause in self._open for flag in self._flags_in(clause) if flag not in done]
        return min(flags, key=lambda flag: (len(self._sums.uses(flag)), -flag.index), default=None)

    def _resolve(self, flag: Variable) -> None:
        self._take_uses_of(flag)
        default, value = self._sums.flag_values(flag)
        wanted, unwanted = equality(flag, value), equality(flag, default)
        sides = [
            [tuple([x for x in c if x != literal]) for c in self._open if literal in c]
            for literal in (wanted, unwanted)
        ]
        self._open = [clause for clause in self._open if wanted not in clause and unwanted not in clause]
        self.resolved.append(Resolved(flag, value, default, sides[0]))
        resolvents = [self._logic.tidied(a + b) for a, b in self._partners(*sides)]
        self._file([clause for clause in resolvents if clause is not None])

    def _take_uses_of(self, flag: Variable) -> None:
        uses = self._sums.uses(flag)
        for use in uses:
            if follower := self._logic.defined_by(use):
                self.followers.append(follower)
                self.sources[use] = None
            for speaker in self._logic.speakers(use)[:MOST_USES]:
                self._take(speaker, len(uses) <= MOST_USES_TO_TAKE_ALL)
            self.is_exact &= follower is None or len(self._sums.uses(follower)) <= MOST_USES

    def _partners(self, these: list[Clause], those: list[Clause]) -> list[tuple[Clause, Clause]]:
        """One flag may order two jobs on many machines. Then only orders of the same times are paired."""
        if min(len(these), len(those)) <= 1 or len(these) * len(those) <= MOST_RESOLVENTS:
            return list(product(these, those))
        self.is_exact = False
        times = {
            c: {x for literal in c if is_order(literal) for x in literal.sum.variables()}
            for c in these + those
        }
        return [(a, b) for a in these for b in those if len(times[a] & times[b]) >= 2]
