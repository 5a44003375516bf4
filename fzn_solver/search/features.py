"""What the plan knows of a model, as plain data. None of it depends on how the search goes."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.search.state import State

if TYPE_CHECKING:
    from fzn_solver.posting.problem import Problem
    from fzn_solver.search.instance.binding import Binding

_BUILTINS = ("int_", "bool_", "array_", "set_")
_IN_THE_INSTANCE = ("pyfzn_alternative", "pyfzn_calendar", "pyfzn_stock", "pyfzn_disjunctive_with_setups")
_SUCCESSORS = ("pyfzn_circuit", "pyfzn_subcircuit", "pyfzn_inverse", "fzn_all_different_int")


class InstanceFeatures(NamedTuple):
    """What is known of the instance that the heuristics would work on."""

    activities: int
    modes: int
    resources: int
    has_costs: bool
    is_plain_makespan: bool
    """Whether a makespan is minimised with no stock, time lag, blocking, absence, shared choice or earlier goal."""
    is_shop: bool
    """Whether each mode needs at most one resource, which is a machine."""
    has_jobs: bool
    has_queues: bool
    has_one_order: bool
    has_delays: bool
    """Whether there are set-up times or calendars."""
    has_time_lags: bool
    covers_constraints: bool
    """Whether the model has no variable capacity, and no global constraint that the instance leaves out."""
    covers_objective: bool


class Features(NamedTuple):
    is_free: bool
    """Whether the search may ignore the annotations."""
    has_annotations: bool
    has_hints: bool
    has_neighbourhoods: bool
    """Whether the model has `relax_and_reconstruct`."""
    variables: int
    tasks: int
    """Those on resources."""
    is_optimising: bool
    is_sum: bool
    """Whether the objective is a sum of several costs."""
    instance: InstanceFeatures | None


def features_of(state: State) -> Features:
    problem, directions, is_free = state.problem, state.directions, state.is_free
    binding, is_optimising = state.binding if is_free else None, problem.objective is not None
    is_makespan = problem.schedule.objective.makespan() is not None
    return Features(
        is_free=is_free,
        has_annotations=bool(directions.branchers),
        has_hints=bool(directions.hints),
        has_neighbourhoods=directions.relaxation is not None,
        variables=problem.engine.view_count() // 2,
        tasks=len(problem.context.on_resources),
        is_optimising=is_optimising,
        is_sum=is_free and is_optimising and not is_makespan and len(state.costs.terms) > 1,
        instance=binding and _instance_features(problem, binding),
    )


def _instance_features(problem: Problem, binding: Binding) -> InstanceFeatures:
    instance = binding.instance
    modes, setups = instance.modes(), list(filter(None, instance.setups))
    special = [instance.time_lags, instance.blockings, instance.downtimes, instance.has_one_order]
    special += [instance.holds_goals, any(resource.stock for resource in problem.schedule.resources)]
    special += [any(a.next_peer != k or a.absent_mode is not None for k, a in enumerate(instance.activities))]
    has_room = max(instance.capacities) > 1 or any(len(mode.needs) > 1 for mode in modes)
    has_fixed_capacities = all(isinstance(own.capacity, int) for own in problem.schedule.posted_resources())
    names = {constraint.name for constraint in problem.constraints}
    understood = (*_BUILTINS, *_IN_THE_INSTANCE, *(_SUCCESSORS if setups or instance.has_one_order else ()))
    return InstanceFeatures(
        activities=len(instance.activities),
        modes=len(modes),
        resources=len(instance.capacities),
        has_costs=bool(instance.time_costs()) or any(mode.cost for mode in modes),
        is_plain_makespan=problem.schedule.objective.makespan() is not None and not any(special),
        is_shop=not (has_room or instance.budgets or any(own.is_inside for own in setups)),
        has_jobs=instance.has_jobs(),
        has_queues=bool(instance.queued),
        has_one_order=instance.has_one_order,
        has_delays=bool(setups) or any(mode.calendar for mode in modes),
        has_time_lags=bool(instance.time_lags),
        covers_constraints=has_fixed_capacities and all(name.startswith(understood) for name in names),
        covers_objective=binding.base_cost is not None,
    )
