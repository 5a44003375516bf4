"""Random MiniZinc calls, each with a Python twin from which brute force can work out its solutions."""

import itertools
import json
import random
from typing import NamedTuple

from support.generating import text_of


class Term(NamedTuple):
    text: str
    value: object  # a function of the assignment


class Case:
    def __init__(self, seed, most_assignments=500):
        self.random = random.Random(seed)
        self.domains = {}
        self.lines = []
        self.assignments_left = most_assignments

    def constant(self, value):
        return Term(text_of(value), lambda values: value)

    def variable(self, kind, domain):
        name = f"v{len(self.domains)}"
        self.domains[name] = domain
        self.assignments_left /= len(domain)
        self.lines.append(f"var {kind}: {name} :: add_to_output;")
        return Term(name, lambda values: values[name])

    def integer(self, low, high, *, optional=False, constant=0.15):
        """An optional one may be a literal <>, a plain integer, a conditional or an optional variable."""
        roll = self.random.random()
        if optional and roll < 0.1:
            return Term("absent_int", lambda values: None)
        if optional and roll < 0.3 and self.assignments_left >= 4:
            flag, inner = self.variable("bool", [False, True]), self.integer(low, high)
            text = f"if {flag.text} then {inner.text} else <> endif"
            return Term(text, lambda values: inner.value(values) if flag.value(values) else None)
        if self.random.random() < constant or self.assignments_left < 3:
            return self.constant(self.random.randint(low, high))
        domain = sorted(
            self.random.sample(range(low, high + 1), min(high - low + 1, self.random.randint(2, 3)))
        )
        kind = "{" + ",".join(map(str, domain)) + "}"
        return (
            self.variable(f"opt {kind}", [None, *domain])
            if optional and roll < 0.85
            else self.variable(kind, domain)
        )

    def array(self, cells, optional=False):
        """Declared with its type, which picks the overload even if the array is empty or fixed."""
        return self._declared(f"1..{len(cells)}", "array1d", cells, optional, list)

    def indexed(self, first, cells):
        """Its Python value is a dict by index."""
        indices = f"{first}..{first + len(cells) - 1}"
        return self._declared(indices, "array1d", cells, False, lambda row: dict(enumerate(row, first)))

    def matrix(self, rows, width):
        def regroup(flat):
            return [flat[k : k + width] for k in range(0, len(flat), width)]

        cells = [cell for row in rows for cell in row]
        return self._declared(f"1..{len(rows)}, 1..{width}", "array2d", cells, False, regroup)

    def _declared(self, indices, maker, cells, optional, shape):
        name = f"a{len(self.lines)}"
        listed = ", ".join(cell.text for cell in cells)
        self.lines.append(
            f"array [{indices}] of var {'opt ' * optional}int: {name} = {maker}({indices}, [{listed}]);"
        )
        return Term(name, lambda values: shape([cell.value(values) for cell in cells]))


def assert_matches(minizinc, case, file, name, arguments, meaning, context="plain"):
    call = f"{name}({', '.join(argument.text for argument in arguments)})"
    truth = (
        case.variable("bool", [False, True]) if context == "reified" else case.constant(context == "plain")
    )
    statement = {"plain": call, "negated": f"not {call}", "reified": f"{truth.text} <-> {call}"}[context]
    case.variable("0..0", [0])  # so that there is always something to print
    model = "\n".join(
        [f'include "{file}";', "opt int: absent_int = <>;", *case.lines, f"constraint {statement};"]
    )
    output = minizinc(model, "-a", "--output-mode", "json", "--check-explanations")
    *blocks, ending = output.split("----------\n")
    assert ending.strip() == ("==========" if blocks else "=====UNSATISFIABLE====="), model
    found = {tuple(solution[name] for name in case.domains) for solution in map(json.loads, blocks)}
    expected = set()
    for row in itertools.product(*case.domains.values()):
        values = dict(zip(case.domains, row, strict=True))
        if meaning(*(argument.value(values) for argument in arguments)) == truth.value(values):
            expected.add(row)
    assert found == expected, model
