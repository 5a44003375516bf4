"""Which subsolvers run on a model, and with what weights. Nothing else branches on the kind of problem."""

from __future__ import annotations

from functools import partial

from fzn_solver.search.features import Features, InstanceFeatures
from fzn_solver.search.params import Params, PlanParams, Weight
from fzn_solver.search.subsolvers.annotated import AnnotatedSearch, RelaxAndReconstruct
from fzn_solver.search.subsolvers.base import Plan, PlanRow
from fzn_solver.search.subsolvers.bound_probing import BoundProbing
from fzn_solver.search.subsolvers.cores import CoreSearch
from fzn_solver.search.subsolvers.descents import AnnotatedOrder, Descents, ObjectiveFirst
from fzn_solver.search.subsolvers.inprocessing import Probing
from fzn_solver.search.subsolvers.lns import Lns
from fzn_solver.search.subsolvers.local_search import ModelSearch
from fzn_solver.search.subsolvers.opening import AnnotatedDive, GreedyDive, WarmStart
from fzn_solver.search.subsolvers.relaxation import RelaxedSearch


def plan_for(model: Features, params: Params) -> Plan:
    opening = [PlanRow("warm start", model.has_hints, WarmStart)]
    if not model.is_free:
        return Plan(opening, [PlanRow("annotations", True, AnnotatedSearch)], [])
    weights, emphasis = params.weights, params.plan
    heuristics = _heuristics(model.instance, params) if model.instance else Plan([], [], [])
    is_schedule = model.instance is not None and model.instance.covers_objective
    is_linear = model.is_sum or (model.is_optimising and not model.has_tasks)

    def general(weight: Weight, scale: float = 1) -> Weight:
        """On a schedule, these run only while the model rejects what the heuristics find."""
        return weight.scaled(0 if is_schedule else scale, if_rejected=scale)

    relaxation = weights.relaxation.delayed(emphasis.relaxation_delay * model.variables)
    local_search = _sized(weights.local_search, model.constraints, emphasis)
    opening += [] if model.has_earlier_goals else heuristics.opening  # a fresh schedule would undo those
    opening += [PlanRow("dive", True, GreedyDive if model.has_tasks else AnnotatedDive)]
    searching = [
        PlanRow("activity", True, Descents, weights.activity),
        PlanRow("probing", True, Probing, weights.probing),
        PlanRow("annotated order", model.has_annotations, AnnotatedOrder, general(weights.annotated_order)),
        PlanRow("cores", model.is_sum, CoreSearch, weights.cores.scaled(emphasis.bounding)),
        PlanRow("relaxation", is_linear, RelaxedSearch, relaxation.scaled(emphasis.bounding)),
        PlanRow("local search", True, ModelSearch, general(local_search, emphasis.improving)),
    ]
    improving = [
        PlanRow("bound probing", True, BoundProbing, weights.bound_probing.scaled(emphasis.bounding)),
        PlanRow("objective first", model.is_sum, ObjectiveFirst, weights.objective_first),
        PlanRow("annotated lns", model.has_neighbourhoods, RelaxAndReconstruct, weights.annotated_lns),
        PlanRow("lns", True, Lns, general(weights.lns, emphasis.improving * emphasis.lns)),
    ]
    return Plan(opening, searching, improving + heuristics.improving)


def _sized(local_search: Weight, constraints: int, params: PlanParams) -> Weight:
    """On a large model it begins later and takes longer to pay, and no proof is quick."""
    return local_search.delayed(params.local_search_delay * constraints)._replace(
        trial=local_search.trial + params.local_search_trial * constraints,
        prime=max(0, local_search.prime - params.loading * constraints),
    )


def _heuristics(instance: InstanceFeatures, params: Params) -> Plan:
    """Return the rows for a model with tasks. Other models are spared these imports."""
    from fzn_solver.heuristics.heuristic import HeuristicMaker
    from fzn_solver.heuristics.scheduling.annealing import Annealing
    from fzn_solver.heuristics.scheduling.dispatching import Dispatching
    from fzn_solver.heuristics.scheduling.forward_backward import ForwardBackward
    from fzn_solver.heuristics.scheduling.genetic import GeneticSearch
    from fzn_solver.heuristics.scheduling.memetic import MemeticSearch
    from fzn_solver.heuristics.scheduling.windows import WindowSearch
    from fzn_solver.search.subsolvers.heuristic import Construction, HeuristicSearch, weight_for

    weights, sizes, is_shop = params.weights, params.plan, instance.is_shop
    is_plain = instance.is_plain_makespan and not instance.has_delays
    is_large = is_plain and instance.activities >= sizes.large
    suits_tabu = instance.is_plain_makespan and is_shop and (is_plain or instance.has_jobs)
    suits_annealing = instance.has_costs and not suits_tabu and (not is_plain or instance.is_flow)
    provable = sizes.provable_shop if suits_tabu else sizes.provable_project
    if suits_annealing and is_shop and instance.has_jobs and not instance.has_one_order:
        provable = sizes.provable_costs
    window = sizes.shop_window * instance.resources if is_shop else sizes.project_window
    windows = partial(WindowSearch, inner=MemeticSearch if is_shop else GeneticSearch, size=window)

    def row(name: str, applies: bool, make: HeuristicMaker, weight: Weight, turn: int) -> PlanRow:
        subsolver = partial(HeuristicSearch, make=make, work_per_view=turn)
        return PlanRow(name, applies, subsolver, weight_for(weight, instance.modes, provable, sizes))

    usual, turn = weights.heuristic, sizes.turn_per_view
    annealing = weights.cyclic_annealing if instance.has_cycles else usual
    improving = [
        row("dispatching", is_large and is_shop, Dispatching, weights.dispatching, 2 * turn),
        row("windows", is_large, windows, usual, 5 * turn),
        row("tabu search", suits_tabu, MemeticSearch, usual, turn),
        row("genetic search", is_plain and not is_shop and not is_large, GeneticSearch, usual, turn),
        row("annealing", suits_annealing, Annealing, annealing, turn),
    ]
    construction = partial(Construction, make=ForwardBackward if is_plain else Annealing)
    return Plan([PlanRow("list scheduling", True, construction)], [], improving)
