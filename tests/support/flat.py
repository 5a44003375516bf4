"""Writes FlatZinc as MiniZinc would, and then spoils it a little."""

import random
import re

from support.generating import text_of


class Flat:
    """A sum is a list of pairs of a coefficient and a variable or constant."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.domains = {}
        self.constraints = []
        self.outputs = []
        self._shared = {}

    def chance(self, probability):
        return self.random.random() < probability

    def variable(self, domain):
        name = f"v{len(self.domains)}"
        self.domains[name] = domain
        return name

    def integer(self, low, high):
        return self.variable(f"{low}..{high}")

    def among(self, values):
        return self.variable("{" + ",".join(map(str, sorted(set(values)))) + "}")

    def boolean(self):
        return self.variable("bool")

    def post(self, name, *args):
        self.constraints.append([name, *args])

    def linear(self, relation, terms, constant=0, *flag, form=""):
        constant -= sum(weight * cell for weight, cell in terms if isinstance(cell, int))
        terms = [term for term in terms if isinstance(term[1], str)]
        weights, cells = [weight for weight, _ in terms], [cell for _, cell in terms]
        if weights == [1] and self.chance(0.7):
            self.post(f"int_{relation}{form}", cells[0], constant, *flag)
        elif weights == [1, -1] and constant == 0 and self.chance(0.7):
            self.post(f"int_{relation}{form}", *cells, *flag)
        else:
            self.post(f"int_lin_{relation}{form}", weights, cells, constant, *flag)

    def holds(self, relation, terms, constant=0, form="_reif"):
        """A Boolean for a comparison. Like MiniZinc, it reuses one that is there."""
        key = repr((relation, terms, constant, form))
        if key not in self._shared:
            self._shared[key] = self.boolean()
            self.linear(relation, terms, constant, self._shared[key], form=form)
        return self._shared[key]

    def wanted(self, relation, terms, constant=0):
        return self.holds(relation, terms, constant, "_imp" if self.chance(0.8) else "_reif")

    def clause(self, positive, negative=()):
        if negative or self.chance(0.7):
            self.post("bool_clause", list(positive), list(negative))
        else:
            self.post("array_bool_or", list(positive), True)

    def both(self, flags):
        result = self.boolean()
        self.post("array_bool_and", list(flags), result)
        return result

    def number(self, flag):
        if ("number", flag) not in self._shared:
            self._shared["number", flag] = self.integer(0, 1)
            self.post("bool2int", flag, self._shared["number", flag])
        return self._shared["number", flag]

    def total(self, terms, low, high):
        result = self.integer(low, high) if low is not None else self.variable("int")
        self.linear("eq", [*terms, (-1, result)])
        return result

    def if_then_else(self, flag, value, otherwise, low, high):
        result = self.integer(low, high)
        self.linear("eq", [(1, result), (-1, value)], 0, flag, form="_imp")
        self.clause([flag, self.holds("eq", [(1, result), (-1, otherwise)], 0, "_imp")])
        return result

    def mutate(self):
        """One near miss of whatever the model says."""
        rng = self.random
        constraint = rng.choice(self.constraints)
        roll = rng.random()
        if roll < 0.15:
            self.constraints.remove(constraint)
        elif roll < 0.25 and constraint[0].startswith("int_"):
            swaps = [
                ("_imp", "_reif"),
                ("_reif", "_imp"),
                ("_le", "_eq"),
                ("_eq", "_le"),
                ("_eq", "_ne"),
                ("_ne", "_eq"),
            ]
            old, new = rng.choice(swaps)
            constraint[0] = constraint[0].replace(old, new)
        elif roll < 0.3 and constraint[0] == "bool_clause" and constraint[1]:
            constraint[2].append(constraint[1].pop())
        elif roll < 0.4:
            self._narrow(rng.choice(list(self.domains)))
        elif roll < 0.5:
            self.post("int_le", *(self._as_number(rng.choice(list(self.domains))) for _ in range(2)))
        else:
            self._change_a_cell(constraint)

    def _as_number(self, name):
        return self.number(name) if self.domains[name] == "bool" else name

    def _narrow(self, name):
        if bounds := re.fullmatch(r"(-?\d+)\.\.(\d+)", self.domains[name]):
            low, high = map(int, bounds.groups())
            self.domains[name] = self.random.choice(
                [f"{low + 1}..{high}", f"{low}..{high - 1}", f"{low - 1}..{high}"]
            )

    def _change_a_cell(self, constraint):
        places = [(constraint, k) for k in range(1, len(constraint)) if not isinstance(constraint[k], list)]
        places += [(arg, k) for arg in constraint[1:] if isinstance(arg, list) for k in range(len(arg))]
        cells, k = self.random.choice(places or [([None], 0)])
        if type(cells[k]) is int:
            cells[k] += self.random.choice([-1, 1])
        elif isinstance(cells[k], str) and cells[k] in self.domains:
            is_boolean = self.domains[cells[k]] == "bool"
            cells[k] = self.random.choice(
                [x for x, domain in self.domains.items() if (domain == "bool") == is_boolean]
            )

    def text(self, solve):
        shown = set(self.outputs)
        lines = [f"var {domain}: {x}{' :: output_var' * (x in shown)};" for x, domain in self.domains.items()]
        lines += [f"constraint {name}({', '.join(map(text_of, args))});" for name, *args in self.constraints]
        return "\n".join([*lines, f"solve {solve};"])
