"""Picks what solves a model: one stage, or one for each goal."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from fzn_solver.flatzinc.model import Model
from fzn_solver.options import Options
from fzn_solver.solving.stage import Poll, Stage

if TYPE_CHECKING:
    from fzn_solver.solving.hierarchy import Hierarchy


def course_of(
    model: Model, options: Options, warn: Callable[[str], None], poll: Poll, first_goal: int = 0
) -> Stage | Hierarchy:
    if not any(annotation.name == "goal_hierarchy" for annotation in model.search):
        return Stage(model, options, warn, poll)
    from fzn_solver.solving.goals import goals_of, without_hierarchy
    from fzn_solver.solving.hierarchy import Hierarchy

    goals, model = goals_of(model), without_hierarchy(model)
    if not goals:  # so any solution is optimal
        return Stage(model.but(goal="minimize"), options, warn, poll)
    return Hierarchy(model, goals, options, cache(warn), poll, first_goal)  # each stage would warn again
