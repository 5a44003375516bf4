"""The encoder, with the model's variables mapped onto it."""

from __future__ import annotations

from collections.abc import Iterable

from cython import bint, cast

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, ZERO, Literal, View, minus, positive
from fzn_solver.flatzinc.items import IntSet, Variable
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting.encoder import OutOfRange
from fzn_solver.posting.linear import Terms
from fzn_solver.posting.tasks import TaskEncoder
from fzn_solver.propagators.scheduling.task import PostedTask
from fzn_solver.structure.normal.aliases import Aliases, Domain
from fzn_solver.structure.schedule import Use

MOST_SET_MEMBERS = 1_000_000


class Context(TaskEncoder):
    """A variable is made on first use, so that a Boolean can first be defined as an existing literal."""

    def __init__(self, engine: Engine, aliases: Aliases) -> None:
        super().__init__(engine)
        self.aliases = aliases
        self.task_for: dict[Use, PostedTask] = {}
        """What became of each use of a posted resource, unless it cannot be present."""
        self.equations: dict[View, list[tuple[Terms, int]]] = {}
        self.spares_tables = False
        """Whether a look-up in a large table does without a literal for each cell."""
        self.wants_domain = False
        """Whether the constraint at hand asks for domain consistency."""
        self._members: dict[Variable | IntSet, dict[int, Literal]] = {}
        self._shifts: dict[View, tuple[View, int]] = {}  # of each view that is another plus an offset
        self._views: list[View | None] = [None] * len(aliases.variables)
        self._literals: list[Literal | None] = [None] * len(aliases.variables)

    def view(self, arg: Expr) -> View:
        if type(arg) is not Variable:
            return self.constant(arg)
        view = self._views[cast(Variable, arg).index]
        if view is None:
            leader, sign, offset = self.aliases.resolve(arg)
            if leader is arg:
                view = (
                    self.as_view(self.literal(arg))
                    if arg.kind == "bool"
                    else self._create(self.aliases.domain(arg))
                )
            else:
                view = self.view(leader) if sign == 1 else minus(self.view(leader))
            if offset:
                view = self._shifted(view, offset, self.aliases.domain(leader), sign)
            self._views[arg.index] = view
        return view

    def affine(self, variable: Variable) -> tuple[View, int]:
        """A view and an offset that sum to the variable. Unlike `view`, this needs no variable for an offset."""
        leader, sign, offset = self.aliases.resolve(variable)
        return self.view(leader) if sign == 1 else minus(self.view(leader)), offset

    def reading(self, variable: Variable) -> tuple[View, int]:
        """A view and an offset. Their sum is an integer's value, and is not negative for a true Boolean."""
        if variable.kind == "int":
            return self.affine(variable)
        view, bound = self.literal(variable) if variable.kind == "bool" else TRUE
        return view, -bound

    def has_view(self, variable: Variable) -> bool:
        return self._views[self.aliases.leader(variable).index] is not None

    def _shifted(self, view: View, offset: int, leader_domain: IntSet | None, sign: int) -> View:
        shifted = self._create(leader_domain and leader_domain.mapped(sign, offset))
        self._shifts[shifted], self._shifts[minus(shifted)] = (view, offset), (minus(view), -offset)
        self.difference(view, offset, shifted)
        self.difference(shifted, -offset, view)
        self.note_equation([(1, shifted), (-1, view)], offset)
        return shifted

    def catch_up(self, solution: list[int]) -> None:
        """Extend it to the views that were made after it was found, or that its finder does not have."""
        for view in range(len(solution), self.engine.view_count()):
            base, offset = self._shifts.get(view) or (ZERO, self.engine.root_lower(view))
            solution.append(solution[base] + offset)

    def note_equation(self, terms: Terms, total: int) -> None:
        """File it under its variables with the smallest coefficient: only those can determine the rest."""
        least = min((abs(coefficient) for coefficient, _ in terms), default=0)
        for coefficient, view in terms:
            if abs(coefficient) == least:
                self.equations.setdefault(positive(view), []).append((terms, total))

    def literal(self, arg: Expr) -> Literal:
        if type(arg) is not Variable:
            return TRUE if arg else FALSE
        literal = self._literals[cast(Variable, arg).index]
        if literal is None:
            leader = self.aliases.leader(arg)
            if leader.kind == "int":
                view, offset = self.affine(arg)
                literal = self.at_least(view, 1 - offset)
            elif (truth := self.aliases.truth(arg)) is not None:
                literal = TRUE if truth else FALSE
            else:
                literal = self.new_bool() if leader is arg else self.literal(leader)
            self._literals[arg.index] = literal
        return literal

    def views(self, args: Iterable[Expr]) -> list[View]:
        return [self.view(arg) for arg in args]

    def literals(self, args: Iterable[Expr]) -> list[Literal]:
        return [self.literal(arg) for arg in args]

    def members(self, arg: Variable | IntSet) -> dict[int, Literal]:
        """For each value that a set can hold, in order, whether it does."""
        key = arg if isinstance(arg, IntSet) else self.aliases.leader(arg)
        if key not in self._members:
            values = key if isinstance(key, IntSet) else self.aliases.domain(key)
            if values is None or values.size() > MOST_SET_MEMBERS:
                raise OutOfRange(
                    f"needs a set of more than {MOST_SET_MEMBERS} possible members; give it a bound"
                )
            self._members[key] = {value: TRUE if key is values else self.new_bool() for value in values}
        return self._members[key]

    def holds_member(self, arg: Variable | IntSet, value: int) -> Literal:
        if isinstance(arg, IntSet):
            return TRUE if value in arg else FALSE
        return self.members(arg).get(value, FALSE)

    def is_undefined(self, arg: Expr) -> bint:
        """Whether a Boolean is still free to become any literal."""
        if type(arg) is not Variable:
            return False
        leader = self.aliases.leader(arg)
        return (
            leader.kind == "bool" and self._literals[leader.index] is None and self.aliases.truth(arg) is None
        )

    def define(self, arg: Expr, literal: Literal) -> None:
        """The Boolean is true exactly when the literal is."""
        if self.is_undefined(arg):
            self._literals[self.aliases.leader(arg).index] = literal
        else:
            self.equivalent(self.literal(arg), literal)

    def _create(self, domain: Domain) -> View:
        if domain is None:
            return self.new_int(-INFINITY, INFINITY)
        if not domain.ranges:
            return self.new_int(1, 0)
        view = self.new_int(domain.ranges[0][0], domain.ranges[-1][1])
        if len(domain.ranges) > 1:
            self.exclude(view, domain.gaps())
        return view
