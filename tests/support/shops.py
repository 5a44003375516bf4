"""Small random shops and projects as FlatZinc, in several wordings, and their optima by enumeration."""

import itertools
import random

from support.tasks import call


class Shop:
    """Each operation has modes, each a duration and a demand per resource."""

    def __init__(self, seed, jobs, steps, capacities, most_modes=1, shortest=0):
        rng = random.Random(seed)
        self.capacities = capacities
        self.modes = []
        for _ in range(jobs * steps):
            machines = rng.sample(range(len(capacities)), rng.randint(1, most_modes))
            self.modes.append(
                [(rng.randint(shortest, 6), m, rng.randint(1, capacities[m])) for m in machines]
            )
        self.arcs = [(k, k + 1) for k in range(jobs * steps) if (k + 1) % steps]
        self.horizon = sum(max(modes)[0] for modes in self.modes)

    def optimum(self):
        """The best of all serial schedules, which include an optimal one."""
        count = len(self.modes)
        orders = [
            o
            for o in itertools.permutations(range(count))
            if all(o.index(a) < o.index(b) for a, b in self.arcs)
        ]
        return min(
            self._makespan(order, chosen) for chosen in itertools.product(*self.modes) for order in orders
        )

    def _makespan(self, order, chosen):
        load, ends = {}, {}
        for k in order:
            duration, machine, demand = chosen[k]
            start = max((ends[a] for a, b in self.arcs if b == k), default=0)
            while any(
                load.get((machine, t), 0) + demand > self.capacities[machine]
                for t in range(start, start + duration)
            ):
                start += 1
            for time in range(start, start + duration):
                load[machine, time] = load.get((machine, time), 0) + demand
            ends[k] = start + duration
        return max(ends.values())

    def text(self, wording, extra=""):
        lines = [f"var 0..{self.horizon}: makespan :: output_var;"]
        uses = [[] for _ in self.capacities]
        for k, modes in enumerate(self.modes):
            lines.append(f"var 0..{self.horizon}: s{k} :: output_var; var 0..6: d{k};")
            for j, (duration, machine, demand) in enumerate(modes):
                lines.append(f"var bool: p{k}_{j}; var 0..1: i{k}_{j}; var {{0,{demand}}}: r{k}_{j};")
                lines += [
                    call("bool2int", f"p{k}_{j}", f"i{k}_{j}"),
                    call("int_lin_eq", [demand, -1], [f"i{k}_{j}", f"r{k}_{j}"], 0),
                ]
                uses[machine].append((f"p{k}_{j}", f"s{k}", duration, demand, f"r{k}_{j}"))
            lines += self._choice(k, wording)
        for k, follower in [*self.arcs, *((k, None) for k in range(len(self.modes)))]:
            lines.append(self._precedence(k, "makespan" if follower is None else f"s{follower}", wording))
        for rows, capacity in zip(uses, self.capacities, strict=True):
            present, start, duration, demand, switched = ([row[c] for row in rows] for c in range(5))
            if wording == "optional":
                lines.append(call("pyfzn_cumulative_opt", present, start, duration, demand, capacity))
            elif wording == "pairwise":
                lines += pairwise(start, duration)
            else:
                lines.append(call("fzn_cumulative", start, duration, switched, capacity))
        return "\n".join(lines) + f"{extra} solve minimize makespan;"

    def _choice(self, k, wording):
        durations = [mode[0] for mode in self.modes[k]]
        flags = [f"p{k}_{j}" for j in range(len(durations))]
        if wording == "optional":
            return [
                call("pyfzn_alternative", True, f"s{k}", f"d{k}", flags, [f"s{k}"] * len(flags), durations)
            ]
        links = [call("int_eq_imp", f"d{k}", d, flag) for d, flag in zip(durations, flags, strict=True)]
        return [call("bool_lin_eq", [1] * len(flags), flags, 1), *links]

    def _precedence(self, k, follower, wording):
        if wording == "pairwise":
            return call("int_lin_le", [1, -1], [f"s{k}", follower], -self.modes[k][0][0])
        if wording == "inlined":
            flags = [f"i{k}_{j}" for j in range(len(self.modes[k]))]
            return call(
                "int_lin_le", [1, -1, *(mode[0] for mode in self.modes[k])], [f"s{k}", follower, *flags], 0
            )
        return call("int_lin_le", [1, 1, -1], [f"s{k}", f"d{k}", follower], 0)


def pairwise(starts, durations, shown=""):
    lines = []
    for (a, d), (b, e) in itertools.combinations(zip(starts, durations, strict=True), 2):
        lines.append(f"var bool: {a}_{b}{shown}; var bool: {b}_{a};")
        lines.append(call("int_lin_le_reif", [1, -1], [a, b], -d, f"{a}_{b}"))
        lines.append(call("int_lin_le_imp", [-1, 1], [a, b], -e, f"{b}_{a}"))
        lines.append(call("bool_clause", [f"{a}_{b}", f"{b}_{a}"], []))
    return lines
