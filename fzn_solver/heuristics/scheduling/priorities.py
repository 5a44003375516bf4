"""What annealing takes from an instance before it has any schedule: a first list, first modes, and a scale."""

from __future__ import annotations

from fzn_solver.heuristics.graphs import component_ranks
from fzn_solver.heuristics.instance import Instance


def urgencies(instance: Instance) -> list[int]:
    """Return a key for each activity: the tightest deadline is least, and else the longest way to go.

    The activities on a cycle of time lags stay together.
    """
    activities = instance.activities
    if instance.time_lags:
        edges = [lag[:2] for lag in (*instance.precedences, *instance.time_lags)]
        ranks = component_ranks(len(activities), edges)
        keys = [(rank, activity.latest_start) for rank, activity in zip(ranks, activities, strict=True)]
        places = {key: place for place, key in enumerate(sorted(keys))}
        return [places[key] for key in keys]
    tails = [min(mode.duration for mode in activity.modes) for activity in activities]
    for first, second, lag in sorted(instance.precedences, reverse=True):
        tails[first] = max(tails[first], activities[first].modes[0].duration + lag + tails[second])
    horizon = instance.horizon()
    return [
        min(a.latest_start, a.deadline, horizon - tail) for a, tail in zip(activities, tails, strict=True)
    ]


def shortest_modes(instance: Instance) -> list[int]:
    """Return each activity's shortest present mode, or its first if its choice binds other activities."""
    return [
        min(range(len(a.modes)), key=lambda k: (a.modes[k].is_absent, a.modes[k].duration))
        * (a.next_peer == n)
        for n, a in enumerate(instance.activities)
    ]


def steepest_cost(instance: Instance) -> int:
    """Return the most that one unit of time costs anywhere."""
    slopes = [abs(piece.slope) for own in instance.time_costs() for cost in own for piece in cost.pieces]
    return max(1, *slopes, *(mode.cost // max(mode.duration, 1) for mode in instance.modes()))
