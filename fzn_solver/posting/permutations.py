"""all_different, and the constraints that build on it: inverse, circuit and subcircuit."""

from __future__ import annotations

from functools import partial

from fzn_solver.engine.literals import FALSE, TRUE, Literal, View, minus, negation
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import Encoder
from fzn_solver.posting.linear import at_most_one
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.selection import channel, index_choices
from fzn_solver.propagators.circuit import NoSubtour, Reachability
from fzn_solver.propagators.distinct import Distinct
from fzn_solver.propagators.matching import Matching
from fzn_solver.propagators.scheduling.edge_finding import EdgeFinding
from fzn_solver.propagators.scheduling.task import LONGEST_TOTAL, PostedTask, Side

MOST_MATCHED_VARIABLES = 2_000
MOST_VALUE_LITERALS = 100_000
MOST_VALUES_PER_VARIABLE = 2_000


def _post_all_different(context: Context, args: list[Expr]) -> None:
    views = context.views(args)
    if len(set(views)) < len(views):
        context.clause([])
        return
    sizes = [context.engine.domain_size(view) for view in views]
    if sum(sizes) <= MOST_VALUE_LITERALS and max(sizes, default=0) <= MOST_VALUES_PER_VARIABLE:
        for view in views:
            channel(context, view)
        _take_each_once(context, [context.value_literals(view) for view in views])
    else:
        context.engine.post(Distinct(views))
    _add_hall_intervals(context, views)


def _take_each_once(context: Context, rows: list[dict[int, Literal]]) -> None:
    takers: dict[int, list[Literal]] = {}
    for row in rows:
        for value, literal in row.items():
            takers.setdefault(value, []).append(literal)
    if len(takers) < len(rows):
        context.clause([])
    for literals in takers.values():
        at_most_one(context, literals)
        if len(takers) == len(rows):
            context.clause(literals)
    _add_matching(context, rows)


def _add_matching(context: Context, rows: list[dict[int, Literal]]) -> None:
    """Unless the model asks for it, it runs only as often as it pays."""
    if 2 < len(rows) <= MOST_MATCHED_VARIABLES:
        context.engine.post(Matching(rows, not context.wants_domain))


def _add_hall_intervals(encoder: Encoder, views: list[View]) -> None:
    """On tasks of length 1, edge finding is bounds consistency."""
    one = encoder.constant(1)
    narrow = [view for view in views if max(-encoder.lower(view), encoder.upper(view)) < LONGEST_TOTAL]
    tasks = [PostedTask(Side(view), Side(minus(view), -1), one, TRUE) for view in narrow]
    if len(tasks) > 2:
        encoder.engine.post(EdgeFinding(tasks))
        encoder.engine.post(EdgeFinding([task.mirrored() for task in tasks]))


def _mapping(context: Context, args: list[Expr], first: int, count: int) -> list[dict[int, Literal]]:
    """For each variable, the literal of each position from 0 that it can point to."""
    return [
        {k: literal for literal, k in index_choices(context, view, count, first)}
        for view in context.views(args)
    ]


def _post_inverse(context: Context, f: list[Expr], f_first: int, g: list[Expr], g_first: int) -> None:
    forward, backward = _mapping(context, f, g_first, len(g)), _mapping(context, g, f_first, len(f))
    for rows, others in ((forward, backward), (backward, forward)):
        for i, row in enumerate(rows):
            context.clause(list(row.values()))
            for j, literal in row.items():
                context.implies(literal, others[j].get(i, FALSE))
    _add_matching(context, forward)
    _add_hall_intervals(context, context.views(f))


def _post_tour(context: Context, args: list[Expr], first: int, *, may_skip: bool) -> None:
    successors = _mapping(context, args, first, len(args))
    _take_each_once(context, successors)
    predecessors: list[dict[int, Literal]] = [{} for _ in args]
    for node, row in enumerate(successors):
        if not may_skip:
            context.enforce(negation(row.get(node, FALSE)))
        for target, literal in row.items():
            predecessors[target][node] = literal
    for propagator in (NoSubtour(successors), Reachability(successors), Reachability(predecessors)):
        context.engine.post(propagator)


PREDICATES = [
    Predicate("fzn_all_different_int", "var int[]", _post_all_different, Phase.LOOKUPS),
    Predicate("pyfzn_inverse", "var int[], int, var int[], int", _post_inverse, Phase.SUMS),
    Predicate("pyfzn_circuit", "var int[], int", partial(_post_tour, may_skip=False), Phase.SUMS),
    Predicate("pyfzn_subcircuit", "var int[], int", partial(_post_tour, may_skip=True), Phase.SUMS),
]
