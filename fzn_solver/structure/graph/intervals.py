"""The globals on tasks and boxes, as truths. They serve where no list keeps a resource."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, combinations, product
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, rows_of
from fzn_solver.polling import polled
from fzn_solver.structure.breaks import instants_of
from fzn_solver.structure.graph.builtins import Rule
from fzn_solver.structure.graph.definitions import Formula
from fzn_solver.structure.graph.expressions import bounds, negated, negation, shifted
from fzn_solver.structure.graph.nodes import LARGEST_VALUE, Booking, Op, Operand
from fzn_solver.structure.graph.translation import Translation

MOST_PAIRS = 50_000  # of one constraint, beyond which it is left to the engine


class Period(NamedTuple):
    is_there: Operand
    start: Operand
    end: Operand


def are_apart(graph: Translation, a: Period, b: Period, after_a: int = 0, after_b: int = 0) -> Operand:
    orders = graph.at_most(a.end, b.start, after_a), graph.at_most(b.end, a.start, after_b)
    return graph.any_of((negation(a.is_there), negation(b.is_there), *orders))


def for_pairs(graph: Translation, count: int, truth: Callable[[int, int], Operand]) -> Operand:
    if count * (count - 1) > 2 * MOST_PAIRS:
        return graph.true
    return graph.all_of([truth(*pair) for pair in polled(combinations(range(count), 2))])


def within_capacity(graph: Translation, capacity: Operand, bookings: Sequence[Booking]) -> Operand:
    """Return the truth that the amounts never sum to more than the capacity."""
    changes: list[tuple[Operand, Operand]] = []
    for start, length, amount, *_ in bookings:
        changes += (start, amount), (graph.plus(start, length), negated(amount))
    if any(time[1] for time, _ in changes):
        return _never_above(graph, capacity, changes)
    cliques = _fixed_cliques(bookings)
    return graph.all_of([graph.at_most(graph.plus(*amounts), capacity) for amounts in polled(cliques)])


def _fixed_cliques(bookings: Sequence[Booking]) -> Iterator[list[Operand]]:
    """Yield the amounts of each largest set of bookings at one time, given that all times are constant."""
    spans = [
        (own.start[2], own.start[2] + own.length[2], k) for k, own in enumerate(bookings) if own.length[2] > 0
    ]
    events = sorted([(end, False, k) for _, end, k in spans] + [(start, True, k) for start, _, k in spans])
    running, has_grown = dict[int, Operand](), False
    for _, is_start, k in events:
        if is_start:
            running[k] = bookings[k].amount
        else:
            yield from [list(running.values())] * has_grown
            del running[k]
        has_grown = is_start


def _never_above(graph: Translation, limit: Operand, changes: Sequence[tuple[Operand, Operand]]) -> Operand:
    operands = [limit, *(operand for change in changes for operand in change)]
    return graph.at_most(graph.node(Op.OVERLOAD, operands, 0, 0, LARGEST_VALUE), graph.false)


def _periods(
    graph: Translation, presences: list[Expr], starts: list[Expr], lengths: list[Expr]
) -> list[Period]:
    """Each is there while its task is present and takes time. No length may be negative."""
    periods = []
    for is_present, start, length in zip(*map(graph.each, (presences, starts, lengths)), strict=True):
        graph.require(graph.at_most(graph.false, length))
        is_there = graph.all_of((is_present, graph.at_most(graph.true, length)))
        periods.append(Period(is_there, start, graph.plus(start, length)))
    return periods


def _runs_at(graph: Translation, period: Period, time: Operand) -> Operand:
    return graph.all_of(
        (period.is_there, graph.at_most(period.start, time), graph.at_most(time, period.end, 1))
    )


def _cumulatives(graph: Translation, presences: list[Expr], *args: Expr) -> Operand:
    """A lower limit is an upper one on the negated demands."""
    starts, lengths, demands, machines, limits, is_upper, first = args
    periods, places = _periods(graph, presences, starts, lengths), graph.each(machines)
    amounts = [own if is_upper else negated(own) for own in graph.each(demands)]
    truths = [graph.is_between(place, first, first + len(limits) - 1) for place in places]
    for number, limit in enumerate(graph.each(limits), first):
        limit = limit if is_upper else negated(limit)
        here = [
            period._replace(
                is_there=graph.all_of((period.is_there, graph.equal(place, graph.constant(number))))
            )
            for period, place in zip(periods, places, strict=True)
        ]
        truths.append(_limited_while_running(graph, limit, here, amounts))
    return graph.all_of(truths)


def _limited_while_running(
    graph: Translation, limit: Operand, periods: list[Period], amounts: list[Operand]
) -> Operand:
    own = [
        (period, amount)
        for period, amount in zip(periods, amounts, strict=True)
        if period.is_there != graph.false
    ]
    if bounds(limit)[0] >= 0:
        loads = [(period, graph.product(period.is_there, amount)) for period, amount in own]
        changes = [
            change for (_, start, end), load in loads for change in ((start, load), (end, negated(load)))
        ]
        return _never_above(graph, limit, changes)
    truths = []
    for time in polled(time for period, _ in own for time in period[1:] if len(own) ** 2 <= MOST_PAIRS):
        running = [_runs_at(graph, period, time) for period, _ in own]
        load = graph.plus(
            *(graph.product(runs, amount) for runs, (_, amount) in zip(running, own, strict=True))
        )
        truths.append(graph.implies(graph.any_of(running), graph.at_most(load, limit)))
    return graph.all_of(truths)


def _alternative(graph: Translation, *args: Expr) -> Operand:
    is_present, first, length = graph.each(args[:3])
    presences, starts, lengths = map(graph.each, args[3:])
    truths = [graph.equal(graph.plus(*presences), is_present)]
    truths.append(graph.any_of((is_present, graph.equal(length, graph.false))))
    for is_chosen, own_start, own_length in zip(presences, starts, lengths, strict=True):
        truths.append(graph.implies(is_chosen, graph.equal(own_start, first)))
        truths.append(graph.implies(is_chosen, graph.equal(length, own_length)))
    return graph.all_of(truths)


def _first_start(graph: Translation, presences: list[Expr], starts: list[Expr], _: list[Expr]) -> Operand:
    return negated(_latest(graph, presences, [negated(start) for start in graph.each(starts)]))


def _whole_length(
    graph: Translation, presences: list[Expr], starts: list[Expr], lengths: list[Expr]
) -> Operand:
    ends = list(map(graph.plus, graph.each(starts), graph.each(lengths)))
    return graph.minus(_latest(graph, presences, ends), _first_start(graph, presences, starts, lengths))


def _latest(graph: Translation, presences: list[Expr], times: list[Operand]) -> Operand:
    """An absent part's time is moved so far back that it does not count."""
    spans = list(map(bounds, times)) or [(0, 0)]
    far = max(high for _, high in spans) - min(low for low, _ in spans)
    moved = [graph.sum((1, far), pair, -far) for pair in zip(times, graph.each(presences), strict=True)]
    return graph.maximum(moved or [graph.false])


def span_formulas(span: Constraint) -> list[Formula]:
    """Return the start and the length of a span that is certain to be present."""
    is_present, first, length, *parts = span.args
    return [Formula(first, _first_start, parts), Formula(length, _whole_length, parts)] * (is_present is True)


def _span(graph: Translation, *args: Expr) -> Operand:
    (is_present, first, length), parts = graph.each(args[:3]), args[3:]
    return graph.all_of(
        [
            graph.equal(is_present, graph.any_of(graph.each(parts[0]))),
            graph.any_of((is_present, graph.equal(length, graph.false))),
            graph.implies(is_present, graph.equal(first, _first_start(graph, *parts))),
            graph.implies(is_present, graph.equal(length, _whole_length(graph, *parts))),
        ]
    )


def _calendar(graph: Translation, presence: Expr, *args: Expr) -> Operand:
    """A task is longer by each pause that begins after its start, and before its work is done."""
    (period,) = _periods(graph, [presence], [args[0]], [args[1]])
    (start, work, elapsed), (pauses, closures) = graph.each(args[:3]), map(instants_of, args[3:])
    lengths = [last - first + 1 for first, last in pauses.ranges]
    is_past = [graph.at_most(graph.constant(first), start) for first, _ in pauses.ranges]
    done = graph.minus(period.end, graph.sum(lengths, is_past))  # on a clock that stops for the pauses
    clock = [
        first - paused for (first, _), paused in zip(pauses.ranges, accumulate([0, *lengths]), strict=False)
    ]
    is_begun = [graph.at_most(graph.constant(time), done, 1) for time in clock]
    end = graph.plus(done, graph.sum(lengths, is_begun))
    truths = [graph.equal(elapsed, graph.minus(end, start)), negation(graph.is_in(start, pauses))]
    whole = Period(graph.true, start, end)
    for first, last in closures.ranges:
        truths.append(
            are_apart(graph, whole, Period(graph.true, graph.constant(first), graph.constant(last + 1)))
        )
    is_idle = graph.all_of((graph.of(presence), graph.equal(work, graph.false)))
    no_time = graph.implies(is_idle, graph.equal(elapsed, graph.false))
    return graph.all_of([no_time, *(graph.implies(period.is_there, truth) for truth in truths)])


def _stock(graph: Translation, presences: list[Expr], *args: Expr) -> Operand:
    starts, lengths, at_starts, at_ends, initial, low, high = args
    periods, changes = _periods(graph, presences, starts, lengths), []
    for presence, (_, *times), *amounts in zip(
        graph.each(presences), periods, at_starts, at_ends, strict=True
    ):
        changes += [
            (t, graph.product(presence, graph.of(x))) for t, x in zip(times, amounts, strict=True) if x
        ]
    drains = [(time, negated(amount)) for time, amount in changes]
    rooms = [graph.constant(min(room, LARGEST_VALUE)) for room in (high - initial, initial - low)]
    limits = _never_above(graph, rooms[0], changes), _never_above(graph, rooms[1], drains)
    return graph.all_of((graph.constant(low <= initial <= high), *limits))


def _disjoint_tasks(graph: Translation, *args: list[Expr]) -> Operand:
    first, second = _periods(graph, *args[:3]), _periods(graph, *args[3:])
    pairs = product(first, second) if len(first) * len(second) <= MOST_PAIRS else ()
    return graph.all_of([are_apart(graph, *pair) for pair in polled(pairs)])


def _apart_or_same(side: str) -> Rule:
    def truth(graph: Translation, *columns: list[Expr]) -> Operand:
        periods = _periods(graph, *columns)
        times: list[Operand] = [getattr(period, side) for period in periods]

        def holds(a: int, b: int) -> Operand:
            return graph.any_of((are_apart(graph, periods[a], periods[b]), graph.equal(times[a], times[b])))

        return for_pairs(graph, len(periods), holds)

    return truth


def _coloured_cumulative(graph: Translation, *args: Expr) -> Operand:
    """At each start, count the colours of the running tasks."""
    periods, colours, limit = _periods(graph, *args[:3]), graph.each(args[3]), graph.of(args[4])
    truths = [graph.at_most(graph.false, limit)]
    is_fixed = not any(scale for _, scale, _ in colours)
    if len(periods) ** (2 if is_fixed else 3) > MOST_PAIRS:
        return truths[0]
    shades = list(_shades(graph, colours))
    for period in polled(periods):
        running, counted = [_runs_at(graph, other, period.start) for other in periods], []
        for is_new, wearers in shades:
            is_shown = graph.any_of([graph.all_of((running[k], wears)) for k, wears in wearers.items()])
            counted.append(graph.all_of((is_new, is_shown)))
        truths.append(graph.at_most(graph.plus(*counted), limit))
    return graph.all_of(truths)


def _shades(graph: Translation, colours: list[Operand]) -> Iterator[tuple[Operand, dict[int, Operand]]]:
    """Yield for each colour whether it differs from all before it, and whether each task that may has it."""
    distinct = list(dict.fromkeys(colours))
    for count, shade in enumerate(polled(distinct)):
        is_new = graph.all_of([negation(graph.equal(shade, earlier)) for earlier in distinct[:count]])
        wearers = enumerate(graph.equal(colour, shade) for colour in colours)
        yield is_new, {k: wears for k, wears in wearers if wears != graph.false}


def _boxes_apart(graph: Translation, a: Sequence[Period], b: Sequence[Period]) -> Operand:
    return graph.any_of([are_apart(graph, *sides) for sides in zip(a, b, strict=True)])


def diffn(
    graph: Translation, origins: Sequence[Sequence[Expr]], sizes: Sequence[Sequence[Expr]], is_strict: bool
) -> Operand:
    """Takes a row for each box."""
    boxes = []
    for origin, size in zip(map(graph.each, origins), map(graph.each, sizes), strict=True):
        is_there = graph.all_of([negation(graph.equal(side, graph.false)) for side in size if not is_strict])
        boxes.append([Period(is_there, x, graph.plus(x, side)) for x, side in zip(origin, size, strict=True)])
    return for_pairs(graph, len(boxes), lambda a, b: _boxes_apart(graph, boxes[a], boxes[b]))


def _diffn_k(
    graph: Translation, width: int, origins: list[Expr], sizes: list[Expr], is_strict: bool
) -> Operand:
    return diffn(graph, rows_of(width, origins), rows_of(width, sizes), is_strict) if origins else graph.true


def _geost(graph: Translation, width: int, *args: Expr) -> Operand:
    sizes, offsets, origins = (rows_of(width, args[k]) for k in (0, 1, 3))
    shapes, kinds = args[2], graph.each(args[4])
    boxes: list[tuple[int, list[Period]]] = []
    for owner, (origin, kind) in enumerate(zip(map(graph.each, origins), kinds, strict=True)):
        for number, shape in enumerate(shapes, 1):
            is_there = graph.equal(kind, graph.constant(number))
            for part in shape if is_there != graph.false else ():
                sides = zip(origin, offsets[part - 1], sizes[part - 1], strict=True)
                boxes.append(
                    (owner, [Period(is_there, shifted(x, a), shifted(x, a + b)) for x, a, b in sides])
                )

    def holds(a: int, b: int) -> Operand:
        return graph.true if boxes[a][0] == boxes[b][0] else _boxes_apart(graph, boxes[a][1], boxes[b][1])

    has_shape = [graph.is_in(kind, IntSet([(1, len(shapes))])) for kind in kinds]
    return graph.all_of([*has_shape, for_pairs(graph, len(boxes), holds)])


INTERVALS: dict[str, Rule] = {
    "fzn_cumulatives": lambda graph, *args: _cumulatives(graph, [True] * len(args[0]), *args),
    "pyfzn_cumulatives_opt": _cumulatives,
    "pyfzn_alternative": _alternative,
    "pyfzn_span": _span,
    "pyfzn_calendar": _calendar,
    "pyfzn_stock": _stock,
    "pyfzn_disjoint_tasks": _disjoint_tasks,
    "pyfzn_disjunctive_or_same_start": _apart_or_same("start"),
    "pyfzn_disjunctive_or_same_end": _apart_or_same("end"),
    "pyfzn_coloured_cumulative": _coloured_cumulative,
    "pyfzn_diffn_k": _diffn_k,
    "pyfzn_geost": _geost,
}
