"""What the plan knows of a model, as plain data."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fzn_solver.search.state import State
    from fzn_solver.search.subsolvers.heuristic import LocalSearch


class Features(NamedTuple):
    is_free: bool
    has_annotations: bool
    has_hints: bool
    has_neighbourhoods: bool
    is_optimising: bool
    variables: int
    tasks: int
    is_schedule: bool
    heuristics: list[LocalSearch]


def features_of(state: State, is_free: bool, heuristics: list[LocalSearch]) -> Features:
    directions = state.directions
    return Features(
        is_free,
        bool(directions.branchers),
        bool(directions.hints),
        directions.relaxation is not None,
        state.problem.objective is not None,
        state.problem.engine.view_count() // 2,
        len(state.context.on_resources),
        state.is_schedule,
        heuristics,
    )
