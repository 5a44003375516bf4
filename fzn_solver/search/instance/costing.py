"""Shifts an activity's costs so that none is negative, which lets a list scheduler stop once it costs too much."""

from __future__ import annotations

from fzn_solver.heuristics.instance import LONGEST_TIME, Activity, Cost, Mode


def without_negative_costs(activity: Activity) -> tuple[Activity, int]:
    """Return the activity with its ideal start and with costs from zero up, and what was taken off them."""
    if not activity.costs and not [mode for mode in activity.modes if mode.cost or mode.held]:
        return activity, 0
    costs, modes, ideal = [], activity.modes, activity.release
    for cost in activity.costs:
        length = modes[0].duration * cost.is_end
        first = activity.release + length
        pieces = [
            p._replace(low=max(p.low, first), high=min(p.high, LONGEST_TIME))
            for p in cost.pieces
            if p.high >= first
        ]
        corners = [(p.slope * x + p.base, x) for p in pieces for x in (p.low, p.high)]
        least, time = min(corners, default=(0, first))
        ideal = max(ideal, min(time - length, activity.latest_start))
        costs += [cost._replace(pieces=[p._replace(base=p.base - least) for p in pieces])] * bool(pieces)
        modes = [_charged(mode, cost, least) for mode in modes]
    floor, held_floor = min(mode.cost for mode in modes), min(mode.held for mode in modes)
    modes = [mode._replace(cost=mode.cost - floor, held=mode.held - held_floor) for mode in modes]
    return activity._replace(modes=modes, costs=costs, ideal_start=ideal), floor


def _charged(mode: Mode, cost: Cost, amount: int) -> Mode:
    if cost.if_present and mode.is_absent:
        return mode
    return mode._replace(held=mode.held + amount) if cost.is_held else mode._replace(cost=mode.cost + amount)
