"""The objective as a weighted sum of costs, found by following the sums that bound it from below."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.engine.literals import TRUE, View, minus, positive
from fzn_solver.polling import checkpoint, polled
from fzn_solver.posting.context import Context
from fzn_solver.posting.linear import Terms, simplified
from fzn_solver.propagators.linear import LinearAtMost

MOST_TOTALS_OF_A_SUM = 8
Floor = tuple[Terms, int]
"""A view is at least this sum plus this constant."""


class Costs(NamedTuple):
    """The objective is at least the sum plus the constant."""

    terms: Terms
    constant: int
    expanded: list[View]
    """The variables that were replaced by their sums, from the objective on."""


def costs_of(context: Context, objective: View) -> Costs:
    floors = _floors(context)
    expanded: dict[View, None] = {}
    pending, terms, constant = [(1, objective)], [], 0
    for weight, view in pending:
        checkpoint()
        options = [
            floor
            for floor in floors.get(view, []) + _edges_into(context, view)
            if expanded.keys().isdisjoint([positive(own) for _, own in floor[0]])
        ]
        if (
            options
            and positive(view) not in expanded
            and (floor := _definition(context, view, options, objective))
        ):
            expanded[positive(view)] = None
            pending += [(weight * coefficient, own) for coefficient, own in floor[0]]
            constant += weight * floor[1]
        else:
            terms.append((weight, view))
    terms, rest = simplified(context, terms, -constant)
    return Costs(terms, -rest, list(expanded))


def _definition(context: Context, view: View, options: list[Floor], objective: View) -> Floor | None:
    """The only sum under a view. Below the objective, it must give as good a bound as the view has."""
    if view == objective:
        longest = max(options, key=lambda floor: len(floor[0]))
        rivals = [floor for floor in options if 2 * len(floor[0]) > len(longest[0])]
        return longest if len(rivals) == 1 or (len(rivals) == 2 and len(longest[0]) > 2) else None
    if len(options) > 1 or context.upper(view) - context.lower(view) <= 1:
        return None
    terms, constant = options[0]
    least = constant + sum([coefficient * context.lower(own) for coefficient, own in terms])
    return (
        options[0]
        if least >= context.lower(view) or (all(context.lower(v) >= 0 for _, v in terms) and constant >= 0)
        else None
    )


def _floors(context: Context) -> dict[View, list[Floor]]:
    """Only for the widest term of each sum and those like it, since a total is no narrower than its parts."""
    floors: dict[View, list[Floor]] = {}
    for propagator in polled(context.engine.propagators):
        if type(propagator) is LinearAtMost:
            terms, limit, guard = propagator.row()
            totals = [v for c, v in terms if c == 1 and context.upper(v) - context.lower(v) > 1]
            for total in totals[:MOST_TOTALS_OF_A_SUM] if guard == TRUE else []:
                floors.setdefault(minus(total), []).append(
                    ([term for term in terms if term[1] != total], -limit)
                )
    return floors


def _edges_into(context: Context, view: View) -> list[Floor]:
    return [([(1, minus(other))], delta) for delta, other in context.engine.successors(minus(view))]
