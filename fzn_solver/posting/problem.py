"""Posts a whole model, and reads solutions back."""

from __future__ import annotations

from bisect import bisect_right

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import View, minus, positive
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Constraint, Expr, Model
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import OutOfRange
from fzn_solver.posting.predicate import Phase
from fzn_solver.posting.table import predicate_of


class Problem:
    """A validated model, posted to an engine."""

    def __init__(self, model: Model, engine: Engine) -> None:
        self.model = model
        self.engine = engine
        self.context = Context(engine, model)
        # Each constraint, with how many views and propagators there were before it.
        self._posted: list[Constraint] = []
        self._view_counts: list[int] = []
        self._propagator_counts: list[int] = []
        self._create_integers()
        self._post_constraints()
        self._readings = [
            self.context.literal(v) if v.kind == "bool" else (self.context.view(v), None)
            for v in model.variables
        ]
        self.output_views = [positive(view) for view in self.context.views(model.output_variables())]
        self.objective = self._objective()
        """The view to minimise."""
        self.context.schedule.finish()

    def propagate(self, most_work: int) -> bool:
        """Infer what holds at the root, with only so much work on constructive disjunction."""
        self.context.cases.infer_at_root(most_work)
        return self.engine.consistent

    def values(self, lower_bounds: list[int]) -> list[Expr]:
        """The value of each model variable, from the engine's bounds at a solution."""
        return [lower_bounds[view] if k is None else lower_bounds[view] >= k for view, k in self._readings]

    def objective_value(self, minimised: int) -> int:
        """A value of `objective`, as the model states it."""
        if isinstance(self.model.objective, int):
            return self.model.objective
        return minimised if self.model.goal == "minimize" else -minimised

    def _create_integers(self) -> None:
        for variable in self.model.variables:
            if variable.kind == "int":
                try:
                    self.context.view(variable)
                except OutOfRange as error:
                    raise self.model.source.error(variable.offset, f"'{variable}' {error}") from None

    def _post_constraints(self) -> None:
        phases: list[list[Constraint]] = [[] for _ in Phase]
        for constraint in self.context.aliases.remaining:
            phases[predicate_of(constraint).phase].append(constraint)
        for constraints in phases:
            for constraint in constraints:
                if not self.engine.consistent:
                    return
                self._post(constraint)

    def _post(self, constraint: Constraint) -> None:
        self._posted.append(constraint)
        self._view_counts.append(self.engine.view_count())
        self._propagator_counts.append(len(self.engine.propagators))
        try:
            predicate_of(constraint).post(self.context, *constraint.args)
        except OutOfRange as error:
            raise self.model.source.error(constraint.offset, f"{constraint.name} {error}") from None

    def _objective(self) -> View | None:
        if self.model.goal == "satisfy":
            return None
        objective = self.model.objective
        view = self.context.view(0 if isinstance(objective, int) else objective)
        return view if self.model.goal == "minimize" else minus(view)

    def range_error(self) -> InputError | None:
        """Why an exhausted search proves nothing, if it ran into the limits of 64-bit arithmetic."""
        store, source = self.engine.store, self.model.source
        if store.overflow_view < 0:
            return None
        cause = "needs values beyond pyfzn's 64-bit range, so the search could not be completed"
        view = positive(store.overflow_view)
        if store.overflow_source >= self._first_propagator():
            constraint = self._posted[bisect_right(self._propagator_counts, store.overflow_source) - 1]
            return source.error(constraint.offset, f"{constraint.name} {cause}")
        for variable, reading in zip(self.model.variables, self._readings, strict=True):
            if reading == (view, None):
                return source.error(variable.offset, f"'{variable}' is unbounded or {cause}")
        constraint = self._posted[bisect_right(self._view_counts, view) - 1]
        return source.error(constraint.offset, f"{constraint.name} {cause}")

    def _first_propagator(self) -> int:
        return self._propagator_counts[0] if self._posted else len(self.engine.propagators)
