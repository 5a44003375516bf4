"""How the workers of a portfolio differ. A worker's role is a set of overrides of the parameters."""

from __future__ import annotations

from math import exp2
from operator import attrgetter

from fzn_solver.heuristics.random import Random
from fzn_solver.search.params import Params, overridden

ISLAND = 8  # so many workers breed one population

IMPROVING, LNS, BOUNDING = "plan.improving", "plan.lns", "plan.bounding"
RESTARTS, DECAY = "descent.restart_scale", "descent.decay"
LNS_CONFLICTS, HEAT, CYCLE = "lns.conflicts", "heuristics.annealing.heat", "heuristics.annealing.first_cycle"
_ROLES: tuple[dict[str, float], ...] = (
    {},
    {BOUNDING: 0.3, DECAY: 0.95, RESTARTS: 0.5, HEAT: 0.3, CYCLE: 140},
    {IMPROVING: 3, LNS: 4, BOUNDING: 0.1, HEAT: 0.6, CYCLE: 60},
    {IMPROVING: 0.5, BOUNDING: 6, DECAY: 0.85, HEAT: 2, CYCLE: 120},
    {IMPROVING: 3, LNS: 2, LNS_CONFLICTS: 500, BOUNDING: 0.1, HEAT: 0.15, CYCLE: 80},
    {IMPROVING: 0.5, RESTARTS: 2, DECAY: 0.97, HEAT: 1.4, CYCLE: 170},
    {IMPROVING: 3, LNS: 2, LNS_CONFLICTS: 30, BOUNDING: 0.1, HEAT: 0.45},
    {IMPROVING: 2, RESTARTS: 0.25, DECAY: 0.8, BOUNDING: 0.3, HEAT: 0.8, CYCLE: 70},
)


def with_role(params: Params, number: int, workers: int, random: Random) -> Params:
    """Return a worker's parameters. Beyond the table, the roles repeat with each figure varied at random."""
    breeders = min(ISLAND, workers - number // ISLAND * ISLAND)
    params = overridden(params, {**_ROLES[number % len(_ROLES)], "heuristics.breeders": breeders})
    if number < len(_ROLES):
        return params

    def factor() -> float:
        """Between a half and two."""
        return exp2(2 * random.fraction() - 1)

    varied = {x: attrgetter(x)(params) * factor() for x in (IMPROVING, LNS, BOUNDING, RESTARTS, HEAT, CYCLE)}
    varied[DECAY] = 1 - (1 - params.descent.decay) * factor()
    varied[LNS_CONFLICTS] = round(params.lns.conflicts * factor())
    return overridden(params, varied)
