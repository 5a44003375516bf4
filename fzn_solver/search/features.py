"""What the plan knows of a model, as plain data. None of it depends on how the search goes."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.search.state import State

if TYPE_CHECKING:
    from fzn_solver.posting.problem import Problem
    from fzn_solver.search.instance.binding import Binding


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
    is_flow: bool
    """Whether jobs pass through resources that all have room for several."""
    has_one_order: bool
    has_cycles: bool
    """Whether there are time lags or blocking."""
    has_delays: bool
    """Whether there are set-up times or calendars."""
    covers_objective: bool
    """Whether it has costs, and they are the whole objective."""


class Features(NamedTuple):
    is_free: bool
    """Whether the search may ignore the annotations."""
    has_annotations: bool
    has_hints: bool
    has_earlier_goals: bool
    has_neighbourhoods: bool
    """Whether the model has `relax_and_reconstruct`."""
    variables: int
    constraints: int
    has_tasks: bool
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
        has_earlier_goals=bool(problem.held),
        has_neighbourhoods=directions.relaxation is not None,
        variables=problem.engine.view_count() // 2,
        constraints=len(problem.constraints),
        has_tasks=bool(problem.context.on_resources),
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
    has_costs, has_jobs = bool(instance.time_costs()) or any(mode.cost for mode in modes), instance.has_jobs()
    return InstanceFeatures(
        activities=len(instance.activities),
        modes=len(modes),
        resources=len(instance.capacities),
        has_costs=has_costs,
        is_plain_makespan=problem.schedule.objective.makespan() is not None and not any(special),
        is_shop=not (has_room or instance.budgets or any(own.is_inside for own in setups)),
        has_jobs=has_jobs,
        is_flow=has_jobs and not instance.queued,
        has_one_order=instance.has_one_order,
        has_cycles=bool(instance.time_lags or instance.blockings),
        has_delays=bool(setups) or any(mode.calendar for mode in modes),
        covers_objective=has_costs and binding.base_cost is not None,
    )
