"""Posts a whole model, and reads solutions back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from fzn_solver.engine.engine import Engine
from fzn_solver.engine.literals import ZERO, View, minus, positive
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Model, Variable
from fzn_solver.flatzinc.names import error_at
from fzn_solver.polling import polled
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import OutOfRange
from fzn_solver.posting.ledger import Ledger
from fzn_solver.posting.phases import by_phase, pair_count
from fzn_solver.posting.predicate import Phase
from fzn_solver.posting.table import validate
from fzn_solver.structure.recovery import recover
from fzn_solver.structure.schedule import Kind, Resource, Role, Schedule

MOST_PAIRS = 60_000
MOST_TABLE_CELLS = 20_000


class Problem:
    """A model, posted to an engine. If `is_free`, the search will pay no heed to its annotations.

    Presolve leaves the `kept` variables to the engine.
    """

    def __init__(
        self, model: Model, engine: Engine, *, is_free: bool = False, kept: Iterable[Variable] = ()
    ) -> None:
        self.model = model
        self.engine = engine
        self.is_free = is_free
        for constraint in polled(model.constraints):
            validate(model, constraint)
        structure = recover(model, chain(_protected(model, is_free), kept))
        self.schedule, self.findings = structure.schedule, structure.findings
        self.context = Context(engine, structure.aliases)
        self._steps = [(step, structure.aliases.members(step.variable)) for step in structure.steps]
        self._worked_out = {member for _, members in self._steps for member in members}
        self.constraints = structure.constraints
        """Those that the schedule does not stand for."""
        self._ledger = Ledger(model, self.context)
        variables = structure.aliases.variables
        self._create_variables(variables)
        self._post_constraints(structure.constraints)
        self.readings = [
            (ZERO, 0) if x in self._worked_out else self.context.reading(x) for x in polled(variables)
        ]
        """For each variable, a view and an offset."""
        self._booleans = [v.index for v in variables if v.kind == "bool"]
        self._sets = {v.index: self.context.members(v) for v in variables if v.kind == "set"}
        self.output_views = self._output_views()
        self.objective = self._objective()
        """The view to minimise."""
        self.held = [self._minimised(x, sign) for x, sign in model.earlier_goals]
        """Views that may never be higher than in the last solution."""
        self.context.finish_tasks()

    def propagate(self, most_work: int) -> bool:
        """Infer what holds at the root, with only so much work on constructive disjunction."""
        self.context.cases.infer_at_root(most_work)
        return self.engine.consistent

    def binding_resources(self) -> list[Resource]:
        """The posted ones that their tasks could overload, and the stocks."""
        context = self.context

        def is_binding(resource: Resource) -> bool:
            demands = [
                context.upper(context.view(use.demand)) for use in resource.uses if use in context.task_for
            ]
            return bool(demands) and (
                resource.kind == Kind.MACHINE or sum(demands) > context.lower(context.view(resource.capacity))
            )

        stocks = [resource for resource in self.schedule.resources if resource.kind == Kind.STOCK]
        return [*filter(is_binding, self.schedule.posted_resources()), *stocks]

    def values(self, lower_bounds: list[int]) -> list[Expr]:
        """From the engine's bounds at a solution, the value of each variable: the model's, then recovery's."""
        values: list[Expr] = [lower_bounds[view] + offset for view, offset in self.readings]
        for index in self._booleans:
            values[index] = values[index] >= 0
        for index, members in self._sets.items():
            values[index] = IntSet.of(
                value for value, (view, k) in members.items() if lower_bounds[view] >= k
            )
        for step, aliases in self._steps:
            value = step.value(values)
            for alias in aliases:
                _, sign, offset = self.context.aliases.resolve(alias)
                values[alias.index] = (bool if alias.kind == "bool" else int)(sign * value + offset)
        return values

    def hints(self, values: list[Expr]) -> dict[View, int]:
        """The other way round: values of views that lead to this solution, with the integers first."""
        hints: dict[View, int] = {}
        for value, (view, offset) in zip(values, self.readings, strict=False):
            if type(value) is int:
                hints[view] = value - offset
        for index in (index for index in self._booleans if index < len(values)):
            view, offset = self.readings[index]
            hints.setdefault(view, -offset if values[index] else -offset - 1)
        for index, members in self._sets.items():
            for member, (view, bound) in members.items():
                hints.setdefault(view, bound if member in values[index] else bound - 1)
        return hints

    def _output_views(self) -> list[View]:
        return [view for variable in self.model.output_variables() for view in self.views_behind(variable)]

    def views_behind(self, cell: Expr) -> list[View]:
        """The own views of the engine's variables that make up one of the model's."""
        if type(cell) is not Variable or cell in self._worked_out:
            return []
        if cell.kind == "set":
            return [positive(view) for view, _ in self._sets[cell.index].values()]
        return [positive(self.context.affine(cell)[0])]

    def objective_value(self, minimised: int) -> int:
        """A value of `objective`, as the model states it."""
        if isinstance(self.model.objective, int):
            return self.model.objective
        return minimised if self.model.goal == "minimize" else -minimised

    def _create_variables(self, variables: list[Variable]) -> None:
        """Booleans wait, since many turn out to be existing literals."""
        for variable in polled(variables):
            try:
                if variable.kind == "int" and variable not in self._worked_out:
                    self.context.affine(variable)
                elif variable.kind == "set":
                    self.context.members(variable)
            except OutOfRange as error:
                raise error_at(self.model, variable, str(error)) from None

    def _post_constraints(self, constraints: list[Constraint]) -> None:
        phases = by_phase(constraints, self.schedule)
        self.context.allows_pairs = pair_count(self.schedule) <= MOST_PAIRS
        self.context.spares_tables = _has_large_setup_tables(self.schedule, constraints)
        try:
            for phase in Phase:
                self._ledger.post_each(phases[phase])
                if self.schedule.tasks and self.engine.consistent:
                    self._post_schedule(phase)
        except OutOfRange as error:
            raise self.model.source.error(self.model.solve_offset, f"the schedule {error}") from None

    def _post_schedule(self, phase: Phase) -> None:
        from fzn_solver.posting import schedule

        if phase == Phase.ALTERNATIVES:
            schedule.post_modes(self.context, self.schedule)
            for separation in polled(self.schedule.separations):
                if self.engine.consistent:
                    schedule.post_separation(self.context, separation)
            for resource in self.schedule.posted_resources():
                self._ledger.post(resource.sources[0], schedule.post_resource, [resource])
        elif phase == Phase.TIMING:
            for resource in (
                resource for resource in self.schedule.resources if resource.role == Role.IMPLIED
            ):
                self._ledger.post(resource.sources[0], schedule.post_implied_resource, [resource])

    def _objective(self) -> View | None:
        if self.model.goal == "satisfy":
            return None
        objective = self.model.objective
        return self._minimised(
            0 if isinstance(objective, int) else objective, 1 if self.model.goal == "minimize" else -1
        )

    def _minimised(self, cell: Expr, sign: int) -> View:
        return self.context.view(cell) if sign > 0 else minus(self.context.view(cell))

    def range_error(self) -> InputError | None:
        """Why an exhausted search proves nothing, if it ran into the limits of 64-bit arithmetic."""
        store = self.engine.store
        if store.overflow_view < 0:
            return None
        from fzn_solver.posting.overflow import overflow_error

        culprit = self._ledger.maker_of(store.overflow_source, store.overflow_view)
        return overflow_error(self.model, self.context, self.objective, culprit)


def _protected(model: Model, is_free: bool) -> Iterator[Variable]:
    """The variables whose values it matters that the engine chooses. Two solutions differ by their outputs."""
    if isinstance(model.objective, Variable):
        yield model.objective
    yield from (variable for variable, _ in model.earlier_goals)
    if model.goal == "satisfy":
        yield from model.output_variables()
    yield from model.annotated_variables(only_hints=is_free)


def _has_large_setup_tables(schedule: Schedule, constraints: list[Constraint]) -> bool:
    """The heuristics carry such a model. A literal for each cell would take seconds to make, and bring no proof."""
    cells = (len(c.args[1]) for c in constraints if c.name == "array_int_element")
    return any(resource.setups for resource in schedule.resources) and sum(cells) > MOST_TABLE_CELLS
