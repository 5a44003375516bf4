import pytest
from support.solving import posted

from fzn_solver.errors import InputError

DECLARATIONS = "var 1..3: x;\nvar bool: b;\n"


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
    with pytest.raises(InputError, match=f"^model.fzn:3:12: {message}"):
        posted(f"{DECLARATIONS}constraint {constraint};\nsolve satisfy;")


def test_a_bad_call_is_reported_even_after_a_contradiction():
    with pytest.raises(InputError, match="unknown predicate"):
        posted("constraint bool_eq(true, false); constraint nonsense(1); solve satisfy;")
