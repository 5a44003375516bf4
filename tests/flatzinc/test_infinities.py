"""`infinity` as a limit means what any number out of reach would, and is refused elsewhere."""

import pytest
from support.running import PYFZN, run

from fzn_solver import InputError, Status, solutions, solve

OUT_OF_REACH = "1000"
VARIABLES = """var 0..3: s :: output_var; var 0..3: t :: output_var; var 1..3: n :: output_var;
    var bool: b :: output_var;"""
TASKS = "[b, true], [s, t], [2, 1]"


def all_solutions(constraint):
    with solutions(f"{VARIABLES} constraint {constraint}; solve satisfy;") as found:
        rows = {tuple(result.values.values()) for result in found}
    assert found.result.status == (Status.ALL_SOLUTIONS if rows else Status.UNSATISFIABLE)
    return rows


@pytest.mark.parametrize(
    "constraint",
    [
        f"pyfzn_stock({TASKS}, [-1, 0], [3, 1], 0, 0, infinity)",
        f"pyfzn_stock({TASKS}, [1, 0], [0, -1], 0, -infinity, 0)",
        f"pyfzn_stock({TASKS}, [1, -4], [2, -1], 7, -infinity, +infinity)",
        f"pyfzn_stock({TASKS}, [0, 0], [0, 0], 0, infinity, infinity)",
        f"pyfzn_stock({TASKS}, [0, 0], [0, 0], 0, -infinity, -infinity)",
        "pyfzn_calendar(b, s, t, n, [1, 2], [4, infinity])",
        "pyfzn_calendar(b, s, t, n, [-infinity, 1, 2, 3, 5, infinity], [])",
        "pyfzn_calendar(b, s, t, n, [infinity, infinity], [-infinity, 2, infinity, 3])",
        "pyfzn_calendar(b, s, t, n, [], [-infinity, infinity])",
        "fzn_cumulative([s, t], [2, 2], [n, 5], infinity)",
        "fzn_cumulative([s, t], [2, 2], [0, 0], -infinity)",
        f"pyfzn_cumulative_opt({TASKS}, [n, n], infinity)",
        "fzn_cumulatives([s, t], [2, 2], [2, 1], [n, n], [2, infinity, -infinity], true, 1)",
        f"pyfzn_cumulatives_opt({TASKS}, [-2, 1], [n, n], [0, infinity, -infinity], false, 1)",
        f"pyfzn_coloured_cumulative({TASKS}, [n, 2], infinity)",
        "int_le(s, infinity)",
        "int_lt_reif(infinity, s, b)",
        "int_eq_imp(s, -infinity, b)",
        "int_lin_le_reif([1, 2], [s, t], infinity, b)",
        "int_min(s, infinity, t)",
        "int_max(-infinity, s, t)",
        "array_int_minimum(n, [s, infinity, t])",
    ],
)
def test_stored_flatzinc(constraint):
    assert all_solutions(constraint) == all_solutions(constraint.replace("infinity", OUT_OF_REACH))


def test_variables_with_no_bounds():
    text = "var int: s; var int: e; constraint pyfzn_calendar(true, s, 3, e, [9, infinity], []);"
    assert solve(f"{text} solve maximize s;").objective == 6
    assert solve(f"{text} constraint int_le(7, s); solve satisfy;").status == Status.UNSATISFIABLE
    text = (
        "var int: r; constraint int_le(500, r); constraint fzn_cumulative([0, 0], [1, 1], [r, r], infinity);"
    )
    assert solve(f"{text} solve minimize r;").objective == 500


def test_json_as_minizinc_writes_it():
    text = """{"variables": {"infinity": {"type": "int", "domain": [[0, 20]]}},
        "arrays": {"closed": {"a": [15, infinity]}}, "output": ["infinity"],
        "constraints": [
            {"id": "pyfzn_calendar", "args": [true, "infinity", 3, 3, [], "closed"]},
            {"id": "pyfzn_stock", "args": [[true], ["infinity"], [3], [-1], [5], 0, -infinity, infinity]}],
        "solve": {"method": "maximize", "objective": "infinity"}}"""
    assert solve(text).values == solve(text, processes=2).values == {"infinity": 12}


def test_a_float_is_less_than_infinity():
    floats = "var float: f; var float: g; constraint int2float(s, f); constraint float_min(f, infinity, g);"
    assert solve(f"{VARIABLES} {floats} constraint float_le(g, infinity); solve maximize g;").objective == 3


def test_a_declared_name_keeps_its_meaning():
    assert (
        solve("int: infinity = 2; var 0..9: x; constraint int_le(x, infinity); solve maximize x;").objective
        == 2
    )


@pytest.mark.parametrize(
    "items",
    [
        "constraint fzn_disjunctive([s, t], [2, infinity]); solve satisfy;",
        f"constraint pyfzn_stock({TASKS}, [1, 0], [0, 1], infinity, 0, infinity); solve satisfy;",
        "constraint array_int_element(n, [1, infinity], s); solve satisfy;",
        "constraint int_max(s, infinity, t); solve satisfy;",
        "constraint int_lin_le([infinity], [s], 3); solve satisfy;",
        "constraint pyfzn_stock(infinity); solve satisfy;",
        "constraint int_le(infinity); solve satisfy;",
        "var int: x :: output_var = infinity; solve satisfy;",
        "solve minimize -infinity;",
    ],
)
def test_infinity_that_is_no_limit_is_refused(items):
    with pytest.raises(InputError, match=r"<text>:2:\d+: .* infinity can only be a limit"):
        solve(f"{VARIABLES} {items}")


LIMITLESS = """include "pyfzn.mzn"; include "cumulative.mzn"; include "cumulatives.mzn";
    array [1..2] of var 0..20: s; array [1..2] of var 0..9: e; array [1..2] of var 1..2: m; var bool: b;
    constraint {} (
        stock(s, [3, 4], [-1, 0], [0, 1], 0, 0, infinity) /\\ stock(s, [3, 4], [-9, 0], [0, 0], 0, -infinity, 0) /\\
        calendar(s, [3, 4], e, [| -infinity, 1 | 6, 8 |], [| 12, infinity |]) /\\
        cumulative(s, [9, 9], [2, 3], infinity) /\\ coloured_cumulative(s, [9, 9], [1, 2], infinity) /\\
        cumulatives(s, [9, 9], [2, 3], m, [1, infinity], true)
    );
    solve minimize sum(s) + sum(m) + 100 * b; output ["\\(s) \\(e) \\(m)"];"""
BEST = "[5, 1] [5, 4] [2, 2]\n----------\n==========\n"


@pytest.mark.external
@pytest.mark.parametrize("context", ["", "b \\/"])
def test_through_minizinc(minizinc, context):
    assert minizinc(LIMITLESS.format(context)) == BEST


@pytest.mark.external
def test_the_portable_decompositions_pass_no_infinity_on(flatten, tmp_path):
    (tmp_path / "portable.mzn").write_text(run([*PYFZN, "portable"]).stdout)
    model = LIMITLESS.format("").replace("pyfzn.mzn", "portable.mzn").replace("[1, infinity]", "[1, 9]")
    text = flatten(model.replace(" cumulative(s, [9, 9], [2, 3], infinity)", " true"))
    assert "infinity" not in text
    assert solve(text).objective == 10
