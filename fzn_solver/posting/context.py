"""The encoder, with the model's variables mapped onto it."""

from __future__ import annotations

from collections.abc import Iterable

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, Literal, View
from fzn_solver.flatzinc.model import Expr, Model, Variable
from fzn_solver.posting.aliases import Aliases
from fzn_solver.posting.encoder import Encoder
from fzn_solver.posting.schedule import Schedule


class Context(Encoder):
    """A variable is made on first use, so that a Boolean can first be defined as an existing literal."""

    def __init__(self, engine: Engine, model: Model) -> None:
        super().__init__(engine)
        self.aliases = Aliases(model)
        self.schedule = Schedule(self)
        self._views: list[View | None] = [None] * len(model.variables)
        self._literals: list[Literal | None] = [None] * len(model.variables)

    def view(self, arg: Expr) -> View:
        if type(arg) is not Variable:
            return self.constant(arg)
        view = self._views[arg.index]
        if view is None:
            leader = self.aliases.leader(arg)
            if leader is not arg:
                view = self.view(leader)
            else:
                view = self.as_view(self.literal(arg)) if arg.kind == "bool" else self._create(arg)
            self._views[arg.index] = view
        return view

    def literal(self, arg: Expr) -> Literal:
        if type(arg) is not Variable:
            return TRUE if arg else FALSE
        literal = self._literals[arg.index]
        if literal is None:
            leader = self.aliases.leader(arg)
            if leader.kind == "int":
                literal = self.view(leader), 1
            else:
                literal = self.new_bool() if leader is arg else self.literal(leader)
            self._literals[arg.index] = literal
        return literal

    def views(self, args: Iterable[Expr]) -> list[View]:
        return [self.view(arg) for arg in args]

    def literals(self, args: Iterable[Expr]) -> list[Literal]:
        return [self.literal(arg) for arg in args]

    def is_undefined(self, arg: Expr) -> bool:
        """Whether a Boolean is still free to become any literal."""
        if type(arg) is not Variable:
            return False
        leader = self.aliases.leader(arg)
        return leader.kind == "bool" and self._literals[leader.index] is None

    def define(self, arg: Expr, literal: Literal) -> None:
        """The Boolean is true exactly when the literal is."""
        if self.is_undefined(arg):
            self._literals[self.aliases.leader(arg).index] = literal
        else:
            self.equivalent(self.literal(arg), literal)

    def _create(self, leader: Variable) -> View:
        domain = self.aliases.domain(leader)
        if domain is None:
            return self.new_int(-INFINITY, INFINITY)
        if not domain.ranges:
            return self.new_int(1, 0)
        view = self.new_int(domain.ranges[0][0], domain.ranges[-1][1])
        if len(domain.ranges) > 1:
            self.exclude(view, domain.gaps())
        return view
