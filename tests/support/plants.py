"""Random mixed models: jobs on machines and capacities, in any wording, with side constraints."""

import itertools
from functools import partial

from support import wordings
from support.flat import Flat
from support.generating import text_of
from support.wordings import Operation


class Plant:
    def __init__(self, seed, count, *, machines=3, most_modes=2, shortest=1, longest=6, horizon="tight"):
        self.flat = flat = Flat(seed)
        rng = flat.random
        self.machines = range(1, machines + 1)
        choices = [
            sorted(rng.sample(self.machines, rng.randint(1, min(most_modes, machines)))) for _ in range(count)
        ]
        times = [{machine: rng.randint(shortest, longest) for machine in own} for own in choices]
        self.top = sum(max(own.values()) for own in times) * {"wide": 10**4}.get(horizon, 1)
        self.is_endless = horizon == "none"
        self.style = rng.choice(["element", "table", "index", "flags", "implications"])
        self.has_ends = flat.chance(0.25)
        self.operations = [self._operation(own) for own in times]
        self.jobs = [[self.operations[0]]]
        for operation in self.operations[1:]:
            self.jobs += [[]] * flat.chance(0.5)
            self.jobs[-1].append(operation)
        for a, b in (pair for job in self.jobs for pair in itertools.pairwise(job)):
            flat.linear("le", [*a.ends, (-1, b.start)])
        flat.outputs += [x for operation in self.operations for x in (operation.start, operation.machine)]

    def time(self, terms=None):
        """A new time, perhaps equal to a sum."""
        if terms is not None:
            return self.flat.total(terms, *((None, None) if self.is_endless else (0, self.top + 9)))
        if not self.is_endless:
            return self.flat.integer(0, self.top)
        time = self.flat.variable("int")
        self.flat.post("int_le", 0, time)
        return time

    def _operation(self, times):
        start = self.time()
        if len(times) == 1:
            ((machine, length),) = times.items()
            lasts, flags = [(1, length)], {}
        else:
            machine, length, lasts, flags = self._choice(times)
        ends = [(1, self.time([(1, start), *lasts]))] if self.has_ends else [(1, start), *lasts]
        return Operation(start, length, lasts, ends, times, machine, flags, self.top)

    def _choice(self, times):
        flat = self.flat
        if self.style == "flags":
            flags = {machine: flat.boolean() for machine in times}
            flat.linear("eq", [(1, flat.number(flag)) for flag in flags.values()], 1)
            lasts = [(times[machine], flat.number(flag)) for machine, flag in flags.items()]
            machine = flat.total(
                [(number, flat.number(flag)) for number, flag in flags.items()], 1, max(times)
            )
            return machine, flat.total(lasts, 0, 9), lasts, flags
        machine, length = flat.among(times), flat.integer(0, 9)
        flags = {number: flat.holds("eq", [(1, machine)], number) for number in times}
        if self.style == "element":
            flat.post(
                "array_int_element", machine, [times.get(number, 0) for number in self.machines], length
            )
        elif self.style == "table":
            flat.post("pyfzn_table", [machine, length], [cell for row in times.items() for cell in row])
        elif self.style == "index":
            mode = flat.integer(1, len(times))
            flat.post("array_int_element", mode, list(times), machine)
            flat.post("array_int_element", mode, list(times.values()), length)
        else:
            for number, flag in flags.items():
                flat.clause([flat.wanted("eq", [(1, length)], times[number])], [flag])
        return machine, length, [(1, length)], flags

    def add_machines(self, wording, **options):
        wording(self.flat, self.operations, self.machines, **options)

    def add_load(self, wording):
        rng = self.flat.random
        tasks = [(x.start, max(1, min(x.times.values())), rng.randint(1, 3)) for x in self.operations]
        wording(
            self.flat,
            rng.sample(tasks, rng.randint(max(2, len(tasks) - 2), len(tasks))),
            rng.randint(3, 5),
            self.top,
        )

    def add_modal_load(self):
        flat, demands = self.flat, []
        for x in self.operations:
            demands.append(flat.integer(0, 3))
            flat.post(
                "array_int_element",
                x.machine,
                [flat.random.randint(0, 3) for _ in self.machines],
                demands[-1],
            )
        columns = [x.start for x in self.operations], [x.length for x in self.operations]
        flat.post("fzn_cumulative", *columns, demands, flat.integer(3, 4) if flat.chance(0.2) else 4)
        flat.linear("le", [(1, demand) for demand in demands], 2 * len(demands))

    def add_side_constraint(self):
        flat, rng = self.flat, self.flat.random
        a, b = rng.sample(self.operations, 2)
        kind = rng.choice(["lag", "deadline", "release", "together", "span", "service", "hole"])
        if kind == "lag":
            flat.linear("le", [(1, a.start), (-1, b.start)], rng.randint(-4, 12))
        elif kind == "deadline":
            flat.linear("le", a.ends, rng.randint(3, 25))
        elif kind == "release":
            flat.linear("le", [(-1, a.start)], -rng.randint(1, 6))
        elif kind == "together":
            flat.linear("eq", [*(a.ends if flat.chance(0.5) else [(1, a.start)]), (-1, b.start)])
        elif kind == "span":
            length = flat.integer(0, rng.randint(6, 20))
            flat.post(
                "pyfzn_span", True, self.time(), length, [True] * 2, [a.start, b.start], [a.length, b.length]
            )
        elif kind == "service":
            flat.post("fzn_disjunctive", [a.start, b.start, rng.randint(0, 6)], [a.length, b.length, 3])
        else:
            flat.post("set_in_reif", a.start, f"{rng.randint(0, 2)}..{rng.randint(2, 6)}", False)

    def objective(self, kind):
        flat, rng, limit = (
            self.flat,
            self.flat.random,
            (None, None) if self.is_endless else (0, 200 * self.top + 999),
        )
        lasts = [job[-1] for job in self.jobs]
        if kind == "makespan":
            makespan = self.time()
            for x in lasts:
                flat.linear("le", [*x.ends, (-1, makespan)])
            return makespan
        ends = [self.time(x.ends) for x in lasts]
        if kind == "maximum":
            flat.post("array_int_maximum", makespan := self.time(), ends)
            return makespan
        costs = ends
        if kind != "completion":
            costs = [
                flat.variable("int") if self.is_endless else flat.integer(0, self.top + 30) for _ in ends
            ]
            for end, cost in zip(ends, costs, strict=True):
                late = flat.total(
                    [(1, end), (-1, rng.randint(0, 20))],
                    *((None, None) if self.is_endless else (-20, self.top + 9)),
                )
                flat.post(*(["int_max", 0] if kind == "tardiness" else ["int_abs"]), late, cost)
        fees = [(1, x.machine) for x in self.operations if flat.chance(0.2)]
        return flat.total([*((rng.randint(1, 3), cost) for cost in costs), *fees], *limit)

    def text(self, goal="satisfy"):
        starts = text_of([x.start for x in self.operations])
        search = f":: int_search({starts}, smallest, indomain_min, complete)" if self.flat.chance(0.7) else ""
        return self.flat.text(f"{search} {goal}")


OBJECTIVES = ["makespan", "makespan", "maximum", "completion", "tardiness", "earliness"]


def random_plant(seed, *, is_tiny=False):
    """Gives the text, and how many operations it has."""
    rng = Flat(f"shape {seed}").random
    count = (
        rng.randint(2, 4)
        if is_tiny
        else rng.choice([2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 8, 10, rng.randint(11, 25)])
    )
    horizon = "tight" if is_tiny else rng.choice(["tight"] * 4 + ["wide", "none"])
    options = {
        "shortest": int(rng.random() < 0.8),
        "longest": 2 if is_tiny else rng.choice([3, 6]),
        "horizon": horizon,
    }
    plant = Plant(
        seed, count, machines=rng.randint(1, 3 + count // 5), most_modes=rng.randint(1, 3), **options
    )
    _add_resources(plant, rng, count, horizon)
    for _ in range(rng.choice([0, 0, 1, 2, 3])):
        plant.add_side_constraint()
    goal = "satisfy" if is_tiny else f"minimize {plant.objective(rng.choice(OBJECTIVES))}"
    for _ in range(rng.choice([0, 0, 1, 1, 2, 4]) if plant.flat.constraints else 0):
        plant.flat.mutate() if plant.flat.constraints else None
    return plant.text(goal), count


def _add_resources(plant, rng, count, horizon):
    has_machines = rng.random() < 0.75
    for _ in range(has_machines + (rng.random() < 0.1)):
        wording = rng.choice(wordings.MACHINES[: None if count < 8 else -1] + wordings.MACHINES[:2] * 3)
        options = {}
        if wording in wordings.MACHINES[:2]:
            options["spelling"] = rng.choice(wordings.PAIRS)
            options["setups"] = partial(rng.randint, *rng.choice([(0, 0)] * 3 + [(0, 2), (-2, 1)]))
        plant.add_machines(wording, **options)
    for _ in range(rng.choice([0, 0, 0, 1] if has_machines else [1, 1, 2])):
        is_spelt = horizon == "tight" and count <= 8
        plant.add_load(rng.choice(wordings.LOADS if is_spelt else [wordings.global_load, wordings.each_task]))
    if rng.random() < 0.12:
        plant.add_modal_load()
