"""Random shops with the features of real plants, flattened as MiniZinc would."""

import itertools
from typing import NamedTuple

from support.flat import Flat

FEATURES = [
    "setups", "gaps", "successors", "calendar", "stock", "blocking", "waits", "one order", "rejects", "operators",
]  # fmt: skip
OBJECTIVES = ["makespan", "completion", "tardiness"]


class Step(NamedTuple):
    start: str
    work: int
    length: object
    machine: int


class Factory:
    def __init__(self, seed, features, objective, jobs=4, machines=3):
        self.flat = flat = Flat(seed)
        self.rng = flat.random
        self.features = features
        machines = 1 if "rejects" in features else machines
        self.top = 15 * jobs * machines
        self.breaks = [time for first in range(7, self.top + 30, 11) for time in (first, first + 2)]
        self.jobs = [self._job(machines) for _ in range(jobs)]
        self.accepted = [flat.boolean() if "rejects" in features else True for _ in self.jobs]
        self.setups = [
            [[self.rng.randint(0, 4) for _ in self.jobs] for _ in self.jobs] for _ in range(machines)
        ]
        self.makespan = flat.integer(0, self.top + 9)
        self.lanes = [
            [step for job in self.jobs for step in job if step.machine == m] for m in range(machines)
        ]
        for lane, setups in zip(self.lanes, self.setups, strict=True):
            self._machine(lane, setups)
        for feature in (
            name for name in ("successors", "stock", "one order", "operators") if name in features
        ):
            getattr(self, "_" + feature.replace(" ", "_"))()
        self.objective = self._objective(objective)

    def text(self):
        return self.flat.text(f"minimize {self.objective}")

    def _job(self, machines):
        flat, is_flow = self.flat, {"successors", "one order"}.intersection(self.features)
        route = range(machines) if is_flow else self.rng.sample(range(machines), machines)
        job = [self._step(machine, k + 1 < machines) for k, machine in enumerate(route)]
        for a, b in itertools.pairwise(job):
            is_held = "blocking" in self.features and "calendar" not in self.features
            flat.linear("eq" if is_held else "le", [(1, a.start), (1, a.length), (-1, b.start)])
            if "waits" in self.features:
                flat.linear("le", [(1, b.start), (-1, a.start)], a.work + self.rng.randint(2, 5))
        return job

    def _step(self, machine, has_next):
        start, work = self.flat.integer(1, self.top), self.rng.randint(1, 6)
        length = work
        if "calendar" in self.features:
            length = self.flat.integer(work, work + 2)
            self.flat.post("pyfzn_calendar", True, start, work, length, self.breaks, [])
        elif "blocking" in self.features and has_next:
            length = self.flat.integer(work, self.top)
        return Step(start, work, length, machine)

    def _machine(self, lane, setups):
        flat = self.flat
        presences, starts = zip(*map(self._optional, self.accepted, lane), strict=True)
        tasks = list(presences), list(starts), [step.length for step in lane]
        if "setups" in self.features:
            kinds = list(range(1, len(lane) + 1))
            flat.post(
                "pyfzn_disjunctive_with_setups", *tasks, kinds, len(lane), [t for row in setups for t in row]
            )
        else:
            flat.post("pyfzn_disjunctive_strict_opt", *tasks)
        for a, b in itertools.combinations(range(len(lane)), 2) if "gaps" in self.features else []:
            flat.clause([self._before(lane[x], lane[y], 2 + setups[x][y] // 2) for x, y in ((a, b), (b, a))])

    def _optional(self, accepted, step):
        """MiniZinc gives an absent start the value 0."""
        if accepted is True:
            return True, step.start
        start = self.flat.integer(0, self.top)
        presence = self.flat.holds("ne", [(1, start)])
        self.flat.post("int_eq_imp", start, step.start, accepted)
        self.flat.post("bool_clause", [accepted], [presence])
        self.flat.post("bool_clause", [presence], [accepted])
        return presence, start

    def _before(self, first, second, gap=0):
        return self.flat.wanted("le", [(1, first.start), (1, first.length), (-1, second.start)], -gap)

    def _successors(self):
        flat, nodes = self.flat, len(self.jobs) + 1
        following = [flat.integer(1, nodes) for _ in range(nodes)]
        flat.post("pyfzn_circuit", following, 1)
        for lane, setups in zip(self.lanes, self.setups, strict=True):
            for step, index, row in zip(lane, following, setups, strict=False):
                time, setup = flat.integer(0, self.top + 9), flat.integer(0, 4)
                flat.post(
                    "array_var_int_element", index, [*(other.start for other in lane), self.makespan], time
                )
                flat.post("array_int_element", index, [*row, 0], setup)
                flat.linear("le", [(1, step.start), (1, step.length), (1, setup), (-1, time)])

    def _one_order(self):
        for a, b in itertools.combinations(self.jobs, 2):
            self.flat.clause([self.flat.both(map(self._before, x, y)) for x, y in ((a, b), (b, a))])

    def _columns(self):
        steps = [step for job in self.jobs for step in job]
        return [step.start for step in steps], [step.length for step in steps]

    def _stock(self):
        starts, lengths = self._columns()
        taken = [self.rng.randint(0, 3) for _ in starts]
        made = [amount + self.rng.randint(0, 1) for amount in taken]
        self.flat.post(
            "pyfzn_stock", [True] * len(starts), starts, lengths, [-x for x in taken], made, 4, 1, 999
        )

    def _operators(self):
        starts, lengths = self._columns()
        self.flat.post("fzn_cumulative", starts, lengths, [1] * len(starts), 2)

    def _objective(self, kind):
        flat, costs = self.flat, []
        for (*_, last), accepted in zip(self.jobs, self.accepted, strict=True):
            if kind == "makespan" and accepted is True:
                flat.linear("le", [(1, last.start), (1, last.length), (-1, self.makespan)])
                continue
            due = self.rng.randint(0, 15) * (kind != "completion")
            cost = late = flat.total([(1, last.start), (1, last.length), (-1, due)], -20, self.top + 9)
            if kind != "completion":
                flat.post("int_max", 0, late, cost := flat.integer(0, self.top + 9))
            if accepted is not True:
                cost = flat.if_then_else(accepted, cost, self.rng.randint(5, 15), 0, self.top + 9)
            costs.append((self.rng.randint(1, 3), cost))
        return flat.total(costs, 0, 99 * self.top) if costs else self.makespan


def random_factory(seed):
    """Gives the text, perhaps spoilt, and how many operations it has."""
    rng = Flat(f"shape {seed}").random
    features = rng.sample(FEATURES, rng.randint(1, 3))
    factory = Factory(seed, features, rng.choice(OBJECTIVES), rng.randint(2, 5), rng.randint(1, 3))
    for _ in range(rng.choice([0, 0, 1, 2])):
        factory.flat.mutate()
    return factory.text(), sum(map(len, factory.jobs))
