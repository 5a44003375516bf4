"""Complete solution sets through MiniZinc, against definitions that look at one instant at a time."""

import itertools
import re

import pytest
from support.generating import seeds
from support.meanings import alternative, cumulative, cumulatives, disjunctive, span, strict
from support.mzn_cases import Case, assert_matches

pytestmark = pytest.mark.external


def build(name, is_optional, seed):
    case = Case(seed)
    count = case.random.choice([int(name == "disjunctive"), 1, 2, 2, 3, 3, 3])  # std rejects an empty one
    arguments = [case.integer(-1, 2, optional=is_optional), case.integer(-1, 3)] if name in SPANS else []
    arguments.append(
        case.array([case.integer(-1, 2, optional=is_optional) for _ in range(count)], is_optional)
    )
    shortest = 0 if "cumulative" in name else case.random.choice([-1, 0, 0, 1])
    arguments.append(case.array([case.integer(shortest, 2, constant=0.6) for _ in range(count)]))
    if name == "cumulative":
        arguments.append(case.array([case.integer(0, 3, constant=0.6) for _ in range(count)]))
        arguments.append(case.integer(0, 4, constant=0.6))
    if name == "cumulatives":
        first = case.random.randint(-1, 3)
        arguments.append(case.array([case.integer(-2, 2, constant=0.7) for _ in range(count)]))
        arguments.append(case.array([case.integer(first, first + 1, constant=0.5) for _ in range(count)]))
        arguments.append(case.indexed(first, [case.integer(-1, 2, constant=0.8) for _ in range(2)]))
        arguments.append(case.constant(case.random.random() < 0.5))
    return case, arguments


SPANS = {"span": span, "alternative": alternative}
RESOURCES = {
    "disjunctive": disjunctive,
    "disjunctive_strict": strict,
    "cumulative": cumulative,
    "cumulatives": cumulatives,
}
FORMS = [*itertools.product(RESOURCES, (False, True)), *((name, True) for name in SPANS)]


def file_of(name, is_optional):
    return f"{name}_opt.mzn" if is_optional and name in RESOURCES else f"{name}.mzn"


@pytest.mark.parametrize("context", ["plain", "reified", "negated"])
@pytest.mark.parametrize(("name", "is_optional"), FORMS)
def test_solution_sets(minizinc, name, is_optional, context):
    for seed in seeds(4):
        case, arguments = build(name, is_optional, f"{name} {is_optional} {context} {seed}")
        meaning = (RESOURCES | SPANS)[name]
        assert_matches(minizinc, case, file_of(name, is_optional), name, arguments, meaning, context)


CALLS = {
    "disjunctive": "s, d",
    "disjunctive_strict": "s, d",
    "cumulative": "s, d, r, 4",
    "cumulatives": "s, d, r, m, [4, 5], true",
    "span": "s[1], d[1], s[2..n], d[2..n]",
    "alternative": "s[1], d[1], s[2..n], d[2..n]",
}


@pytest.mark.parametrize(("name", "is_optional"), FORMS)
def test_the_flattened_size_is_linear(flatten, name, is_optional):
    def size(count):
        flat = flatten(f"""include "{file_of(name, is_optional)}"; int: n = {count};
            array [1..n] of var {"opt" * is_optional} 5..9: s; array [1..n] of var 0..3: d;
            array [1..n] of var 1..2: r; array [1..n] of var 1..2: m;
            constraint {name}({CALLS[name]});""")
        assert len(re.findall(r"^constraint (py)?fzn_", flat, re.M)) == 1
        return flat.count("\n")

    assert size(60) - size(40) == size(40) - size(20) <= 20 * 6


def test_the_empty_task_of_a_long_horizon_needs_nothing(minizinc):
    model = """include "cumulative_opt.mzn"; array [1..2] of var opt 0..6000: s; var 0..2: d; var bool: b;
        constraint s[1] = 3 /\\ s[2] = 4 /\\ b /\\ (b <-> cumulative(s, [5, d], [2, 2], 3));"""
    assert "d = 0;" in minizinc(model)


def test_machines_may_be_an_enum(minizinc):
    model = """include "cumulatives.mzn"; enum MACHINE = {Small, Large}; array [1..2] of var MACHINE: m;
        array [MACHINE] of int: room = [1, 3]; constraint cumulatives([0, 0], [2, 2], [3, 1], m, room, true);"""
    assert minizinc(model, "-a").split("\n")[:3] == ["m = [Large, Small];", "----------", "=========="]


@pytest.mark.parametrize("optional", ["", "opt"])
def test_named_bounds(minizinc, minizinc_version, optional):
    if minizinc_version < (2, 10):
        pytest.skip("named arguments came with MiniZinc 2.10")
    model = f"""include "globals.mzn"; var {optional} 0..4: s; constraint occurs(s);
        constraint cumulatives(start: [1, s], duration: [3, 3], resource: [1, 1], machine: [1, 1], BOUND: [LIMIT]);"""
    assert minizinc(model.replace("BOUND", "upper_bound").replace("LIMIT", "1"), "-a").startswith("s = 4;\n-")
    assert minizinc(model.replace("BOUND", "lower_bound").replace("LIMIT", "2"), "-a").startswith("s = 1;\n-")


def test_absent_values_need_not_be_zero(minizinc):
    model = """include "alternative.mzn"; mzn_absent_zero = false; array [1..2] of var opt 5..6: s;
        constraint alternative(6, 2, s, [2, 2]);"""
    assert set(re.findall(r"s = (.*);", minizinc(model, "-a"))) == {"[6, <>]", "[<>, 6]"}
