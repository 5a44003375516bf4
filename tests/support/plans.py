"""Seeded random models whose times local search derives: routes, sequences, projects and packings."""

from support.factories import random_factory
from support.flat import Flat
from support.general import random_general
from support.plants import random_plant

HORIZON = 60


class Plan(Flat):
    def __init__(self, seed, most):
        super().__init__(seed)
        self.count = self.random.randint(3, most)
        self.costs = []

    def some(self, low, high):
        return [self.random.randint(low, high) for _ in range(self.count)]

    def time(self):
        """Perhaps in a window, or in two."""
        low, roll = self.random.randint(0, 15), self.random.random()
        if roll < 0.15:
            return self.among([t for t in range(HORIZON + 1) if not low < t < low + 6])
        return (
            self.integer(low, low + self.random.randint(10, 40)) if roll < 0.5 else self.integer(0, HORIZON)
        )

    def element(self, index, cells, low=0, high=HORIZON):
        name = "array_int_element" if all(type(x) is int for x in cells) else "array_var_int_element"
        self.post(name, index, list(cells), result := self.integer(low, high))
        return result

    def add_lags(self, times):
        """Least and greatest distances, equal times, and times that must be apart."""
        for _ in range(self.random.choice([0, 1, 2, 4])):
            a, b = self.random.sample(times, 2)
            gap, roll = self.random.randint(0, 4), self.random.random()
            if roll < 0.6:
                self.linear("le", [(1, a), (-1, b)], -gap)
            if 0.3 < roll < 0.7:
                self.linear("le", [(1, b), (-1, a)], gap + self.random.randint(0, 8))
            elif 0.7 < roll < 0.8:
                self.linear("eq", [(1, a), (-1, b)], gap)
            elif 0.8 < roll < 0.9:
                self.clause([self.wanted("le", [(1, x), (-1, y)], -gap - 1) for x, y in ((a, b), (b, a))])
            elif roll > 0.9:
                self.clause(
                    [self.wanted("le", [(1, a)], 2 * gap), self.wanted("le", [(-1, a)], -3 * gap - 4)]
                )

    def add_time_costs(self, times):
        roll = self.random.random()
        if roll < 0.4:
            self.costs.append((1, last := self.integer(0, 2 * HORIZON)))
            for time, tail in zip(times, self.some(0, 4), strict=False):
                self.linear("le", [(1, time), (-1, last)], -tail)
        for time in times if roll > 0.3 else ():
            if roll < 0.7:
                self.costs.append((self.random.choice([1, 2, 3, -1]), time))
            else:
                distance = self.total([(1, time), (-1, self.random.randint(0, 30))], -HORIZON, HORIZON)
                self.post("int_abs", distance, cost := self.integer(0, HORIZON))
                self.costs.append((1, cost))

    def finished(self):
        objective = self.total(self.costs, -(10**4), 10**4)
        if self.chance(0.25):
            self.mutate()
        return self.text(f"minimize {objective}")


def random_route(seed, name, most=8):
    """Successors under `name`, and a time for each visit. The first stops are depots."""
    plan = Plan(seed, most)
    count, rng = plan.count, plan.random
    depots, is_partial = 1 + (count > 4 and plan.chance(0.5)), name == "pyfzn_subcircuit"
    stops = range(1, count + 1)
    nexts = [
        plan.among([k for k in stops if (k != own or is_partial) and plan.chance(0.9)] or stops)
        for own in stops
    ]
    plan.post(name, nexts, *[1] * (name != "fzn_all_different_int"))
    times = [plan.time() for _ in stops]
    relation = rng.choice(["le", "le", "eq"])
    befores = [plan.integer(1, count) for _ in stops] if plan.chance(0.3) else []
    for stop, after, time in zip(stops, nexts, times, strict=True):
        plan.costs.append((1, travel := plan.element(after, plan.some(1, 6), 1, 6)))
        terms = [(1, time if stop > depots else 0), (1, travel), (-1, plan.element(after, times))]
        if is_partial:
            is_out = plan.holds("eq", [(1, after)], stop)
            plan.costs.append((rng.randint(0, 20), plan.number(is_out)))
            plan.clause([is_out, plan.wanted(relation, terms)])
        else:
            plan.linear(relation, terms)
        if befores:
            plan.post("array_var_int_element", after, befores, stop)
    if plan.chance(0.3):
        plan.post("fzn_cumulative", times[depots:], [3] * (count - depots), [1] * (count - depots), depots)
    plan.add_lags(times)
    plan.add_time_costs(times)
    return plan.finished()


def random_project(seed, most=8):
    """Cumulatives with modes, downtimes and perhaps a capacity to choose, a machine with set-ups, and time lags."""
    plan = Plan(seed, most)
    count, rng = plan.count, plan.random
    starts = [plan.time() for _ in range(count)]
    modes = [plan.integer(1, 2) if plan.chance(0.4) else None for _ in starts]

    def by_mode(low, high):
        return [
            plan.element(x, plan.some(low, high)[:2], low, high) if x else rng.randint(low, high)
            for x in modes
        ]

    lengths = by_mode(int(plan.chance(0.7)), 6)
    for _ in range(rng.randint(1, 2)):
        capacity = plan.integer(1, 6) if plan.chance(0.5) else rng.randint(3, 5)
        plan.costs.append((rng.randint(1, 9), capacity))
        down = [(rng.randint(0, 20), rng.randint(1, 5), rng.randint(1, 2)) for _ in range(rng.randint(0, 2))]
        tasks = [*zip(starts, lengths, by_mode(0, 3), strict=True), *down]
        plan.post("fzn_cumulative", *map(list, zip(*tasks, strict=True)), capacity)
    presences = [plan.holds("eq", [(1, mode)], 1) if mode else plan.chance(0.7) for mode in modes]
    if plan.chance(0.3):
        setups = [rng.choice([0, 0, 1, 2, 5]) for _ in range(9)]
        plan.post("pyfzn_disjunctive_with_setups", presences, starts, lengths, plan.some(1, 3), 3, setups)
    elif plan.chance(0.5):
        name = rng.choice(["pyfzn_disjunctive_opt", "pyfzn_disjunctive_strict_opt"])
        plan.post(name, [*presences, True], [*starts, rng.randint(0, 12)], [*lengths, rng.randint(0, 4)])
    plan.add_lags(starts)
    plan.add_time_costs(starts)
    return plan.finished()


def random_packing(seed, most=7):
    """Rectangles in a strip, some of them fixed or of a size to choose."""
    plan = Plan(seed, most)
    rng, least = plan.random, int(plan.chance(0.8))
    xs = [plan.time() for _ in range(plan.count)]
    ys = [plan.integer(0, rng.randint(0, 4)) for _ in xs]
    widths, heights = (
        [plan.integer(least, x + 1) if plan.chance(0.2) else x for x in plan.some(1, 4)] for _ in "xy"
    )
    plan.costs += [(-2, side) for side in widths + heights]
    fixed = [[rng.randint(0, 8)], [1], [2], [2]] if plan.chance(0.4) else [[]] * 4
    sides = map(list.__add__, (xs, ys, widths, heights), fixed)
    plan.post(rng.choice(["fzn_diffn", "fzn_diffn_nonstrict"]), *sides)
    plan.add_lags(xs)
    plan.add_time_costs(xs)
    return plan.finished()


def random_matrix(seed, most=5):
    """A Boolean for each pair: of a job and a position, or of a stop and the next. Some times are kept apart."""
    plan = Plan(seed, most)
    rng, stops, is_route = plan.random, range(plan.count), plan.chance(0.5)
    pairs = [(i, j) for i in stops for j in stops if (i != j or not is_route) and plan.chance(0.93)]
    flags, times = {pair: plan.boolean() for pair in pairs}, [plan.time() for _ in stops]
    lines = [[(1, plan.number(flags[x])) for x in pairs if x[side] == k] for k in stops for side in (0, 1)]
    for line in filter(None, lines):
        plan.linear("eq", line, 1)
    for (i, j), flag in flags.items():
        plan.costs.append((rng.randint(0, 9), plan.number(flag)))
        if is_route and j:
            plan.clause([plan.wanted("le", [(1, times[i]), (-1, times[j])], -rng.randint(1, 4))], [flag])
    for a, b in (rng.sample(times, 2) for _ in range(rng.randint(0, 3))):
        plan.post(
            "int_abs", plan.total([(1, a), (-1, b)], -HORIZON, HORIZON), distance := plan.integer(0, HORIZON)
        )
        plan.linear("le", [(-1, distance)], -rng.randint(1, 5))
    plan.add_time_costs(times)
    return plan.finished()


FAMILIES = {
    "circuits": lambda seed: random_route(seed, "pyfzn_circuit"),
    "subcircuits": lambda seed: random_route(seed, "pyfzn_subcircuit"),
    "successors": lambda seed: random_route(seed, "fzn_all_different_int"),
    "projects": random_project,
    "packings": random_packing,
    "matrices": random_matrix,
    "general": lambda seed: random_general(seed, 3 + seed % 4),
    "plants": lambda seed: random_plant(seed)[0],
    "factories": lambda seed: random_factory(seed)[0],
}
