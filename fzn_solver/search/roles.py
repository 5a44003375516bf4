"""How the workers of a portfolio differ from one another, and from a search that runs alone."""

from __future__ import annotations

from math import exp2
from typing import NamedTuple

from fzn_solver.search.episode import Phases
from fzn_solver.search.random import Random

ISLAND = 8  # so many workers breed one population


class Role(NamedTuple):
    """The defaults are those of a lone search. Each fraction scales what it names."""

    zeal: float = 1.0
    """The share of improving, against proving."""
    restarts: float = 1.0
    """The conflicts between two restarts."""
    decay: float = 0.92
    """Of the activities, at each conflict."""
    phases: Phases = Phases.GUIDED
    bounding: float = 1.0
    """The share of cores, the relaxation and bound probing."""
    neighbourhoods: float = 1.0
    """Their share."""
    depth: float = 1.0
    """The conflicts that a neighbourhood may take."""
    heat: float = 1.0
    """The uphill moves that annealing accepts when it sets out again from the best schedule."""
    patience: float = 1.0
    """The length of annealing's cycles."""
    breeders: int = 1
    """How many workers share its population."""


_ROLES = (
    Role(),
    Role(bounding=0.3, decay=0.95, restarts=0.5, heat=0.3, patience=1.4),
    Role(zeal=3, neighbourhoods=4, bounding=0.1, heat=0.6, patience=0.6),
    Role(zeal=0.5, bounding=6, decay=0.85, heat=2, patience=1.2),
    Role(zeal=3, neighbourhoods=2, depth=5, bounding=0.1, heat=0.15, patience=0.8),
    Role(zeal=0.5, phases=Phases.SAVED, restarts=2, decay=0.97, heat=1.4, patience=1.7),
    Role(zeal=3, neighbourhoods=2, depth=0.3, bounding=0.1, heat=0.45),
    Role(zeal=2, restarts=0.25, decay=0.8, bounding=0.3, heat=0.8, patience=0.7),
)


def role_of(number: int, workers: int, random: Random) -> Role:
    """Beyond the table, the roles repeat with each figure changed by up to a factor of two."""
    role = _ROLES[number % len(_ROLES)]._replace(breeders=min(ISLAND, workers - number // ISLAND * ISLAND))
    if number < len(_ROLES):
        return role

    def varied(figure: float) -> float:
        return figure * exp2(2 * random.fraction() - 1)

    return role._replace(
        zeal=varied(role.zeal),
        restarts=varied(role.restarts),
        decay=1 - varied(1 - role.decay),
        bounding=varied(role.bounding),
        neighbourhoods=varied(role.neighbourhoods),
        depth=varied(role.depth),
        heat=varied(role.heat),
        patience=varied(role.patience),
    )
