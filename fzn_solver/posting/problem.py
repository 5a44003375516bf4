"""Posts a whole model, and reads solutions back."""

from __future__ import annotations

from bisect import bisect_right

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import TRUE, ZERO, View, minus, positive
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Model, Variable
from fzn_solver.flatzinc.names import described, names_in
from fzn_solver.polling import polled
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import OutOfRange
from fzn_solver.posting.phases import by_phase, pair_count
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.table import validated
from fzn_solver.presolve.disjunctions import Disjunctions

MOST_PAIRS = 60_000
CONSTRAINTS_BETWEEN_POLLS = 500
FAR_OUT = 2**55
_INCOMPLETE = "the search could not be completed"


class Problem:
    """A model, posted to an engine."""

    def __init__(self, model: Model, engine: Engine) -> None:
        self.model = model
        self.engine = engine
        predicates = {constraint: validated(model, constraint) for constraint in polled(model.constraints)}
        self.context = Context(engine, model)
        # Each constraint, with how many views and propagators there were before it.
        self._posted: list[Constraint] = []
        self._view_counts: list[int] = []
        self._propagator_counts: list[int] = []
        self._disjunctions = Disjunctions(model, self.context.aliases)
        self._derived = [precedence for pair in self._disjunctions.pairs for precedence in pair]
        self._create_variables()
        self._post_constraints(predicates)
        derived = {precedence.flag for precedence in self._derived}
        self._readings = [(ZERO, 0) if v in derived else self._reading(v) for v in polled(model.variables)]
        self._booleans = [v.index for v in model.variables if v.kind == "bool"]
        self._sets = {v.index: self.context.members(v) for v in model.variables if v.kind == "set"}
        self.output_views = self._output_views()
        self.objective = self._objective()
        """The view to minimise."""
        self.context.schedule.finish()

    def propagate(self, most_work: int) -> bool:
        """Infer what holds at the root, with only so much work on constructive disjunction."""
        self.context.cases.infer_at_root(most_work)
        return self.engine.consistent

    def close(self) -> None:
        """Break the reference cycles that hold the engine."""
        self.engine.close()
        del self.context.schedule

    def values(self, lower_bounds: list[int]) -> list[Expr]:
        """The value of each model variable, from the engine's bounds at a solution."""
        values: list[Expr] = [lower_bounds[view] + offset for view, offset in self._readings]
        for index in self._booleans:
            values[index] = values[index] >= 0
        for first, gap, second, flag, _ in self._derived:
            values[flag.index] = values[first.index] + gap <= values[second.index]
        for index, members in self._sets.items():
            values[index] = IntSet.of(
                value for value, (view, k) in members.items() if lower_bounds[view] >= k
            )
        return values

    def _reading(self, variable: Variable) -> tuple[View, int]:
        """A view and an offset. Their sum is an integer's value, and is not negative for a true Boolean."""
        if variable.kind == "int":
            return self.context.affine(variable)
        view, bound = self.context.literal(variable) if variable.kind == "bool" else TRUE
        return view, -bound

    def _output_views(self) -> list[View]:
        views = []
        for variable in self.model.output_variables():
            if variable.kind == "set":
                views += [view for view, _ in self._sets[variable.index].values()]
            else:
                views.append(self.context.affine(variable)[0])
        return list(map(positive, views))

    def objective_value(self, minimised: int) -> int:
        """A value of `objective`, as the model states it."""
        if isinstance(self.model.objective, int):
            return self.model.objective
        return minimised if self.model.goal == "minimize" else -minimised

    def _create_variables(self) -> None:
        """Booleans wait, since many turn out to be existing literals."""
        for variable in polled(self.model.variables):
            try:
                if variable.kind == "int":
                    self.context.affine(variable)
                elif variable.kind == "set":
                    self.context.members(variable)
            except OutOfRange as error:
                raise self._error_at(variable, str(error)) from None

    def _post_constraints(self, predicates: dict[Constraint, Predicate]) -> None:
        constraints = [c for c in self.context.aliases.remaining if c not in self._disjunctions.replaced]
        phases = by_phase(constraints, predicates)
        self.context.schedule.allows_pairs = pair_count(phases[Phase.RESOURCES], predicates) <= MOST_PAIRS
        has_tasks = bool(phases[Phase.RESOURCES] or self._disjunctions.durations)
        try:
            for phase in Phase:
                if phase == Phase.ALTERNATIVES and has_tasks and self.engine.consistent:
                    from fzn_solver.posting import recovery

                    recovery.recover_tasks(self.context, self._disjunctions, phases)
                for constraint in phases[phase]:
                    if not self.engine.consistent:
                        return
                    self._post(constraint, predicates[constraint])
            if has_tasks and self.engine.consistent:
                from fzn_solver.posting import redundancy

                redundancy.add_redundant_resources(self.context)
        except OutOfRange as error:
            raise self.model.source.error(self.model.solve_offset, f"the schedule {error}") from None

    def _post(self, constraint: Constraint, predicate: Predicate) -> None:
        if len(self._posted) % CONSTRAINTS_BETWEEN_POLLS == 0 or predicate.phase == Phase.RESOURCES:
            self.engine.is_stopping()
            self.engine.raise_pending_error()
        self._posted.append(constraint)
        self._view_counts.append(self.engine.view_count())
        self._propagator_counts.append(len(self.engine.propagators))
        try:
            predicate.post(self.context, *constraint.args)
        except OutOfRange as error:
            raise self._error_at(constraint, str(error)) from None

    def _objective(self) -> View | None:
        if self.model.goal == "satisfy":
            return None
        objective = self.model.objective
        view = self.context.view(0 if isinstance(objective, int) else objective)
        return view if self.model.goal == "minimize" else minus(view)

    def range_error(self) -> InputError | None:
        """Why an exhausted search proves nothing, if it ran into the limits of 64-bit arithmetic."""
        if self.engine.store.overflow_view < 0:
            return None
        culprit = self._overflowing()
        if endless := self._endless_variable(culprit):
            variable, side = endless
            is_driven = self.objective is not None and self.engine.root_lower(minus(self.objective)) > FAR_OUT
            effect = "the objective is unbounded too" if is_driven else _INCOMPLETE
            return self._error_at(variable, f"is unbounded: it has no {side} bound, so {effect}")
        cause = f"needs values beyond pyfzn's 64-bit range, so {_INCOMPLETE}"
        return self._error_at(culprit, "is unbounded or " * isinstance(culprit, Variable) + cause)

    def _overflowing(self) -> Variable | Constraint:
        store = self.engine.store
        view = positive(store.overflow_view)
        if store.overflow_source >= self._first_propagator():
            return self._posted[bisect_right(self._propagator_counts, store.overflow_source) - 1]
        for variable, reading in zip(self.model.variables, self._readings, strict=True):
            if variable.kind == "int" and positive(reading[0]) == view:
                return variable
        return self._posted[bisect_right(self._view_counts, view) - 1]

    def _endless_variable(self, culprit: Variable | Constraint) -> tuple[Variable, str] | None:
        """A `var int` that the search drove far out, and on which side. The author's own names come first."""
        suspects = culprit.cells() if isinstance(culprit, Constraint) else [culprit]
        named = names_in(self.model).variables
        for x in [*(x for x in suspects if x in named), *named, *suspects]:
            if isinstance(x, Variable) and x.kind == "int" and x.domain is None:
                view = self._readings[x.index][0]
                for side, outward in (("lower", minus(view)), ("upper", view)):
                    if self.engine.root_lower(outward) > FAR_OUT:
                        return x, side
        return None

    def _error_at(self, item: Variable | Constraint, cause: str) -> InputError:
        model = self.model
        name = f"'{names_in(model).of(item)}'" if isinstance(item, Variable) else described(model, item)
        return model.source.error(item.offset, f"{name} {cause}")

    def _first_propagator(self) -> int:
        return self._propagator_counts[0] if self._posted else len(self.engine.propagators)
