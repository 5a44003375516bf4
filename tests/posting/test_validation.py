"""Bad calls are refused with their place and cause, by `solve` and by the command."""

import json

import pytest

from fzn_solver import InputError, solve

DECLARATIONS = "var 1..3: x;\nvar bool: b;\n"
UNKNOWN_NAMES = ["gecode_cumulatives", "frob", "frob_reif", "int_le_foo", "int_le_reif_imp", "_reif", "_"]
UNKNOWN_NAMES += ["fzn_all_different_set", "fzn_cumulative_reif", "INT_LE", "float_frob", "gecode_float_sum"]


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        ("gecode_cumulatives(x)", "unknown predicate 'gecode_cumulatives'.*another solver"),
        ("int_le(x)", "int_le takes 2 arguments, not 1"),
        ("bool_xor(b)", "bool_xor takes 2 or 3 arguments, not 1"),
        ("int_le(x, b)", "int_le: argument 2 must be of type var int, not the var bool b"),
        ("int_le(x, true)", "int_le: argument 2 must be of type var int, not the bool true"),
        ("int_le(x, 1.5)", "int_le: argument 2 must be of type var int, not the float 1.5"),
        ("int_le([x], x)", "int_le: argument 1 must be of type var int, not an array"),
        (
            "int_lin_le([x], [x], 1)",
            "int_lin_le: argument 1 must be of type array of int, but holds the var int x",
        ),
        ("int_lin_le([1, 2], [x], 1)", "int_lin_le: argument 2 has 1 elements, where 2 are needed"),
        ("bool_clause(b, [])", "bool_clause: argument 1 must be of type array of var bool"),
    ],
)
def test_a_bad_call_is_named_with_its_place(constraint, message):
    with pytest.raises(InputError, match=f"^<text>:3:12: {message}"):
        solve(f"{DECLARATIONS}constraint {constraint};\nsolve satisfy;")


def test_a_bad_call_is_reported_even_after_a_contradiction():
    with pytest.raises(InputError, match="unknown predicate"):
        solve("constraint bool_eq(true, false); constraint nonsense(1); solve satisfy;")


@pytest.mark.parametrize("name", UNKNOWN_NAMES)
def test_an_unknown_predicate_is_named_however_the_model_is_loaded(name):
    call = f"constraint {name}(x);"
    variables = {"x": {"type": "int"}}
    constraints = [{"id": name, "args": ["x"]}]
    for text in (
        f"{DECLARATIONS} {call} solve satisfy;",
        f"{DECLARATIONS} var float: f; constraint int2float(x, f); {call} solve minimize f;",
        f"{DECLARATIONS} {call} solve :: goal_hierarchy([min_goal(x), sat_goal(b)]) satisfy;",
        f"{DECLARATIONS} array [1..5000] of var 0..9: many; {call} solve minimize x;",
        json.dumps({"variables": variables, "constraints": constraints, "solve": {"method": "satisfy"}}),
    ):
        with pytest.raises(InputError, match=f"unknown predicate '{name}'"):
            solve(text)


@pytest.mark.parametrize("flags", [[], ["-f", "-p", "2"], ["--propagate-only"]])
def test_the_command_refuses_an_unknown_predicate_in_one_line(pyfzn, flags):
    result = pyfzn(f"{DECLARATIONS}constraint gecode_cumulatives(x);\nsolve satisfy;", *flags)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert result.stderr.startswith("pyfzn: error: model.fzn:3:12: unknown predicate 'gecode_cumulatives'")
