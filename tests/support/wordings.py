"""Every wording of a machine and of a capacity, as FlatZinc. Each takes a `Flat` and some operations."""

import itertools
from typing import NamedTuple


class Operation(NamedTuple):
    """`lasts` is its length as a sum, and `ends` its end. On a machine it lasts `times[machine]`."""

    start: object
    length: object
    lasts: list
    ends: list
    times: dict
    machine: object
    flags: dict  # by machine, unless there is no choice
    top: int  # no time is later


def _before(a, b, setup=0):
    return "le", [*a.ends, (-1, b.start)], -setup


def _lifted(flat, order, big, flag, is_on):
    """The order holds when the flag is on, and otherwise only with the big number."""
    relation, terms, constant = order
    flat.linear(relation, [*terms, (big if is_on else -big, flag)], constant + big * is_on)


def either(flat, first, second, big, excuses, unless):
    flat.clause([flat.wanted(*first), flat.wanted(*second), *excuses], unless)


def reified_or(flat, first, second, big, excuses, unless):
    result = flat.boolean()
    flat.post("bool_clause_reif", [flat.wanted(*first), flat.wanted(*second)], [], result)
    flat.clause([result, *excuses], unless)


def not_both(flat, first, second, big, excuses, unless):
    overlaps = [
        flat.holds("le", [(-w, x) for w, x in terms], -constant - 1) for _, terms, constant in (first, second)
    ]
    flat.clause(excuses, [flat.both(overlaps), *unless])


def if_flag(flat, first, second, big, excuses, unless):
    flag = flat.boolean()
    flat.clause([flat.wanted(*first), *excuses], [flag, *unless])
    flat.clause([flat.wanted(*second), flag, *excuses], unless)
    flat.outputs += [flag] * flat.chance(0.3)


def if_number(flat, first, second, big, excuses, unless):
    choice = flat.integer(1, 2)
    for value, order in enumerate((first, second), 1):
        flat.clause([flat.wanted(*order), flat.wanted("ne", [(1, choice)], value), *excuses], unless)


def if_earlier(flat, first, second, big, excuses, unless):
    flag = flat.holds("le", [(1, second[1][-1][1]), first[1][-1]], -flat.chance(0.5))
    flat.clause([flat.wanted(*first), *excuses], [flag, *unless])
    flat.clause([flat.wanted(*second), flag, *excuses], unless)


def two_flags(flat, first, second, big, excuses, unless):
    flags = [flat.boolean(), flat.boolean()]
    for flag, order in zip(flags, (first, second), strict=True):
        _lifted(flat, order, big, flat.number(flag), True)
    flat.clause([*flags, *excuses], unless)


def big_m(flat, first, second, big, excuses, unless):
    flag = flat.integer(0, 1)
    extra = [(-big, flat.number(x)) for x in excuses] + [(big, flat.number(x)) for x in unless]
    for (relation, terms, constant), is_on in ((first, True), (second, False)):
        _lifted(flat, (relation, terms + extra, constant + big * len(unless)), big, flag, is_on)
    flat.outputs += [flag] * flat.chance(0.3)


def counted(flat, first, second, big, excuses, unless):
    flags = [flat.wanted(*first), flat.wanted(*second), *excuses]
    flat.linear(
        "le",
        [*((-1, flat.number(x)) for x in flags), *((1, flat.number(x)) for x in unless)],
        len(unless) - 1,
    )


def exclusive(flat, first, second, big, excuses, unless):
    if excuses or unless:
        either(flat, first, second, big, excuses, unless)
    elif flat.chance(0.5):
        flat.post("bool_xor", flat.holds(*first), flat.holds(*second), True)
    else:
        flat.post("bool_not", flat.holds(*first), flat.holds(*second))


def greatest_gap(flat, first, second, big, excuses, unless):
    if excuses or unless:
        either(flat, first, second, big, excuses, unless)
        return
    gaps = [
        flat.total([*((-w, x) for w, x in terms), (1, constant)], -2 * big, 2 * big)
        for _, terms, constant in (first, second)
    ]
    flat.post("int_max", *gaps, flat.integer(0, 2 * big))


PAIRS = [
    either,
    reified_or,
    not_both,
    if_flag,
    if_number,
    if_earlier,
    two_flags,
    big_m,
    counted,
    exclusive,
    greatest_gap,
]


def _apart(flat, spelling, a, b, setups, *conditions):
    big = (a.top + 9) * flat.random.choice([1, 2])
    spelling(flat, _before(a, b, setups()), _before(b, a, setups()), big, *conditions)


def same_machine(flat, operations, machines, spelling=either, setups=int):
    for a, b in itertools.combinations(operations, 2):
        if not a.times.keys() & b.times.keys():
            continue
        terms = [(1, a.machine), (-1, b.machine)]
        if not a.flags and not b.flags:
            _apart(flat, spelling, a, b, setups, [], [])
        elif flat.chance(0.5):
            _apart(flat, spelling, a, b, setups, [flat.wanted("ne", terms)], [])
        else:
            _apart(flat, spelling, a, b, setups, [], [flat.holds("eq", terms)])


def each_machine(flat, operations, machines, spelling=either, setups=int):
    for machine in machines:
        for a, b in itertools.combinations(_users(operations, machine), 2):
            _apart(flat, spelling, a, b, setups, [], [x.flags[machine] for x in (a, b) if x.flags])


def _users(operations, machine):
    return [operation for operation in operations if machine in operation.times]


def _columns(operations):
    return [x.start for x in operations], [x.length for x in operations]


def _presence(operation, machine):
    return operation.flags.get(machine, True)


def _optional_machine(flat, users, machine, presences, starts):
    name = flat.random.choice(["pyfzn_disjunctive_opt", "pyfzn_disjunctive_strict_opt"])
    flat.post(name, presences, starts, [x.times[machine] if flat.chance(0.8) else x.length for x in users])


def alternatives(flat, operations, machines):
    starts = [
        {m: flat.integer(0, x.top) if flat.chance(0.7) else x.start for m in x.times} for x in operations
    ]
    for x, own in zip(operations, starts, strict=True):
        presences = [_presence(x, machine) for machine in own]
        flat.post(
            "pyfzn_alternative",
            True,
            x.start,
            x.length,
            presences,
            list(own.values()),
            list(x.times.values()),
        )
    for machine in machines:
        users = _users(operations, machine)
        own = [row[machine] for row in starts if machine in row]
        _optional_machine(flat, users, machine, [_presence(x, machine) for x in users], own)


def if_optional(flat, operations, machines):
    for machine in machines:
        users, presences, starts = _users(operations, machine), [], []
        for x in users:
            presences.append(flat.boolean() if x.flags else True)
            starts.append(flat.if_then_else(x.flags[machine], x.start, 0, 0, x.top) if x.flags else x.start)
            for flag in [x.flags[machine]] if x.flags else []:
                flat.clause([flag], [presences[-1]])
                flat.clause([presences[-1]], [flag])
        _optional_machine(flat, users, machine, presences, starts)


def demands(flat, operations, machines):
    for machine in machines:
        users = _users(operations, machine)
        flat.post(
            "fzn_cumulative",
            *_columns(users),
            [flat.number(x.flags[machine]) if x.flags else 1 for x in users],
            1,
        )


def zero_lengths(flat, operations, machines):
    def length(x, machine):
        if not x.flags:
            return x.length
        if flat.chance(0.5):
            return flat.if_then_else(x.flags[machine], x.length, 0, 0, 9)
        return flat.total([(x.times[machine], flat.number(x.flags[machine]))], 0, 9)

    for machine in machines:
        users = _users(operations, machine)
        flat.post("fzn_disjunctive", [x.start for x in users], [length(x, machine) for x in users])


def rectangles(flat, operations, machines):
    (starts, lengths), rows = _columns(operations), [x.machine for x in operations]
    if flat.chance(0.5):
        flat.post("fzn_diffn", starts, rows, lengths, [1] * len(rows))
    else:
        flat.post("fzn_diffn", rows, starts, [1] * len(rows), lengths)


def cumulatives(flat, operations, machines):
    rows = [x.machine for x in operations]
    flat.post("fzn_cumulatives", *_columns(operations), [1] * len(rows), rows, [1] * len(machines), True, 1)


MACHINES = [
    same_machine,
    each_machine,
    alternatives,
    if_optional,
    demands,
    zero_lengths,
    rectangles,
    cumulatives,
]


def _runs_at(flat, start, length, instant):
    if flat.chance(0.2):
        result = flat.boolean()
        flat.post("set_in_reif", start, f"{instant - length + 1}..{instant}", result)
        return result
    return flat.both(
        [flat.holds("le", [(1, start)], instant), flat.holds("le", [(-1, start)], length - instant - 1)]
    )


def _limit(flat, terms, capacity, has_load):
    if has_load:
        flat.total(terms, 0, capacity)
    else:
        flat.linear("le", terms, capacity)


def global_load(flat, tasks, capacity, top):
    """A task is a start, a length and a demand."""
    flat.post("fzn_cumulative", *map(list, zip(*tasks, strict=True)), capacity)


def _instants(flat, top):
    return range(flat.chance(0.2), top + 1 - flat.chance(0.3))


def each_time(flat, tasks, capacity, top):
    has_load, has_dips = flat.chance(0.2), flat.chance(0.2)
    for instant in _instants(flat, top):
        terms = [(h, flat.number(_runs_at(flat, s, d, instant))) for s, d, h in tasks]
        _limit(flat, terms, capacity - (has_dips and instant % 5 == 3), has_load)


def each_time_if(flat, tasks, capacity, top):
    for instant in _instants(flat, top):
        terms = [(1, flat.if_then_else(_runs_at(flat, s, d, instant), h, 0, 0, h)) for s, d, h in tasks]
        flat.linear("le", terms, capacity)


def each_time_by_ends(flat, tasks, capacity, top):
    ends = [(flat.total([(1, s), (1, d)], d, top + d), d, h) for s, d, h in tasks]
    for instant in range(top + 9):
        flat.linear("le", [(h, flat.number(_runs_at(flat, e, d, instant + d))) for e, d, h in ends], capacity)


def pulses(flat, tasks, capacity, top):
    begins = [[flat.integer(0, 1) for _ in range(top + 1)] for _ in tasks]
    for (start, _, _), flags in zip(tasks, begins, strict=True):
        flat.linear("eq", [(1, flag) for flag in flags], 1)
        flat.linear("eq", [(1, start), *((-t, flag) for t, flag in enumerate(flags) if t)])
    for instant in range(top + 1):
        rows = zip(tasks, begins, strict=True)
        flat.linear(
            "le",
            [(h, x) for (_, d, h), own in rows for x in own[max(0, instant - d + 1) : instant + 1]],
            capacity,
        )


def each_task(flat, tasks, capacity, top):
    for position, (start, _, own) in enumerate(tasks):
        terms = []
        for s, d, h in tasks[:position] + tasks[position + 1 :]:
            sides = flat.holds("le", [(1, s), (-1, start)]), flat.holds("le", [(1, start), (-1, s)], d - 1)
            terms.append((h, flat.number(flat.both(sides))))
        flat.linear("le", terms, capacity - own)


LOADS = [global_load, each_time, each_time_if, each_time_by_ends, pulses, each_task]
