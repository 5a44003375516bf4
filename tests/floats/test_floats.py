import itertools
import operator
import random
from fractions import Fraction
from math import prod

import pytest
from support.generating import seeds
from support.solving import model_of

import fzn_solver
from fzn_solver import InputError, InternalError, Status
from fzn_solver.check.solution import SolutionChecker
from fzn_solver.flatzinc.rationals import read

CONSTANTS = [Fraction(k, 30) for k in (0, 30, -30, 60, 15, -45, 3, 9, 10, -20, 14)] + [Fraction(57, 4)]
RELATIONS = {"eq": operator.eq, "ne": operator.ne, "le": operator.le, "lt": operator.lt}


def written(item):
    """As MiniZinc would, with 16 digits."""
    if isinstance(item, list):
        return f"[{', '.join(map(written, item))}]"
    return f"{float(item):.15e}" if isinstance(item, Fraction) else str(item)


class FloatModel:
    """Each float and Boolean comes with its own function of the integers."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.domains = {"i0": range(1, 4), "i1": range(-2, 3), "i2": range(4)}
        self.lines = [f"var {own[0]}..{own[-1]}: {name} :: output_var;" for name, own in self.domains.items()]
        self.constraints, self.meanings, self.tests, self.floats = [], {}, [], []
        for name in self.domains:
            self.call("int2float", name, self.define(lambda v, name=name: Fraction(v[name])))
        for _ in range(self.random.randint(1, 4)):
            self.add_function()
        for _ in range(self.random.randint(0, 3)):
            self.add_comparison()
        self.random.shuffle(self.constraints)

    def call(self, name, *args):
        self.constraints.append(f"constraint {name}({', '.join(map(written, args))});")

    def define(self, meaning, kind="float"):
        name = f"x{len(self.meanings)}"
        self.meanings[name] = meaning
        self.floats += [name] * (kind == "float")
        if kind == "float" and self.random.random() < 0.15:
            low, high = sorted(self.random.sample(CONSTANTS, 2))
            self.tests.append(lambda v: low <= v[name] <= high)
            kind = f"{written(low)}..{written(high)}"
        self.lines.append(f"var {kind}: {name} :: output_var;")
        return name

    def cells(self, count):
        return [
            self.random.choice(self.floats if self.random.random() < 0.8 else CONSTANTS) for _ in range(count)
        ]

    def add_function(self):
        cells, factor = self.cells(3), self.random.choice(CONSTANTS[1:])
        (a, b, _), weights = cells, self.random.choices(CONSTANTS, k=3)

        def of(function, count):
            return self.define(lambda v: function([v.get(cell, cell) for cell in cells[:count]]))

        match self.random.randrange(9):
            case 0:
                result = of(lambda x: (1 - sum(map(operator.mul, weights, x))) / factor, 3)
                self.call("float_lin_eq", [*weights, factor], [*cells, result], Fraction(1))
            case 1:
                name, function = self.random.choice([("min", min), ("max", max), ("plus", sum)])
                self.call(f"float_{name}", a, b, of(function, 2))
            case 2:
                name, function = self.random.choice([("minimum", min), ("maximum", max)])
                self.call(f"array_float_{name}", of(function, 3), cells)
            case 3:
                self.call("float_abs", a, of(lambda x: abs(x[0]), 1))
            case 4:
                self.call("float_times", a, b, of(prod, 2))
            case 5:
                self.call("float_div", a, factor, of(lambda x: x[0] / factor, 1))
            case 6:
                power = self.random.randint(0, 3)
                self.call(
                    "float_pow", self.floats[1], Fraction(power), self.define(lambda v: v["x1"] ** power)
                )
            case 7:
                self.call("array_float_element", "i0", weights, self.define(lambda v: weights[v["i0"] - 1]))
            case 8:
                result = self.define(lambda v: v.get(cells[v["i0"] - 1], cells[v["i0"] - 1]))
                self.call("array_var_float_element", "i0", cells, result)

    def add_comparison(self):
        relation, cells = self.random.choice(list(RELATIONS)), self.cells(self.random.randint(1, 3))
        weights, total = self.random.choices(CONSTANTS, k=len(cells)), self.random.choice(CONSTANTS)
        name, args = f"float_lin_{relation}", [weights, cells, total]
        if len(cells) == 2 and self.random.random() < 0.5:
            name, args, weights, total = f"float_{relation}", cells, [1, -1], 0

        def holds(v):
            return RELATIONS[relation](
                sum(w * v.get(x, x) for w, x in zip(weights, cells, strict=True)), total
            )

        if relation == "eq" or self.random.random() < 0.5:
            self.call(f"{name}_reif", *args, self.define(holds, "bool"))
        else:
            self.call(name, *args)
            self.tests.append(holds)

    def solutions(self):
        for integers in itertools.product(*self.domains.values()):
            values = dict(zip(self.domains, integers, strict=True))
            for name, meaning in self.meanings.items():
                values[name] = meaning(values)
            if all(test(values) for test in self.tests):
                yield {name: float(x) if isinstance(x, Fraction) else x for name, x in values.items()}

    def text(self, goal):
        return "\n".join([*self.lines, *self.constraints, f"solve {goal};"])


def test_solutions_and_optima_equal_brute_force():
    solvable = 0
    for seed in seeds(300):
        model = FloatModel(seed)
        expected = list(model.solutions())
        found = [result.values for result in fzn_solver.solutions(model.text("satisfy"))]
        assert sorted(found, key=lambda v: list(v.values())) == expected, model.text("satisfy")
        goal, best = ("minimize", min) if seed % 2 else ("maximize", max)
        result = fzn_solver.solve(model.text(f"{goal} {model.floats[-1]}"))
        optimum = best((values[model.floats[-1]] for values in expected), default=None)
        assert (result.objective, result.bound) == (optimum, optimum), model.text(goal)
        assert result.status == (Status.OPTIMAL_SOLUTION if expected else Status.UNSATISFIABLE)
        solvable += bool(expected)
    assert solvable > len(seeds(300)) / 3


@pytest.mark.parametrize(
    ("number", "fraction"),
    [
        (0.1, "1/10"),
        (0.333333, "333333/1000000"),
        (0.123456789012, "123456789012/1000000000000"),
        (0.3333333333333333, "1/3"),
        (0.4666666666666666, "7/15"),
        (0.1 + 0.2, "3/10"),
        (1000.1 - 1000, "1/10"),
        (2**-40, Fraction(1, 2**40)),
        (43.69358099999999, "43.693581"),
        (10.19999999998254, "10.2"),
        (16.13000005722046, "16.13"),
        (100 / 3 - 1e-9, Fraction(100, 3) - Fraction(1, 10**9)),
        (1e-20, "1e-20"),
        (-1767225601 / 3600, "-1767225601/3600"),
        (1234567890123.5, "1234567890123.5"),
    ],
)
def test_the_rule_for_constants(number, fraction):
    assert read(number).value == Fraction(fraction)


def test_every_simple_fraction_survives_sixteen_digits():
    rng = random.Random(1)
    for _ in seeds(3000):
        fraction = Fraction(rng.randint(-(10**7), 10**7), rng.randint(1, 10_000))
        assert read(float(f"{float(fraction):.16g}")).value == fraction


INTEGER = "var 0..9: i :: output_var; var float: f; constraint int2float(i, f);\n"


@pytest.mark.parametrize(
    ("domain", "least"),
    [
        ("0.1000000000058208..9.0", 0.1),
        ("0.1000001..9.0", 0.2),
        ("4.940656458412465e-324..9.0", 0.1),
        ("{0.7, 0.25, 0.3}", 0.3),
        ("-1.7976931348623157e308..1.7976931348623157e308", 0.0),
        ("-infinity..0.5", 0.0),
    ],
)
def test_a_domain_gives_way_only_where_it_is_rounded(domain, least):
    text = f"{INTEGER} var {domain}: x; constraint float_lin_eq([0.1, -1.0], [f, x], 0.0); solve minimize x;"
    assert fzn_solver.solve(text).objective == least


@pytest.mark.parametrize(
    ("items", "cause"),
    [
        (
            "var 0.0..1.0: speed; constraint float_le(f, speed);",
            "2:15: 'speed' is a float variable.*small units",
        ),
        ("var float: x; var bool: b; constraint float_eq_reif(f, x, b);", "'x' is a float variable"),
        (
            "var float: x; constraint float_lin_eq([1.0, -1.0, 1.0], [x, x, f], 2.0);",
            "'x' is a float variable",
        ),
        ("var float: x; constraint float_max(f, x, x);", "'x' is a float variable"),
        ("var float: x; constraint float_abs(x, f);", "'x' is a float variable"),
        ("var float: x; constraint float_div(f, 0.0, x);", "divides by zero"),
        (
            "var int: k; var float: g; var float: x; constraint int2float(k, g); constraint float_div(f, g, x);",
            "too many values",
        ),
        ("var float: x; constraint float_sqrt(f, x);", "2:26: float_sqrt is not a linear function"),
        ("var float: x; constraint float_pow(f, 0.5, x);", "whole exponent"),
        ("constraint float_le(f, 1e999);", "not finite"),
        ("constraint float_le(f, i);", "argument 2 must be of type var float"),
        ("constraint float_le(f);", "takes 2 arguments"),
        ("constraint int_le(i, f);", "must be of type var int"),
        (
            "var float: x; var 1..5: k; constraint array_float_element(k,[1e-15, 1.0, 2.0, 3.0, 1e15], x);",
            "'x' needs numbers beyond 62 bits.*Round",
        ),
    ],
)
def test_refusals(items, cause):
    with pytest.raises(InputError, match=cause):
        fzn_solver.solve(f"{INTEGER}{items} solve satisfy;")


def test_the_checker_judges_floats():
    model = model_of(f"{INTEGER} var 0.0..2.0: x; constraint float_div(f, 3.0, x); solve satisfy;")
    SolutionChecker(model).check([1, Fraction(1), Fraction(1, 3)])
    for values, broken in (
        ([1, 1, Fraction(0.3333333333333333)], "div"),
        ([9, 9, 3], "set_in"),
        ([1, 3, 1], "2float"),
    ):
        with pytest.raises(InternalError, match=broken):
            SolutionChecker(model).check(values)


def test_printing(pyfzn):
    text = f"""{INTEGER} var 0.2..9.0: x :: output_var; constraint float_div(f, 8.0, x);
        array [1..2] of var float: both :: output_array([1..2]) = [x, 1.5]; solve minimize x;"""
    output = pyfzn(text, "-s").stdout
    assert "x = 0.25;\nboth = array1d(1..2, [0.25, 1.5]);" in output
    assert "objectiveBound=0.25\n" in output
    assert "x = 0.25..1.125;" in pyfzn(text, "--propagate-only").stdout


def test_json():
    text = """{"variables": {"i": {"type": "int", "domain": [[0, 9]]}, "x": {"type": "float", "domain": [[2.5, 7.5]]}},
        "arrays": {"xs": {"a": ["x", 0.5]}}, "constraints": [{"id": "int2float", "args": ["i", "x"]}],
        "output": ["xs"], "solve": {"method": "minimize", "objective": "x"}}"""
    assert fzn_solver.solve(text).values == {"xs": [3.0, 0.5]}


def test_nan_in_json():
    text = (
        """{"variables": {"f": {"type": "float", "domain": [[NaN, 1.0]]}}, "solve": {"method": "satisfy"}}"""
    )
    with pytest.raises(InputError, match="1:21: NaN is not a number"):
        fzn_solver.solve(text)


def test_a_first_solution_in_relax_and_reconstruct():
    half = "var float: x; constraint float_div(f, 2.0, x);"
    text = f"{INTEGER} {half} solve :: relax_and_reconstruct([x], 50, [3.5]) satisfy;"
    assert fzn_solver.solve(text).values == {"i": 7}


def test_the_checker_is_lenient_only_near_a_long_constant():
    third = "var float: x; constraint float_lin_eq([0.3333333333333333, -1.0], [f, x], 0.0);"
    model = model_of(f"{INTEGER} {third} solve satisfy;")
    SolutionChecker(model).check([3, Fraction(3), 1 + Fraction(1, 10**12)])
    with pytest.raises(InternalError, match="float_lin_eq"):
        SolutionChecker(model).check([3, Fraction(3), 1 + Fraction(1, 10**6)])
