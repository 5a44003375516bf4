"""Posts constraints, and remembers which of them made each variable and propagator."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable

from fzn_solver.engine.literals import View, positive
from fzn_solver.flatzinc.items import Constraint
from fzn_solver.flatzinc.model import Expr, Model
from fzn_solver.flatzinc.names import error_at
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import OutOfRange
from fzn_solver.posting.table import predicate_of


class Ledger:
    def __init__(self, model: Model, context: Context) -> None:
        self.model = model
        self.context = context
        self.posted: list[Constraint] = []

    def post_each(self, constraints: list[Constraint]) -> None:
        constraint: Constraint
        for constraint in constraints:
            self.post(constraint, predicate_of(constraint).post, constraint.args)

    def post(self, source: Constraint, post: Callable[..., None], args: list[Expr]) -> None:
        engine = self.context.engine
        if not engine.consistent:
            return
        engine.note_posting()
        self.posted.append(source)
        self.view_counts.push_back(engine.store.lower.size())
        self.propagator_counts.push_back(engine.sources.size())
        self.context.wants_domain = source.wants_domain
        try:
            post(self.context, *args)
        except OutOfRange as error:
            raise error_at(self.model, source, str(error)) from None

    def maker_of(self, propagator: int, view: View) -> Constraint | None:
        """That of the propagator or, if it is one of the engine's own, that of the view."""
        position = bisect_right(list(self.propagator_counts), propagator)
        position = position or bisect_right(list(self.view_counts), positive(view))
        return self.posted[position - 1] if position else None
