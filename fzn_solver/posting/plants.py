"""Set-up times, calendars and stocks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, Literal, View, minus, negation
from fzn_solver.flatzinc.model import Expr, IntSet, rows_of
from fzn_solver.polling import checkpoint
from fzn_solver.posting import linear
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import OutOfRange
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.resources import Load, signed_cumulative
from fzn_solver.posting.scheduling import non_negative, read_tasks
from fzn_solver.propagators.scheduling.neighbours import Neighbours
from fzn_solver.propagators.scheduling.task import LONGEST_TOTAL, PostedTask
from fzn_solver.structure.breaks import elapsed_times, instants_of

MOST_TASKS_WITH_SETUP_PAIRS = 100
MOST_AMOUNTS_OF_WORK = 1000
LONGEST_SETUP = 2**50
LAST_INSTANT = LONGEST_TOTAL // 4


def _post_setups(context: Context, *args: Expr) -> None:
    """The machine itself is posted from the description."""
    *columns, types, count, cells = args
    found = read_tasks(context, *columns, running=True)
    tasks, rows = list(found.values()), rows_of(count, cells)
    kinds = [types[position] - 1 for position in found]
    if len(tasks) <= MOST_TASKS_WITH_SETUP_PAIRS:
        _lengthen_orders(context, tasks, [[rows[a][b] for b in kinds] for a in kinds])
    mirrored = [list(column) for column in zip(*rows, strict=True)]
    context.engine.post(Neighbours(tasks, kinds, rows))
    context.engine.post(Neighbours([task.mirrored() for task in tasks], kinds, mirrored))


def _lengthen_orders(context: Context, tasks: list[PostedTask], setups: list[list[int]]) -> None:
    """Where two tasks have order literals, each also keeps them the least time apart that any way between takes."""
    pairs = [(a, b) for a, b in combinations(range(len(tasks)), 2) if (tasks[a], tasks[b]) in context.pairs]
    gaps = _least_gaps(setups, [max(context.lower(task.duration), 1) for task in tasks]) if pairs else []
    for a, b in pairs:
        for (first, second), order in zip(((a, b), (b, a)), context.pairs[tasks[a], tasks[b]], strict=True):
            guard = context.conjunction([order, tasks[a].present, tasks[b].present])
            context.precede(tasks[first], tasks[second], guard, gaps[first][second])


def _least_gaps(setups: list[list[int]], lengths: list[int]) -> list[list[int]]:
    """Shortest paths (Floyd, 1962), in which a task on the way counts with its length."""
    for via, length in enumerate(lengths):
        checkpoint()
        onward = setups[via]
        setups = [
            [min(gap, row[via] + length + rest) for gap, rest in zip(row, onward, strict=True)]
            for row in setups
        ]
    return setups


def _misfit_setups(*args: Expr) -> str | None:
    types, count, cells = args[3:]
    if count < 1 or len(cells) != count * count:
        return f"{len(cells)} set-up times do not make a square of side {count}"
    if not all(1 <= kind <= count for kind in types):
        return f"a type lies outside 1..{count}"
    return (
        None
        if all(0 <= cell <= LONGEST_SETUP for cell in cells)
        else f"a set-up time lies outside 0..{LONGEST_SETUP}"
    )


def _post_calendar(context: Context, presence: Expr, *args: Expr) -> None:
    present, (start, elapsed), (work,) = (
        context.literal(presence),
        context.views([args[0], args[2]]),
        non_negative(context, [args[1]]),
    )
    if context.engine.domain_size(work) > MOST_AMOUNTS_OF_WORK:
        raise OutOfRange(f"has an amount of work with more than {MOST_AMOUNTS_OF_WORK} possible values")
    pauses, closures = map(instants_of, args[3:])
    for amount in context.values_of(work) if context.engine.consistent else []:
        guard = context.conjunction([present, context.equals(work, amount)])
        # A break that reaches INFINITY is endless, so not even an unbounded start can lie beyond it.
        low, high = max(context.lower(start), 1 - INFINITY), min(context.upper(start), INFINITY - 1)
        pieces = [
            piece
            for piece in elapsed_times(amount, pauses, closures)
            if piece.low <= high and low <= piece.high
        ]
        context.confine(start, IntSet(piece[:2] for piece in pieces), guard)
        context.confine(elapsed, IntSet.of(piece.base for piece in pieces), guard)
        for first, last, _, time in pieces:
            elsewhere = [
                negation(guard),
                context.at_most(start, first - 1),
                context.at_least(start, last + 1),
            ]
            for bound in (context.at_least(elapsed, time), context.at_most(elapsed, time)):
                context.clause([*elsewhere, bound])


def _misfit_calendar(*args: Expr) -> str | None:
    return "a break needs a start and an end" if any(len(breaks) % 2 for breaks in args[4:]) else None


def _post_stock(
    context: Context, presences: list[Expr], starts: list[Expr], lengths: list[Expr], *args: Expr
) -> None:
    """Each change is a task that lasts for ever, with a demand of either sign."""
    at_starts, at_ends, initial, low, high = args
    context.enforce(TRUE if low <= initial <= high else FALSE)
    rows = zip(
        context.literals(presences), context.views(starts), non_negative(context, lengths), strict=True
    )
    events = []
    for (present, start, length), first, last in zip(rows, at_starts, at_ends, strict=True):
        events += [(present, start, first)] if first else []
        events += [(present, _end(context, start, length), last)] if last else []
    horizon = min(max((context.upper(time) for _, time, _ in events), default=0) + 1, LAST_INSTANT)
    changes = [
        (_lasting(context, present, time, horizon), amount)
        for present, time, amount in events
        if present != FALSE
    ]
    for sign, room in ((-1, initial - low), (1, high - initial)):
        if context.engine.consistent and sum(max(sign * amount, 0) for _, amount in changes) > room:
            loads = [Load(task, context.constant(sign * amount)) for task, amount in changes]
            signed_cumulative(context, loads, context.constant(room))


def _end(context: Context, start: View, length: View) -> View:
    end = context.new_sum(start, length)
    linear.equal(context, [(1, start), (1, length), (-1, end)], 0)
    return end


def _lasting(context: Context, present: Literal, time: View, horizon: int) -> PostedTask:
    context.keep_below(time, LAST_INSTANT)
    length = context.new_int(1, horizon - context.lower(time))
    linear.equal(context, [(1, time), (1, length)], horizon)
    task = context.task(time, length, present)
    context.enforce(context.at_most(task.tail.view, -horizon - task.tail.offset))
    context.enforce(context.at_most(minus(task.tail.view), horizon + task.tail.offset))
    return task


_TASKS = "var bool[n], var int[n], var int[n]"
PREDICATES: Sequence[Predicate] = [
    Predicate(
        "pyfzn_disjunctive_with_setups",
        f"{_TASKS}, int[n], int, int[]",
        _post_setups,
        Phase.RESOURCES,
        _misfit_setups,
    ),
    Predicate(
        "pyfzn_calendar",
        "var bool, var int, var int, var int, int[], int[]",
        _post_calendar,
        Phase.SUMS,
        _misfit_calendar,
    ),
    Predicate("pyfzn_stock", f"{_TASKS}, int[n], int[n], int, int, int", _post_stock, Phase.RESOURCES),
]
