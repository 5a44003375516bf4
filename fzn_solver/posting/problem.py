"""Posts a whole model, and reads solutions back."""

from __future__ import annotations

from bisect import bisect_right

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import TRUE, View, minus, positive
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Model, Variable
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import OutOfRange
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.selection import channel_indices
from fzn_solver.posting.table import validated


class Problem:
    """A model, posted to an engine."""

    def __init__(self, model: Model, engine: Engine) -> None:
        self.model = model
        self.engine = engine
        predicates = {constraint: validated(model, constraint) for constraint in model.constraints}
        self.context = Context(engine, model)
        # Each constraint, with how many views and propagators there were before it.
        self._posted: list[Constraint] = []
        self._view_counts: list[int] = []
        self._propagator_counts: list[int] = []
        self._create_variables()
        self._post_constraints(predicates)
        channel_indices(self.context)
        self._readings = [self._reading(variable) for variable in model.variables]
        self._sets = {v.index: self.context.members(v) for v in model.variables if v.kind == "set"}
        self.output_views = self._output_views()
        self.objective = self._objective()
        """The view to minimise."""
        self.context.schedule.finish()

    def propagate(self, most_work: int) -> bool:
        """Infer what holds at the root, with only so much work on constructive disjunction."""
        self.context.cases.infer_at_root(most_work)
        return self.engine.consistent

    def values(self, lower_bounds: list[int]) -> list[Expr]:
        """The value of each model variable, from the engine's bounds at a solution."""
        values: list[Expr] = [
            lower_bounds[v] if k is None else lower_bounds[v] >= k for v, k in self._readings
        ]
        for index, members in self._sets.items():
            values[index] = IntSet.of(
                value for value, (view, k) in members.items() if lower_bounds[view] >= k
            )
        return values

    def _reading(self, variable: Variable) -> tuple[View, int | None]:
        if variable.kind == "int":
            return self.context.view(variable), None
        return self.context.literal(variable) if variable.kind == "bool" else TRUE

    def _output_views(self) -> list[View]:
        views = []
        for variable in self.model.output_variables():
            is_set = variable.kind == "set"
            views += (
                [view for view, _ in self._sets[variable.index].values()]
                if is_set
                else [self.context.view(variable)]
            )
        return list(map(positive, views))

    def objective_value(self, minimised: int) -> int:
        """A value of `objective`, as the model states it."""
        if isinstance(self.model.objective, int):
            return self.model.objective
        return minimised if self.model.goal == "minimize" else -minimised

    def _create_variables(self) -> None:
        """Booleans wait, since many turn out to be existing literals."""
        for variable in self.model.variables:
            try:
                if variable.kind == "int":
                    self.context.view(variable)
                elif variable.kind == "set":
                    self.context.members(variable)
            except OutOfRange as error:
                raise self.model.source.error(variable.offset, f"'{variable}' {error}") from None

    def _post_constraints(self, predicates: dict[Constraint, Predicate]) -> None:
        phases: list[list[Constraint]] = [[] for _ in Phase]
        for constraint in self.context.aliases.remaining:
            phases[predicates[constraint].phase].append(constraint)
        for constraints in phases:
            for constraint in constraints:
                if not self.engine.consistent:
                    return
                self._post(constraint, predicates[constraint])

    def _post(self, constraint: Constraint, predicate: Predicate) -> None:
        self._posted.append(constraint)
        self._view_counts.append(self.engine.view_count())
        self._propagator_counts.append(len(self.engine.propagators))
        try:
            predicate.post(self.context, *constraint.args)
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
