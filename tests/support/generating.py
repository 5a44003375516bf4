"""Seeded random FlatZinc, full of zeros, negatives, holes, constants and repeated variables."""

import os
import random

from fzn_solver.posting.predicate import parameters_of

SCALE = float(os.environ.get("PYFZN_TEST_SCALE", "1"))


def seeds(count):
    """PYFZN_TEST_SCALE multiplies the number of random cases."""
    return range(max(1, round(count * SCALE)))


def text_of(value):
    if isinstance(value, list):
        return f"[{', '.join(map(text_of, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


class RandomModel:
    def __init__(self, seed, *, most_assignments=3000):
        self.random = random.Random(seed)
        self.variables = {"int": [], "bool": [], "set": []}
        self.lines = []
        self.constraints = []
        self.assignments_left = most_assignments

    def declare(self, kind, domain, size, output=True):
        name = f"v{len(self.lines)}"
        self.lines.append(f"var {domain}: {name}{' :: output_var' * output};")
        self.variables[kind].append(name)
        self.assignments_left /= size
        return name

    def integer(self, low=-3, high=4, *, constant=0.15, repeat=0.15):
        """A constant, a variable met before, or a new one whose domain may have holes."""
        roll = self.random.random()
        if roll < repeat and self.variables["int"]:
            return self.random.choice(self.variables["int"])
        if roll < repeat + constant or self.assignments_left < 2:
            return self.random.randint(low, high)
        first, last = sorted(self.random.randint(low, high) for _ in range(2))
        if self.random.random() < 0.4:
            first, last = low, high
        values = [v for v in range(first, last + 1) if v == first or self.random.random() < 0.9]
        values = values[: int(self.assignments_left)]
        return self.declare("int", "{" + ",".join(map(str, values)) + "}", len(values))

    def boolean(self, *, constant=0.15, repeat=0.15):
        roll = self.random.random()
        if (roll < repeat or self.assignments_left < 2) and self.variables["bool"]:
            return self.random.choice(self.variables["bool"])
        if roll < repeat + constant:
            return self.random.random() < 0.6
        return self.declare("bool", "bool", 2)

    def constant_set(self):
        density = self.random.random()
        return "{" + ",".join(str(v) for v in range(-3, 5) if self.random.random() < density) + "}"

    def set(self, repeat):
        roll = self.random.random()
        if roll < repeat and self.variables["set"]:
            return self.random.choice(self.variables["set"])
        members = self.random.sample(range(-1, 3), self.random.randint(0, 3))
        listed = "{" + ",".join(map(str, members)) + "}"
        if roll > 0.7 or self.assignments_left < 2 ** len(members):
            return listed if roll < 0.9 else self.constant_set()
        return self.declare("set", f"set of {listed}", 2 ** len(members))

    def arguments(self, signature, repeat=0.15):
        length = self.random.randint(0, 4)
        return [
            self.scalar(parameter, repeat)
            if parameter.length is None
            else [
                self.scalar(parameter, repeat)
                for _ in range(length if parameter.length else self.random.randint(0, 4))
            ]
            for parameter in parameters_of(signature)
        ]

    def scalar(self, parameter, repeat):
        if parameter.kind == "set":
            return self.set(repeat) if parameter.is_variable else self.constant_set()
        if not parameter.is_variable:
            return self.random.randint(-4, 4) if parameter.kind == "int" else self.random.random() < 0.5
        return self.integer(repeat=repeat) if parameter.kind == "int" else self.boolean(repeat=repeat)

    def constrain(self, name, *args):
        self.constraints.append(f"constraint {name}({', '.join(map(text_of, args))});")

    def annotation(self):
        """Often a random search, which meets the propagators in many different states."""
        if self.random.random() < 0.3:
            return ""
        value = self.random.choice(
            ["indomain_split_random", "indomain_random", "outdomain_random", "indomain_max"]
        )
        cells = text_of(self.variables["int"] + self.variables["bool"])
        return f":: int_search({cells}, random_order, {value}, complete)"

    def text(self, goal="satisfy"):
        return "\n".join([*self.lines, *self.constraints, f"solve {self.annotation()} {goal};"])
