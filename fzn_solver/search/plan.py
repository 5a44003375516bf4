"""Which subsolvers run on a model, and with what weights. Nothing else branches on the kind of problem."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.search.episode import Phases
from fzn_solver.search.features import Features, InstanceFeatures
from fzn_solver.search.params import Params, Weight
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers import (
    annotated,
    bound_probing,
    cores,
    descents,
    inprocessing,
    lns,
    opening,
    relaxation,
)
from fzn_solver.search.subsolvers.base import Subsolver

if TYPE_CHECKING:
    from fzn_solver.heuristics.heuristic import HeuristicMaker


class PlanRow(NamedTuple):
    name: str
    applies: bool
    make: Callable[[State], Subsolver]
    weight: Weight = Weight(1, 1)


class Plan(NamedTuple):
    opening: list[PlanRow]
    """Each has one turn, in this order."""
    searching: list[PlanRow]
    """These then share the work."""
    improving: list[PlanRow]
    """These join them once there is a solution to improve."""


def plan_for(model: Features, params: Params) -> Plan:
    warm_start = PlanRow("warm start", model.has_hints, opening.WarmStart)
    if not model.is_free:
        return Plan([warm_start], [PlanRow("annotations", True, annotated.AnnotatedSearch)], [])
    w, p, instance = params.weights, params.plan, model.instance
    is_schedule = bool(instance and instance.covers_constraints and instance.covers_objective)
    phases = Phases.SAVED if params.descent.saves_phases else Phases.BEST

    def general(weight: Weight, scale: float = 1) -> Weight:
        return weight._replace(stands_by=is_schedule, scale=scale)

    def bounding(weight: Weight, delay: int = 0) -> Weight:
        return weight._replace(scale=p.bounding, delay=weight.delay + delay)

    dive = PlanRow("dive", True, opening.GreedyDive if model.tasks else opening.AnnotatedDive)
    searching = [
        PlanRow("activity", True, partial(descents.Descents, phases=phases), w.activity),
        PlanRow("probing", True, inprocessing.Probing, w.probing),
        PlanRow("vivification", True, inprocessing.Vivification, w.vivification),
        PlanRow(
            "saved phases", True, partial(descents.Descents, phases=Phases.SAVED), general(w.saved_phases)
        ),
        PlanRow(
            "annotated order", model.has_annotations, descents.AnnotatedOrder, general(w.annotated_order)
        ),
        PlanRow("cores", model.is_sum, cores.CoreSearch, bounding(w.cores)),
        PlanRow(
            "relaxation",
            model.is_sum or (model.is_optimising and not model.tasks),
            relaxation.RelaxedSearch,
            bounding(w.relaxation, p.relaxation_delay * model.variables),
        ),
    ]
    improving = [
        PlanRow("bound probing", True, bound_probing.BoundProbing, bounding(w.bound_probing)),
        PlanRow("objective first", model.is_sum, descents.ObjectiveFirst, w.objective_first),
        PlanRow("guided order", model.has_annotations, descents.GuidedOrder, general(w.guided_order)),
        PlanRow(
            "relax and reconstruct",
            model.has_neighbourhoods,
            annotated.RelaxAndReconstruct,
            w.relax_and_reconstruct,
        ),
        PlanRow("lns", True, lns.Lns, general(w.lns, p.improving * p.lns)),
    ]
    construction, heuristics = _for_instance(model, instance, params) if instance else ([], [])
    return Plan([warm_start, *construction, dive], searching, improving + heuristics)


def _for_instance(
    model: Features, own: InstanceFeatures, params: Params
) -> tuple[list[PlanRow], list[PlanRow]]:
    from fzn_solver.heuristics.scheduling.annealing import Annealing
    from fzn_solver.heuristics.scheduling.dispatching import Dispatching
    from fzn_solver.heuristics.scheduling.forward_backward import ForwardBackward
    from fzn_solver.heuristics.scheduling.genetic import GeneticSearch
    from fzn_solver.heuristics.scheduling.memetic import MemeticSearch
    from fzn_solver.heuristics.scheduling.windows import WindowSearch
    from fzn_solver.search.subsolvers.heuristic import Construction, HeuristicSearch

    w, p, sizes = params.weights, params.plan, params.heuristics.windows
    is_plain = own.is_plain_makespan and not own.has_delays
    tabu = own.is_plain_makespan and own.is_shop and (is_plain or own.has_jobs)
    genetic = is_plain and not own.is_shop and own.activities <= p.most_to_breed
    is_large = is_plain and own.activities >= p.large
    is_flow = own.has_jobs and not own.has_queues
    anneals = own.has_costs and (not is_plain or is_flow)
    is_second = (tabu or own.has_time_lags) and not is_flow
    provable = (
        p.provable_shop
        if tabu
        else p.provable_costs
        if own.is_shop and own.has_jobs and not own.has_one_order
        else p.provable_project
    )
    difficulty = (
        min(p.most_difficulty, (own.modes / provable) ** 3)
        if own.covers_constraints
        else p.partial_difficulty
    )

    def heuristic(
        name: str, applies: bool, make: HeuristicMaker, weight: Weight, work_per_view: int = 100
    ) -> PlanRow:
        most = weight.most * max(p.improving, min(1, difficulty / p.hopeless_difficulty))
        lead = p.lead * model.tasks**2 * (own.covers_constraints and own.covers_objective)
        weight = Weight(
            weight.least * p.improving, most, max(weight.memory, difficulty), scale=difficulty, lead=lead
        )
        return PlanRow(
            name, applies, partial(HeuristicSearch, make=make, work_per_view=work_per_view), weight
        )

    inner, size = (
        (MemeticSearch, sizes.shop_size * own.resources)
        if own.is_shop
        else (GeneticSearch, sizes.project_size)
    )
    room = p.improving * p.lns * (1 if is_plain else max(1, difficulty))
    orders = w.schedule_lns._replace(scale=room, memory=max(2, room / 5))
    return [
        PlanRow(
            "list scheduling", True, partial(Construction, make=ForwardBackward if is_plain else Annealing)
        )
    ], [
        PlanRow(
            "schedule lns",
            own.has_costs and own.covers_constraints and own.covers_objective,
            partial(lns.Lns, only_tasks=True),
            orders,
        ),
        heuristic("dispatching", is_large and own.is_shop, Dispatching, w.dispatching, 200),
        heuristic("windows", is_large, partial(WindowSearch, inner=inner, size=size), w.windows, 500),
        heuristic("tabu search", tabu, MemeticSearch, w.tabu_search),
        heuristic("genetic search", genetic, GeneticSearch, w.genetic_search),
        heuristic("annealing", anneals, Annealing, w.second_annealing if is_second else w.annealing),
    ]
