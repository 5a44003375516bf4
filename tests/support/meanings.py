"""What the scheduling predicates mean, one instant at a time. An absent start is None."""

import itertools

INSTANTS = range(-3, 10)


def present(starts, *columns):
    return [row for row in zip(starts, *columns, strict=True) if row[0] is not None]


def strict(starts, durations):
    pairs = itertools.combinations(present(starts, durations), 2)
    return min(durations, default=0) >= 0 and all(s + d <= t or t + e <= s for (s, d), (t, e) in pairs)


def disjunctive(starts, durations):
    return min(durations, default=0) >= 0 and cumulative(starts, durations, [1] * len(starts), 1)


def cumulative(starts, durations, demands, capacity):
    tasks = present(starts, durations, demands)
    return not starts or all(
        sum(r for s, d, r in tasks if s <= time < s + d) <= capacity for time in INSTANTS
    )


def cumulatives(starts, durations, demands, machines, bounds, is_upper):
    tasks = present(starts, durations, demands, machines)
    for time, (machine, bound) in itertools.product(INSTANTS, bounds.items()):
        running = [r for s, d, r, m in tasks if m == machine and s <= time < s + d]
        if running and (sum(running) > bound if is_upper else sum(running) < bound):
            return False
    return True


def span(start, duration, starts, durations):
    tasks = present(starts, durations)
    if not tasks:
        return start is None and duration == 0
    return start == min(s for s, _ in tasks) and start + duration == max(s + d for s, d in tasks)


def alternative(start, duration, starts, durations):
    return len(present(starts, durations)) <= 1 and span(start, duration, starts, durations)


def boxes_apart(origins, sizes, zero_ignored=False):
    boxes = [box for box in zip(origins, sizes, strict=True) if not (zero_ignored and 0 in box[1])]
    return all(
        any(x + v <= y or y + w <= x for x, v, y, w in zip(*a, *b, strict=True))
        for a, b in itertools.combinations(boxes, 2)
    )


def instants_of(starts, durations):
    return [set(range(s, s + d)) for s, d in present(starts, durations)]


def disjoint_tasks(s1, d1, s2, d2):
    busy = [set().union(*instants_of(s, d)) for s, d in ((s1, d1), (s2, d2))]
    return min([*d1, *d2], default=0) >= 0 and not busy[0] & busy[1]


def apart_or_same(pick, starts, durations):
    pairs = itertools.combinations(instants_of(starts, durations), 2)
    return min(durations, default=0) >= 0 and all(not a & b or pick(a) == pick(b) for a, b in pairs)


def coloured_cumulative(starts, durations, colours, limit):
    tasks = present(starts, durations, colours)
    counts = (len({c for s, d, c in tasks if s <= time < s + d}) for time in INSTANTS)
    return min(durations, default=0) >= 0 and max(counts) <= limit


def with_setups(starts, durations, kinds, setups):
    """At the end of a task, the machine stays idle for the set-up of whichever task runs next."""
    tasks = [task for task in present(starts, durations, kinds) if task[1] > 0]
    for start, duration, kind in tasks:
        later = [(other, own) for other, _, own in tasks if other > start]
        if later and min(later)[0] - start - duration < setups[kind - 1][min(later)[1] - 1]:
            return False
    return disjunctive(starts, durations)


def calendar(starts, works, elapsed, pauses, closures):
    paused, closed = ({time for row in rows for time in range(*row)} for rows in (pauses, closures))
    for start, work, length in present(starts, works, elapsed):
        worked = [time for time in range(start, start + 50) if time not in paused][: max(work, 0)]
        period = range(worked[0], worked[-1] + 1) if worked else range(start, start)
        if (period.start, len(period)) != (start, length) or closed.intersection(period):
            return False
    return min(works, default=0) >= 0


def stock(starts, durations, at_start, at_end, initial, low, high):
    tasks = present(starts, durations, at_start, at_end)
    levels = [
        initial + sum(a * (s <= time) + b * (s + d <= time) for s, d, a, b in tasks) for time in INSTANTS
    ]
    return min(durations, default=0) >= 0 and all(low <= level <= high for level in levels)
