"""Seeded random MiniZinc models with floats, each part with its meaning in exact decimals."""

import itertools
import operator
import random
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

RELATIONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
    "!=": operator.ne,
}
CONVERSIONS = ["1.60934", "0.3048", "3.785", "0.4536", "1.19", "2.54", "0.92"]
DIVISORS = ["60.0", "3.0", "7.0", "1000.0", "1024.0", "3600.0", "12.0"]
FIXED_PARTS = [10**3, 250_000, 10**6, 3 * 10**7, 10**9]
SPEEDS = ["1.0", "1.5", "0.75", "2.4", "1.1", "3.0"]


class Term(NamedTuple):
    text: str
    value: Callable[[dict], Fraction]


def decimal(number):
    """Return a fraction as a MiniZinc expression, which is a literal if it has few decimals."""
    for places in range(1, 10):
        if (number * 10**places).denominator == 1:
            whole, rest = divmod(abs(int(number * 10**places)), 10**places)
            return f"({'-' * (number < 0)}{whole}.{rest:0{places}})"
    return f"({number.numerator}.0 / {number.denominator}.0)"


def constant(text, value=None):
    value = Fraction(text) if value is None else value
    return Term(text, lambda _: value)


def combined(template, function, *terms):
    return Term(
        f"({template.format(*(term.text for term in terms))})",
        lambda v: function(*(term.value(v) for term in terms)),
    )


class FloatModel:
    """Its decisions are `x[1]`, `x[2]`, `k` and `on[1]`, `on[2]`."""

    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        lows = [rng.randint(-2, 4) for _ in range(2)]
        self.domains = {f"x{i}": range(low, low + rng.randint(3, 5)) for i, low in enumerate(lows, 1)}
        self.domains |= {"k": range(1, 4), "on1": (False, True), "on2": (False, True)}
        self.points = [
            dict(zip(self.domains, p, strict=True)) for p in itertools.product(*self.domains.values())
        ]
        self.lines = [
            f"var {'bool' if name.startswith('on') else f'{own[0]}..{own[-1]}'}: {name} :: add_to_output;"
            for name, own in self.domains.items()
        ]
        self.lines.append("array [1..2] of var int: x = [x1, x2]; array [1..2] of var bool: on = [on1, on2];")
        self.planted = rng.choice(self.points)
        self.constraints = [self.constraint() for _ in range(rng.randint(1, 2))]
        self.goal = rng.choice(["satisfy", "minimize", "maximize"])
        self.objective = None if self.goal == "satisfy" else self.cost()

    def text(self):
        constraints = [f"constraint {constraint.text};" for constraint in self.constraints]
        return "\n".join(
            [*self.lines, *constraints, f"solve {self.goal} {self.objective.text if self.objective else ''};"]
        )

    def solutions(self):
        return [point for point in self.points if all(own.value(point) for own in self.constraints)]

    def declare(self, line):
        """Add a line in which `$` stands for a new name, and return the name."""
        name = f"f{len(self.lines)}"
        self.lines.append(line.replace("$", name))
        return name

    def price(self):
        return constant(f"{self.random.randint(5, 9999) / 100:.2f}")

    def rate(self):
        rng = self.random
        match rng.randrange(8):
            case 0 | 1:
                return combined("{} * {}", operator.mul, self.price(), constant(rng.choice(CONVERSIONS)))
            case 2:
                return combined("{} / {}", operator.truediv, self.price(), constant(rng.choice(DIVISORS)))
            case 3:
                base, price = self.fixed_part(), self.price()
                dearer = constant(decimal(base.value({}) + price.value({})), base.value({}) + price.value({}))
                return combined("{} - {}", operator.sub, dearer, base)
        return self.price()

    def fixed_part(self):
        value = self.random.choice(FIXED_PARTS) + Fraction(self.random.randrange(100), 100)
        return constant(decimal(value), value)

    def integer(self):
        name = self.random.choice(["x1", "x2", "k"])
        return Term(name, lambda v: Fraction(v[name]))

    def condition(self):
        rng = self.random
        if rng.random() < 0.5:
            name = rng.choice(["on1", "on2"])
            return Term(name, lambda v: v[name])
        x = self.integer()
        limit = rng.choice(self.domains[x.text][1:])
        return Term(f"({x.text} >= {limit})", lambda v: x.value(v) >= limit)

    def table(self, cells, index="k"):
        return Term(
            f"[{', '.join(cell.text for cell in cells)}][{index}]", lambda v: cells[v["k"] - 1].value(v)
        )

    def charge(self):
        return combined("{} * {}", operator.mul, self.rate(), self.integer())

    def amount(self, depth=2):
        """Return an expression of floats."""
        rng = self.random
        if not depth:
            return self.charge() if rng.random() < 0.8 else self.table([self.rate() for _ in range(3)])
        a = self.amount(rng.randrange(depth))
        match rng.randrange(14):
            case 0 | 1:
                sign, function = rng.choice([("+", operator.add), ("-", operator.sub)])
                return combined(f"{{}} {sign} {{}}", function, a, self.amount(depth - 1))
            case 2:
                name, function = rng.choice([("max", max), ("min", min)])
                return combined(f"{name}({{}}, {{}})", function, a, self.amount(depth - 1))
            case 3:
                return combined("abs({} - {})", lambda x, y: abs(x - y), a, self.price())
            case 4:
                other = rng.choice([self.charge(), self.price(), constant("0"), self.integer()])
                return combined(
                    "if {} then {} else {} endif", lambda c, x, y: x if c else y, self.condition(), a, other
                )
            case 5:
                return self.conditional_sum()
            case 6:
                return self.branches(a)
            case 7:
                return self.defaulted(a)
            case 8:
                speeds = self.table([constant(speed) for speed in rng.sample(SPEEDS, 3)])
                return combined(
                    "{} / {}", operator.truediv, a, rng.choice([speeds, Term("k", lambda v: v["k"])])
                )
            case 9:
                return combined(
                    "{} * {}", operator.mul, self.table([self.price() for _ in range(3)]), self.integer()
                )
            case 10:
                return combined("{} * {}", operator.mul, a, constant(rng.choice(CONVERSIONS)))
            case 11:
                return Term(self.declare(f"var float: $ = {a.text};"), a.value)
            case 12:
                return combined("{} * {}", operator.mul, self.rate(), self.condition())
        return a

    def conditional_sum(self):
        rates, extra = [self.rate(), self.rate()], self.price()
        each = f"[{rates[0].text}, {rates[1].text}][w] * x[w] + {extra.text}"

        def value(v):
            return sum(
                rates[w].value(v) * v[f"x{w + 1}"] + extra.value(v) for w in range(2) if v[f"on{w + 1}"]
            )

        return Term(f"sum (w in 1..2 where on[w]) ({each})", value)

    def branches(self, first):
        condition, second = self.condition(), self.random.choice([self.charge(), self.price()])
        wording = self.random.choice(
            [
                "if {0} then $ = {1} else $ = {2} endif",
                "({0} -> $ = {1}) /\\ (not {0} -> $ = {2})",
                "({0} /\\ $ = {1}) \\/ (not {0} /\\ $ = {2})",
            ]
        ).format(condition.text, first.text, second.text)
        domain = self.random.choice(["float", "-100000.0..100000.0"])
        name = self.declare(f"var {domain}: $; constraint {wording};")
        return Term(name, lambda v: (first if condition.value(v) else second).value(v))

    def defaulted(self, present):
        otherwise, condition = self.price(), self.condition()
        if self.random.random() < 0.5:
            template = "if {} then {} else <> endif default {}"
            return combined(template, lambda c, x, y: x if c else y, condition, present, otherwise)
        rates = [self.rate(), self.rate()]
        return Term(
            f"([{rates[0].text}, {rates[1].text}][k] default {otherwise.text})",
            self.table([*rates, otherwise]).value,
        )

    def comparison(self):
        """Return a comparison that is most often a tie at the planted point."""
        rng, left = self.random, self.amount()
        sign = rng.choice(["<=", "<=", ">=", ">=", "<", ">", "=", "=", "!="])
        limit = left.value(self.planted) + rng.choice([0, 0, 0, 0, Fraction(1, 100), Fraction(-1, 100)])
        values = [left.value(point) for point in self.points]
        if limit in (min(values), max(values)):  # MiniZinc would decide that tie itself, in doubles
            limit += rng.choice([-1, 1]) * Fraction(1, 100)
        if rng.random() < 0.35 and (limit * 10**5).denominator == 1:
            fixed = self.fixed_part()
            left, limit = combined("{} + {}", operator.add, fixed, left), limit + fixed.value({})
        return combined(f"{{}} {sign} {{}}", RELATIONS[sign], left, constant(decimal(limit), limit))

    def constraint(self):
        comparison = self.comparison()
        match self.random.randrange(6):
            case 0:
                return combined("{} -> {}", operator.le, self.condition(), comparison)
            case 1:
                return combined("{} <-> {}", operator.eq, self.condition(), comparison)
        return comparison

    def cost(self):
        cost = self.amount()
        if self.random.random() < 0.3:
            other, (sign, best) = self.amount(1), (">=", max) if self.goal == "minimize" else ("<=", min)
            domain = self.random.choice(["float", "-100000.0..100000.0"])
            name = self.declare(
                f"var {domain}: $; constraint $ {sign} {cost.text} /\\ $ {sign} {other.text};"
            )
            cost = Term(name, combined("", best, cost, other).value)
        if self.random.random() < 0.5:
            cost = combined(
                "{} + {}", operator.add, cost, self.random.choice([self.fixed_part(), self.charge()])
            )
        return cost
