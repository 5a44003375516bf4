"""Set-ups, calendars and stocks through MiniZinc, native and portable, against brute force."""

import re

import pytest
from support import meanings
from support.generating import seeds
from support.mzn_cases import Case, Term, assert_matches
from support.running import MINIZINC, ROOT, run, svg_texts

pytestmark = pytest.mark.external


def tasks(case, count):
    is_optional = case.random.random() < 0.5
    starts = case.array([case.integer(-1, 4, optional=is_optional) for _ in range(count)], is_optional)
    return [
        starts,
        case.array([case.integer(-(case.random.random() < 0.1), 2, constant=0.6) for _ in range(count)]),
    ]


def numbers(case, count, low, high):
    return case.constant([case.random.randint(low, high) for _ in range(count)])


def matrix(case, count, low, high):
    rows = [[case.random.randint(low, high) for _ in range(2)] for _ in range(count)]
    return Term(f"array2d(1..{count}, 1..2, {[cell for row in rows for cell in row]})", lambda values: rows)


def with_setups(case):
    count = case.random.choice([2, 3, 3])
    return [*tasks(case, count), numbers(case, count, 1, 2), matrix(case, 2, 0, 3)], meanings.with_setups


def calendar(case):
    count = case.random.choice([1, 1, 2])
    elapsed = case.array([case.variable("0..4", range(5)) for _ in range(count)])
    breaks = [matrix(case, case.random.randint(0, most), 0, 5) for most in (3, 1)]
    return [*tasks(case, count), elapsed, *breaks], meanings.calendar


def stock(case):
    count = case.random.choice([1, 2, 3, 3])
    limits = [case.constant(case.random.randint(*span)) for span in ((0, 2), (-2, 1), (2, 4))]
    return [
        *tasks(case, count),
        numbers(case, count, -2, 1),
        numbers(case, count, -1, 2),
        *limits,
    ], meanings.stock


MAKERS = {"disjunctive_with_setups": with_setups, "calendar": calendar, "stock": stock}


@pytest.mark.parametrize("file", ["pyfzn.mzn", "portable/pyfzn.mzn"])
@pytest.mark.parametrize("name", MAKERS)
def test_solution_sets(minizinc, name, file):
    for seed in seeds(8):
        case = Case(f"{name} {file} {seed}")
        context = ["plain", "reified", "plain", "negated"][seed % 4]
        assert_matches(minizinc, case, file, name, *MAKERS[name](case), context)


@pytest.mark.parametrize(
    "call",
    [
        "disjunctive_with_setups(s, d, r, [|1, 2|3, 4|])",
        "calendar(s, r, d, [|6, 7|], [|20, 22|])",
        "stock(s, d, r, [-x | x in r], 0, 0, 5)",
    ],
)
def test_the_flattened_size_is_linear(flatten, call):
    def size(count):
        flat = flatten(f"""include "pyfzn.mzn"; int: n = {count}; array [1..n] of var opt 5..9: s;
            array [1..n] of var 0..3: d; array [1..n] of int: r = [2 | k in 1..n]; constraint {call};""")
        assert re.search(r"^constraint pyfzn_", flat, re.M)
        return flat.count("\n")

    assert size(60) - size(40) == size(40) - size(20) <= 20 * 7


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("disjunctive_with_setups(s, [1, 1], [1, 3], [|0, 1|1, 0|])", "a type is not in the matrix"),
        ("disjunctive_with_setups(s, [1, 1], [1, 2], [|0, -1|1, 0|])", "a set-up time is negative"),
        ("calendar(s, [1, 1], s, [|1, 2, 3|], [|4, 5|])", "a break is a row of a start and an end"),
        ("stock(s, [1, 1], [1], [1, 1], 0, 0, 9)", "the arrays need one index set"),
    ],
)
def test_misshapen_arguments(configuration, tmp_path, call, message):
    (tmp_path / "model.mzn").write_text(
        f'include "pyfzn.mzn"; array [1..2] of var 0..9: s; constraint {call};'
    )
    assert message in run([MINIZINC, "--solver", configuration, tmp_path / "model.mzn"]).stderr


@pytest.mark.parametrize(
    ("example", "finish", "texts"),
    [
        ("paint_line", 80, ["Machines, labelled with the indices of start"]),
        ("working_hours", 12, ["lathe", "breaks"]),
        ("dough_tank", 100, ["mixer", "oven", "Level of tank, from 0 to 60"]),
    ],
)
def test_an_example_is_solved_and_drawn(minizinc, tmp_path, example, finish, texts):
    model = (ROOT / f"examples/{example}.mzn").read_text()
    for text, flags in (
        (model.replace('"pyfzn', '"portable/pyfzn'), []),
        (model, ["--gantt", tmp_path / "a.svg"]),
    ):
        assert minizinc(text, "-f", *flags).endswith(f"finish = {finish}\n----------\n==========\n")
    assert set(texts) <= set(svg_texts(tmp_path / "a.svg"))
