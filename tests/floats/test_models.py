"""Float models as their authors write them, solved through MiniZinc."""

import pytest
from support.running import MINIZINC, run

pytestmark = pytest.mark.external
PROVED = "----------\n==========\n"
STAFF = "array [1..3] of float: rate = [12.5, 9.75, 20.0]; array [1..3] of var bool: hired;\n"
LOADS = """array [1..5] of float: hours = [7.5, 4.25, 6.0, 3.5, 8.0]; array [1..5] of var 1..2: who; var float: longest;
constraint forall (k in 1..2) (sum (j in 1..5) (hours[j] * (who[j] = k)) <= longest);\n"""
# Too many digits for a double, so that both are guesses.
GUESSES = (
    "float: f = 1.60934 * 1.19 * 0.453592; float: trip = 27.15 * f; float: range = 108.6 * f; var 0..10: n;\n"
)


@pytest.fixture
def solve(configuration, tmp_path):
    def solve(model, *flags):
        (tmp_path / "plan.mzn").write_text(model)
        return run([MINIZINC, "--solver", configuration, *flags, "plan.mzn"], cwd=tmp_path)

    return solve


OPTIMA = {
    "a sum with a condition": (
        f"""{STAFF} array [1..3] of var 4..8: hours; constraint sum (w in 1..3 where hired[w]) (hours[w]) >= 10;
        var float: z = sum (w in 1..3 where hired[w]) (rate[w] * hours[w]); solve minimize z;""",
        "108.5",
    ),
    "a sum over a set of negative terms": (
        """var set of 1..3: s; array [1..3] of var 1..3: x; constraint card(s) = 2;
        var float: z = sum (i in s) (-1.5 * x[i] - i); solve maximize z;""",
        "-6.0",
    ),
    "a bound on loads": (f"{LOADS} var float: z = 2 * longest + 1; solve minimize z;", "31.5"),
    "bounds in a hierarchy": (
        f"""include "experimental.mzn"; {LOADS} var 0.0..9.0: z; constraint z <= 1.25 * who[5];
        solve :: goal_hierarchy([min_goal(longest), max_goal(z)]) satisfy;""",
        "2.5",
    ),
    "a division by a look-up": (
        "array [1..2] of var 1..2: m; var float: z = 12 / [1.0, 1.5][m[1]] + 9 / [1.0, 1.5][m[2]]; solve minimize z;",
        "14.0",
    ),
    "a division by an integer": (
        "var 1..100: k; var float: z = 1000 / k + k; constraint k <= 25; solve minimize z;",
        "65.0",
    ),
    "branches on modes": (
        """var 1..3: m; var 4..9: h; var float: z;
        constraint (m = 1 -> z = 1.5 * h) /\\ (m = 2 -> z = 2.5) /\\ (m = 3 -> z = h / 2); solve minimize z;""",
        "2.0",
    ),
    "branches on a float": (
        """var 6..9: h; var float: q = 7.5 * h; var 0.0..900.0: z;
        constraint (q > 37.5 -> z = 1.5 * q) /\\ (q <= 37.5 -> z = q); solve minimize z;""",
        "67.5",
    ),
    "a default": (
        "var opt 1..2: k; var float: z; constraint z = [1.5, 2.5][k] default 0.25; solve minimize z;",
        "0.25",
    ),
    "a product of two decimals": (
        "var 0..10: z; constraint 27.15 * 1.60934 * z <= 108.6 * 1.60934; solve maximize z;",
        "4",
    ),
    "the same, strictly": (
        "var 0..10: z; constraint 27.15 * 1.60934 * z < 108.6 * 1.60934; solve maximize z;",
        "3",
    ),
    "a tie of guesses": (f"{GUESSES} var int: z = n; constraint trip * n <= range; solve maximize z;", "4"),
    "guesses far from a tie": (
        f"{GUESSES} var int: z = n; constraint trip * n < 0.9 * range; solve maximize z;",
        "3",
    ),
    "a large fixed part": (
        "var 0..20: z; constraint 1000000000000.1 + 1.7 * z = 1000000000010.3; solve minimize z;",
        "6",
    ),
    "a fixed part that is then taxed": (
        "var 0..20: z; constraint (1000000000.1 + 1.7 * z) * 1.19 = 1000000010.3 * 1.19; solve minimize z;",
        "6",
    ),
    "a bound that MiniZinc works out from a remainder": (
        "var 1..3: z; var -2..1: y;"
        "solve maximize (1000000035.68 - 1000000000.85) * z / [2.4, 1.1, 1.0][z] + 51.76 * y;",
        "3",
    ),
    "a tiny weight": (
        "var 0..4000000000000: z; constraint z / pow(2.0, 40) >= 1.5; solve minimize z;",
        "1649267441664",
    ),
    "a weight that should be zero": (
        "var 0..5: z; var 0..5: y; constraint 0.1 * z + 0.2 * z - 0.3 * z + 1.7 * y = 3.4; solve maximize z;",
        "5",
    ),
    "a total that should be zero": (
        "var 0..5: z; constraint 1.7 * z + 0.3 = 0.1 * 3; solve maximize z;",
        "0",
    ),
    "a deliberate margin": ("var 0..6000: z; constraint z <= 5000 - 1e-9; solve maximize z;", "4999"),
    "square roots": ("var 1..9: z; solve minimize [sqrt(pow(k - 6.3, 2) + 2) | k in 1..9][z];", "6"),
    "a fine weight on a wide range": (
        "var 0..1000000000: z; solve maximize z * 0.123456789012;",
        "1000000000",
    ),
}


@pytest.mark.parametrize(("model", "z"), OPTIMA.values(), ids=OPTIMA)
def test_optima(solve, model, z):
    result = solve(f'{model} output ["\\(z)\\n"];')
    assert (result.stdout, result.stderr) == (f"{z}\n{PROVED}", "")


@pytest.mark.parametrize(
    ("items", "output"),
    [
        ("constraint trip * n < range; solve maximize n;", "n = 3;\n----------\n"),
        ("constraint n >= 4 /\\ trip * n < range; solve satisfy;", "=====UNKNOWN=====\n"),
    ],
)
def test_no_proof_rests_on_a_guess(solve, items, output):
    result = solve(GUESSES + items)
    assert result.stdout == output
    assert "too close to call" in result.stderr


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("var 1..9: k;\nconstraint sqrt(k) >= 2.2;", "plan.mzn:2:12: `sqrt(k)` is not a linear function"),
        (
            "var 1..99999: k;\nconstraint 7 / k <= 0.3;",
            "plan.mzn:2:12: `7 / k` divides by a variable with too many",
        ),
        (
            "var 1..9: k;\nconstraint let { var 0.0..3.0: z } in z * k = 2.5;",
            "plan.mzn:2:18: `var 0.0..3.0: z` is a float",
        ),
        (
            "var 1..3: m;\nvar 0.0..9.0: pay; constraint (m = 1 -> pay = 1.5) /\\ (m = 2 -> pay = 2.5);",
            "plan.mzn:2:1: 'pay' is",
        ),
        (f"{LOADS} solve satisfy;", "'longest' is a float variable"),
        (f"{LOADS} solve minimize abs(longest - 20.1);", "'longest' is a float variable"),
        (
            f"{STAFF} array [1..3] of var 4..8: h = [_, 5, _];"
            "solve minimize sum (w in 1..3 where hired[w]) (rate[w] * h[w]);",
            "if c[i] then e[i] else 0.0 endif",
        ),
    ],
)
def test_a_refusal_names_the_model(solve, model, message):
    result = solve(model)
    assert result.returncode
    assert message in result.stderr


def test_an_objective_that_overflows_ends_the_search(solve):
    result = solve(
        "var 0..1000000000: x; var float: y = x * 0.123456789012 + 0.000000000001; solve maximize y;"
    )
    assert "'y' needs more than 64 bits" in result.stderr
    assert result.stdout.endswith("----------\n")


@pytest.mark.parametrize(
    ("annotation", "shifts"),
    [
        ("warm_start([hours], [22.5])", 3),
        ("seq_search([warm_start_array([warm_start([hours], [37.4])])])", 5),
        ("float_search([hours], 0.01, input_order, indomain_max)", 9),
    ],
)
def test_annotations_on_floats_are_followed(solve, annotation, shifts):
    result = solve(f"var 0..9: shifts; var float: hours = 7.5 * shifts; solve :: {annotation} satisfy;")
    assert (result.stdout, result.stderr) == (f"shifts = {shifts};\n----------\n", "")
