"""Which subsolvers run on a model, and with what share of the work."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fzn_solver.search.episode import Phases
from fzn_solver.search.features import Features
from fzn_solver.search.params import Params, Weight
from fzn_solver.search.state import State
from fzn_solver.search.subsolvers.annotated import AnnotatedSearch, RelaxAndReconstruct
from fzn_solver.search.subsolvers.base import Subsolver
from fzn_solver.search.subsolvers.bound_probing import BoundProbing
from fzn_solver.search.subsolvers.cores import CoreSearch
from fzn_solver.search.subsolvers.descents import AnnotatedOrder, Descents, GuidedOrder, ObjectiveFirst
from fzn_solver.search.subsolvers.heuristic import Construction, HeuristicSearch
from fzn_solver.search.subsolvers.inprocessing import Probing, Vivification
from fzn_solver.search.subsolvers.lns import Lns
from fzn_solver.search.subsolvers.opening import AnnotatedDive, GreedyDive, WarmStart
from fzn_solver.search.subsolvers.relaxation import RelaxedSearch


class PlanRow(NamedTuple):
    name: str
    applies: bool
    make: Callable[[State], Subsolver]
    weight: Weight = Weight(1, 1)


class Plan(NamedTuple):
    opening: list[PlanRow]
    searching: list[PlanRow]
    improving: list[PlanRow]


def plan_for(model: Features, params: Params) -> Plan:
    w, p, general = params.weights, params.plan, not model.is_schedule
    warm = PlanRow("warm start", model.has_hints, partial(WarmStart, is_free=model.is_free))
    if not model.is_free:
        return Plan([warm] * warm.applies, [PlanRow("annotations", True, AnnotatedSearch)], [])
    opening = [
        warm,
        *(PlanRow("list scheduling", True, partial(Construction, local=x)) for x in model.heuristics),
        PlanRow("dive", True, GreedyDive if model.tasks else AnnotatedDive),
    ]
    phases = Phases.SAVED if params.descent.saves_phases else Phases.BEST
    relaxation = w.relaxation._replace(delay=w.relaxation.delay + p.relaxation_delay * model.variables)
    searching = [
        PlanRow("activity", True, partial(Descents, phases=phases), w.activity),
        PlanRow("probing", True, Probing, w.probing),
        PlanRow("vivification", True, Vivification, w.vivification),
        PlanRow("saved phases", general, partial(Descents, phases=Phases.SAVED), w.saved_phases),
        PlanRow("annotated order", general and model.has_annotations, AnnotatedOrder, w.annotated_order),
        PlanRow("cores", model.is_optimising, CoreSearch, w.cores._replace(scale=p.bounding)),
        PlanRow("relaxation", model.is_optimising, RelaxedSearch, relaxation._replace(scale=p.bounding)),
    ]
    zeal = p.improving * p.lns
    lns = Weight(0.5 * zeal, 3 * zeal, competes=True)
    if model.is_schedule:
        zeal *= max(1, model.heuristics[0].room_for_neighbourhoods())
        lns = Weight(0.03 * zeal, 0.5 * zeal, max(2, zeal / 5))
    improving = [
        PlanRow("bound probing", True, BoundProbing, w.bound_probing._replace(scale=p.bounding)),
        PlanRow("objective first", True, ObjectiveFirst, w.objective_first),
        PlanRow("guided order", general and model.has_annotations, GuidedOrder, w.guided_order),
        PlanRow(
            "relax_and_reconstruct", model.has_neighbourhoods, RelaxAndReconstruct, w.relax_and_reconstruct
        ),
        PlanRow("LNS", True, partial(Lns, is_schedule=model.is_schedule), lns),
    ]
    for local in model.heuristics:
        difficulty = local.difficulty() if model.is_schedule else 0.2
        zeal = max(p.improving, min(1, difficulty / 8))
        least, most = 0.1 * difficulty * p.improving, 0.7 * difficulty * zeal
        lead = model.tasks**2 / 10 if model.is_schedule else 0
        weight = Weight(local.keenness * least, local.keenness * most, max(2, difficulty), lead=lead)
        improving.append(
            PlanRow(local.name, local.can_improve, partial(HeuristicSearch, local=local), weight)
        )
    return Plan(*([row for row in rows if row.applies] for rows in (opening, searching, improving)))
