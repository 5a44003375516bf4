"""Seeded data for the models in models/planning. Where it is not plain that a solution exists, one is planted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import combinations
from math import atan2, ceil, dist
from random import Random
from typing import Any

from benchmarks.instances import Data, job_shop, project

Point = tuple[int, int]


def _points(random: Random, count: int, side: int) -> list[Point]:
    return [(random.randint(0, side), random.randint(0, side)) for _ in range(count)]


def _distances(points: list[Point]) -> list[list[int]]:
    """Rounded up, which keeps the triangle inequality."""
    return [[ceil(dist(a, b)) for b in points] for a in points]


def _draws(random: Random, count: int, least: int, most: int) -> list[int]:
    return [random.randint(least, most) for _ in range(count)]


def _window(random: Random, time: int, width: int) -> tuple[int, int]:
    opens = max(0, time - random.randint(0, width))
    return opens, opens + width


def _columns(names: str, rows: list[tuple[Any, ...]]) -> Data:
    return dict(zip(names.split(), map(list, zip(*rows, strict=True)), strict=True))


def tsptw(random: Random, size: int = 80) -> Data:
    """The windows lie around a tour that goes each time to one of the three nearest stops."""
    travel = _distances(_points(random, size, 100))
    windows, left, here, time = {}, list(range(1, size)), 0, 0
    while left:
        stop = random.choice(sorted(left, key=travel[here].__getitem__)[:3])
        left.remove(stop)
        here, time = stop, time + travel[here][stop]
        windows[stop] = _window(random, time, random.randint(60, 140))
    windows[0] = (0, time + travel[here][0] + 140)
    return {"n": size, "travel": travel, **_columns("opens closes", [windows[s] for s in range(size)])}


def vrptw(random: Random, size: int = 100) -> Data:
    """The windows lie around routes that sweep round the depot. A quarter more lorries are on hand."""
    points = [(50, 50), *_points(random, size, 100)]
    distance, capacity = _distances(points), 200
    rows, routes, here, time, load = {}, 1, 0, 0, 0
    for c in sorted(range(1, size + 1), key=lambda c: atan2(points[c][1] - 50, points[c][0] - 50)):
        demand, service = random.randint(5, 35), random.randint(5, 15)
        if load + demand > 0.9 * capacity:
            routes, here, time, load = routes + 1, 0, 0, 0
        time += distance[here][c]
        rows[c] = (demand, service, *_window(random, time, random.choice([30, 60, 120])))
        here, time, load = c, time + service, load + demand
    return {
        "customers": size,
        "vehicles": ceil(1.25 * routes),
        "capacity": capacity,
        "horizon": max(due + service + distance[c][0] for c, (_, service, _, due) in rows.items()),
        "distance": distance,
        **_columns("demand service ready due", [rows[c] for c in sorted(rows)]),
    }


def home_care(random: Random, size: int = 60) -> Data:
    """Each client in turn is planted with the carers who are free first. A third of the visits are in pairs."""
    carers, pairs, office = max(2, size // 7), max(1, size // 6), (15, 15)
    skills = [[1, *sorted(random.sample(range(2, 5), random.randint(1, 2)))] for _ in range(carers)]
    teams = random.sample([2] * pairs + [1] * (size - 2 * pairs), size - pairs)
    free, at = [0] * carers, [office] * carers
    homes: list[Point] = []
    rows, paired = [], []
    for team, home in zip(teams, _points(random, len(teams), 30), strict=True):
        chosen = sorted(range(carers), key=free.__getitem__)[:team]
        begin = max(free[c] + ceil(dist(at[c], home)) for c in chosen) + random.randint(0, 15)
        length, window = random.choice([20, 30, 45, 60]), _window(random, begin, random.choice([60, 120]))
        for c in chosen:
            free[c], at[c] = begin + length, home
            homes.append(home)
            rows.append((length, *window, random.choice(skills[c])))
        if team == 2:
            paired.append([len(rows) - 1, len(rows)])
    order = random.sample(range(size), size)
    return {
        "nVisits": size,
        "nCarers": carers,
        "nPairs": pairs,
        "shiftEnd": min(free),
        "dayEnd": max(free) + 120,
        "skills": [{"set": own} for own in skills],
        "pair": [[order.index(visit - 1) + 1 for visit in pair] for pair in paired],
        "tolerance": [random.choice([10, 20, 30]) if p % 2 else 0 for p in range(pairs)],
        "drive": _distances([*(homes[v] for v in order), office]),
        **_columns("length notBefore notAfter needs", [rows[v] for v in order]),
    }


def successor_setups(random: Random, size: int = 60) -> Data:
    machines, families = max(2, size // 12), _draws(random, size, 1, 8)
    times = [
        [round(b * random.uniform(0.7, 1.6)) for _ in range(machines)] for b in _draws(random, size, 15, 80)
    ]
    span = sum(map(min, times)) // machines
    release = _draws(random, size, 0, span // 2)
    return {
        "n": size,
        "m": machines,
        "p": times,
        "release": release,
        "due": [r + min(own) + random.randint(0, span // 2) for r, own in zip(release, times, strict=True)],
        "w": _draws(random, size, 1, 5),
        "setup": [[random.randint(*(1, 5) if a == b else (10, 40)) for b in families] for a in families],
    }


def earliness(random: Random, size: int = 15) -> Data:
    data = job_shop(random, size, min(10, size))
    return {
        **data,
        "due": [sum(row) + random.randint(0, 40 * size) for row in data["duration"]],
        "storage": _draws(random, size, 1, 3),
        "fine": _draws(random, size, 2, 8),
    }


def levelling(random: Random, size: int = 60) -> Data:
    """The deadline is 1.4 times the critical path."""
    data = project(random, size)
    del data["capacity"]
    ends = [0, *data["duration"]]
    for before, after in data["precedence"]:  # sorted, and each leads to a higher number
        ends[after] = max(ends[after], ends[before] + data["duration"][after - 1])
    return {**data, "deadline": ceil(1.4 * max(ends)), "price": _draws(random, data["resources"], 2, 10)}


def berths(random: Random, size: int = 50) -> Data:
    """The ships ask for about three quarters of the quay's time."""
    quay, rows = 120, []
    for length in _draws(random, size, 10, 36):
        eta, handling = random.randint(0, 4 * size), length // 2 + random.randint(0, 7)
        rows.append(
            (eta, handling, length, random.randint(0, quay - length), length // 2, random.randint(1, 3))
        )
    names = "eta handling ship_length preferred waiting_cost distance_cost"
    return {"n_ships": size, "quay": quay, **_columns(names, rows)}


def theatres(random: Random, size: int = 100) -> Data:
    """Due days and surgeons' limits admit the plan that books each surgery into the emptiest session."""
    rooms, days, surgeons, session = ceil(size / 16), 5, max(2, size // 8), 480
    booked = [0] * (rooms * days)
    work = [[0] * days for _ in range(surgeons)]
    rows = []
    for _ in range(size):
        minutes, emptiest = 5 * round(random.triangular(8, 50, 18)), booked.index(min(booked))
        day = emptiest % days
        surgeon = min(random.sample(range(surgeons), 2), key=[own[day] for own in work].__getitem__)
        booked[emptiest] += minutes
        work[surgeon][day] += minutes
        rows.append((minutes, surgeon + 1, random.choice([day + 1, days, days])))
    return {
        "n_surgeries": size,
        "n_rooms": rooms,
        "n_days": days,
        "n_surgeons": surgeons,
        "surgeon_limit": [[max(used, random.choice([0, 240, 360, 480])) for used in own] for own in work],
        "opening_cost": [100 * cost for cost in _draws(random, rooms, 18, 26)],
        "session": session,
        "max_overtime": max(120, max(booked) - session),
        "overtime_cost": 9,
        **_columns("minutes surgeon due_day", random.sample(rows, size)),
    }


def exams(random: Random, size: int = 120) -> Data:
    """Students take neighbouring subjects, but never two that share a slot in the planted timetable."""
    slots = min(18, max(3, size // 2))
    planted = random.sample([exam % slots for exam in range(size)], size)
    students = [1] * size
    shared: Counter[tuple[int, int]] = Counter()
    for home in _draws(random, 12 * size, 0, size - 1):
        wanted = [(home + round(random.gauss(0, 6))) % size for _ in range(random.randint(3, 6))]
        taken = sorted({planted[exam]: exam for exam in wanted}.values())
        shared.update(combinations(taken, 2))
        for exam in taken:
            students[exam] += 1
    fullest = max(sum(n for n, own in zip(students, planted, strict=True) if own == s) for s in range(slots))
    return {
        "n_exams": size,
        "n_slots": slots,
        "n_conflicts": len(shared),
        "seats": ceil(1.05 * fullest),
        "students": students,
        "conflict": [[a + 1, b + 1, both] for (a, b), both in sorted(shared.items())],
    }


def cars(random: Random, size: int = 100) -> Data:
    """Each option is ordered about as often as its station can fit it."""
    ratios = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]
    fitted = [
        set(random.sample(range(size), round(random.uniform(0.94, 1.04) * size * p / q))) for p, q in ratios
    ]
    classes = Counter(tuple(int(car in own) for own in fitted) for car in range(size))
    return {
        "n_cars": size,
        "n_classes": len(classes),
        "n_options": len(ratios),
        "weight": _draws(random, len(ratios), 1, 5),
        **_columns("has ordered", sorted(classes.items())),
        **_columns("at_most out_of", ratios),
    }


def shifts(random: Random, size: int = 30) -> Data:
    """The cover is that of a planted roster. Shift 4 is a day off."""
    days, rows = 28, []
    for _ in range(size):
        row: list[int] = []
        while len(row) < days + 7:
            row += sorted(random.choices([1, 2, 3], [5, 4, 2], k=random.randint(3, 5)))
            row += [4] * random.randint(1, 3)
        rows.append(row[random.randint(0, 6) :][:days])
    wishes = [
        [person + 1, day + 1, random.choice([1, 2, 4, 4]), random.randint(1, 5)]
        for person in range(size)
        for day in random.sample(range(days), 12)
    ]
    return {
        "people": size,
        "days": days,
        "n_wishes": len(wishes),
        "most_shifts": max(days - row.count(4) for row in rows),
        "cover": [[day.count(s) for s in (1, 2, 3)] for day in zip(*rows, strict=True)],
        "wish": wishes,
    }


def orienteering(random: Random, size: int = 70) -> Data:
    """Any one site makes a round trip."""
    travel, budget = _distances([(30, 30), *_points(random, size - 1, 60)]), 120 + 6 * size
    rows = [(0, 0, 0, budget)]
    for away in travel[0][1:]:
        stay = random.randint(5, 20)
        window = _window(random, random.randint(away, budget - stay - away), random.randint(30, budget // 3))
        rows.append((random.randint(5, 50), stay, *window))
    return {"sites": size, "budget": budget, "travel": travel, **_columns("profit stay opens closes", rows)}


GENERATORS: dict[str, Callable[..., Data]] = {
    "tsptw": tsptw,
    "vrptw": vrptw,
    "home_care": home_care,
    "successor_setups": successor_setups,
    "earliness": earliness,
    "levelling": levelling,
    "berths": berths,
    "theatres": theatres,
    "exams": exams,
    "cars": cars,
    "shifts": shifts,
    "orienteering": orienteering,
}
"""By the model's stem. Each takes a Random and perhaps a size, of at least 4: its number of stops, jobs or people."""
