"""The unit in which subsolvers use the engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.engine.literals import Literal
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.restarts import NEVER


class Episode(NamedTuple):
    """A descent from the root. It ends at a solution, when its assumptions are refuted, or at a limit."""

    branchers: list[Brancher]
    conflicts: int
    assumptions: Sequence[Literal] = ()
    work: int = NEVER
    least_conflicts: int = 0
    """Before so many, the limit on work does not end it."""
    prefers_cheap: bool = False
    """Whether branching by activity tries a cost's least value first (Nadel, Anytime weighted MaxSAT, 2019)."""
    wants_core: bool = False
    """Whether a refutation is to be traced to the assumptions that it used."""
    forgets: bool = False
    """Whether what it learns is to hold only under all its assumptions, which makes for short clauses."""
    detail: str = ""
    """What the log adds to the name of the subsolver."""
