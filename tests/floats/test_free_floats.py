"""Floats that no plain equation defines. Each model is refused, or no point of a fine grid beats its answer."""

import itertools
import operator
import random
from collections import Counter

from support.generating import seeds

import fzn_solver
from fzn_solver import InputError, Status

RELATIONS = {"le": operator.le, "lt": operator.lt, "eq": operator.eq, "ne": operator.ne}
GRID = [k / 8 for k in range(-16, 17)]  # exact in doubles, and finer than any lattice here


class FreeModel:
    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        self.free = ["y", "w"][: rng.choice([1, 1, 2])]
        self.floats, self.meanings, self.tests = ["f", *self.free], {}, []
        self.declarations = ["var -1..1: i :: output_var; var float: f;"]
        self.declarations += [f"var -2.0..2.0: {name};" for name in self.free]
        self.constraints = ["int2float(i, f)"]
        for _ in range(rng.randint(0, 2)):
            self.add_function()
        self.objective, self.sign = self.floats[-1], rng.choice([1, -1])
        for _ in range(rng.randint(1, 3)):
            rng.choice([self.add_comparison, self.add_comparison, self.add_clause, self.add_branches])()

    def define(self, kind, meaning):
        name = f"d{len(self.meanings)}"
        self.meanings[name] = meaning
        self.declarations.append(f"var {kind}: {name};")
        return name

    def add_function(self):
        a, b = self.floats[-1], self.random.choice(self.floats)
        call, meaning = self.random.choice(
            [
                (f"float_plus({a}, {b}, $)", lambda v: v[a] + v[b]),
                (f"float_plus({b}, $, {a})", lambda v: v[a] - v[b]),
                (f"float_max({a}, {b}, $)", lambda v: max(v[a], v[b])),
                (f"float_times({a}, {b}, $)", lambda v: v[a] * v[b]),
                (f"float_abs({a}, $)", lambda v: abs(v[a])),
            ]
        )
        self.floats.append(self.define("float", meaning))
        self.constraints.append(call.replace("$", self.floats[-1]))

    def comparison(self, relation, names):
        weights = [self.random.choice([1.0, -1.0]) for _ in names]
        total = self.random.randint(-3, 3) / 2

        def holds(v):
            return RELATIONS[relation](sum(w * v[x] for w, x in zip(weights, names, strict=True)), total)

        return f"float_lin_{relation}", f"{weights}, [{', '.join(names)}], {total}", holds

    def any_comparison(self):
        relation = self.random.choice(["le", "le", "le", "lt", "eq", "ne"])
        return self.comparison(relation, self.random.sample(self.floats, self.random.randint(1, 2)))

    def reified(self, name, args, holds):
        truth = self.define("bool", holds)
        self.constraints.append(f"{name}_reif({args}, {truth})")
        return truth

    def add_comparison(self):
        name, args, holds = self.any_comparison()
        self.constraints.append(f"{name}({args})")
        self.tests.append(holds)

    def clause(self, trues, falses):
        self.constraints.append(f"bool_clause([{', '.join(trues)}], [{', '.join(falses)}])")
        self.tests.append(lambda v: any(v[x] for x in trues) or not all(v[x] for x in falses))

    def add_clause(self):
        truths, split = [self.reified(*self.any_comparison()) for _ in range(2)], self.random.randint(0, 2)
        self.clause(truths[:split], truths[split:])

    def add_branches(self):
        """Add equations under conditions on the integer, which may or may not cover all cases."""
        target = self.random.choice(self.free)
        for _ in range(self.random.randint(2, 3)):
            condition = self.reified(*self.comparison(self.random.choice(list(RELATIONS)), ["f"]))
            self.clause([self.reified(*self.comparison("eq", [target, "f"]))], [condition])

    def text(self):
        goal = f"solve {'minimize' if self.sign > 0 else 'maximize'} {self.objective};"
        return "\n".join([*self.declarations, *(f"constraint {call};" for call in self.constraints), goal])

    def costs(self):
        for point in itertools.product((-1, 0, 1), *[GRID] * len(self.free)):
            values = dict(zip(["f", *self.free], point, strict=True))
            for name, meaning in self.meanings.items():
                values[name] = meaning(values)
            if all(test(values) for test in self.tests):
                yield self.sign * values[self.objective]


def test_no_point_of_a_grid_beats_an_answer():
    outcomes = Counter()
    for seed in seeds(250):
        model = FreeModel(seed)
        try:
            result = fzn_solver.solve(model.text())
        except InputError as error:
            assert "is a float variable" in str(error), model.text()
            outcomes["refused"] += 1
            continue
        outcomes[result.status] += 1
        least = min(model.costs(), default=None)
        if result.status == Status.UNSATISFIABLE:
            assert least is None, model.text()
        else:
            assert result.status == Status.OPTIMAL_SOLUTION, model.text()
            assert least is None or model.sign * result.objective <= least, model.text()
    assert outcomes[Status.OPTIMAL_SOLUTION] > outcomes.total() / 4, outcomes
