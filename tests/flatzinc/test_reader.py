import re
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.solving import model_of, solutions

from fzn_solver import InputError, solve
from fzn_solver.flatzinc import parser
from fzn_solver.flatzinc.builder import Builder
from fzn_solver.flatzinc.model import IntSet
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.scanner import Scanner
from fzn_solver.flatzinc.source import Source

REGULAR = r"""predicate p(array [int] of var int: xs, var 1..3: y, set of int: s);
int: n = -3; % a comment; with "marks
bool: t = true;
set of int: s = {1,2,3,7};
array [1..2] of int: c = [1,-1];
array [1..0] of int: none = [];
array [1..2] of set of int: sets = [1..2,{}];
var -5..5: x:: output_var;
var {0,5,6,7}: y ::var_is_introduced :: is_defined_var;
var int: _z;
var -0.0..1e+20: f;
array [1..2] of float: rates = [-1.5,4.9e-324];
var bool: b :: output_var;
var 2..3: alias :: output_var = x;
array [1..4] of var int: a:: output_array([0..1,2..3]) = [x,y,4,x];
constraint int_lin_le_reif(c,[x,_z],n,b):: defines_var(b):: mzn_constraint_name("a;b % \"c\"");
constraint set_in(y,s) :: domain;
solve :: seq_search([int_search(a,first_fail,indomain_min,complete)]) minimize x;
"""


def outcome(text, **options):
    try:
        model = read(Source("model.fzn", text), **options)
    except InputError as error:
        return str(error)
    return repr(
        [
            [(v.name, v.index, v.kind, v.domain, v.offset) for v in model.variables],
            [(c.name, c.args, c.offset) for c in model.constraints],
            [(o.name, o.value, o.dimensions) for o in model.outputs],
            (model.goal, model.objective, model.search, model.solve_offset),
        ]
    )


def test_the_scanner_reads_all_that_minizinc_writes():
    assert Scanner(Builder(Source("model.fzn", REGULAR))).scan(0, 100) == (len(REGULAR), False)
    assert outcome(REGULAR) == outcome(REGULAR, lark_only=True)
    model = model_of(REGULAR)
    assert [(v.name, v.domain) for v in model.variables[:2]] == [
        ("x", IntSet([(-5, 5)])),
        ("y", IntSet.of([0, 5, 6, 7])),
    ]
    assert repr(model.constraints[2]) == "int_lin_le_reif([[1, -1], [x, _z], -3, b])"
    assert model.outputs[-1].dimensions == [(0, 1), (2, 3)]


PIECES = [
    *'[](){},;:=.-+"%\\ \n\0x_é09',
    "::",
    "..",
    "var ",
    "int",
    "true",
    "1e5",
    "0x1F",
    "1.5",
    "/*",
    "9" * 19,
]


@settings(max_examples=1500)
@given(
    st.lists(
        st.tuples(st.integers(0, len(REGULAR)), st.integers(0, 4), st.sampled_from(["", *PIECES])), max_size=3
    )
)
def test_the_scanner_and_lark_agree_on_any_text(edits):
    text = REGULAR
    for position, removed, inserted in edits:
        text = text[:position] + inserted + text[position + removed :]
    assert outcome(text) == outcome(text, lark_only=True)


def test_a_file_cut_off_anywhere_is_an_error_with_a_place():
    for length in range(len(REGULAR) - 1):
        assert outcome(REGULAR[:length]).startswith("model.fzn:")


def test_forms_that_only_lark_reads():
    text = """float: f = 1e5; /* a block */ array [1..2] of var 0x0..0o7: a :: output_array([1..2]);
        constraint int_lin_eq([+1, 1,], [a[1], a[2]], 14) :: weight(0.5, 1.0..2.0) :: "label"; solve satisfy;"""
    assert solutions(text) == [{"a[1]": 7, "a[2]": 7}]


def test_an_assigned_variable_keeps_its_own_domain():
    text = "var 1..9: x :: output_var; var 2..3: y = x; array [1..1] of var 3..4: a = [x]; solve satisfy;"
    assert solutions(text) == [{"x": 3}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1:1: the file is empty"),
        ("var 1..3: x;\n", "1:13: the file ends without a solve item"),
        ("var 1..3: x;\nconstraint int_le(x,", "2:21: the file ends in the middle of an item"),
        ("var 1..3: x\nsolve satisfy;", "2:1: expected '::', ';' or '=', found 'solve'"),
        ("var 1..3: x;\nconstraint int_le(x, y);", "2:22: 'y' is not declared"),
        ("var 1..3: x;\nvar bool: x;", "2:11: 'x' is declared twice"),
        ("var 1..3: x @;", "1:13: unexpected character '@'"),
        ('var 1..3: x :: a("b);', "1:18: a string is not closed"),
        ("int: n;", "1:6: the parameter 'n' has no value"),
        ("int: n = true;", "1:6: 'n' is declared as int, but given the bool"),
        ("array [1..3] of int: a = [1];", "1:22: 'a' is declared with 3 elements, but given 1"),
        (
            "array [1..1] of int: a :: output_array([1..2]) = [1];",
            "1:22: the ranges in output_array do not fit",
        ),
        ("int: n = 9223372036854775808;", "1:10: the integer 9223372036854775808 does not fit in 64 bits"),
        (f"int: n = {'9' * 100_000};", "1:10: the integer 9999"),
        (f"solve :: a({'[' * 100_000}", "1:111: brackets are nested more than 100 deep"),
        ("solve satisfy;\nsolve satisfy;", "2:1: a model has only one solve item"),
        ("solve minimize 1..2;", "1:1: the objective is of type set"),
    ],
    ids=lambda value: value[:30],
)
def test_errors_give_file_line_column_and_cause(text, message):
    with pytest.raises(InputError, match=f"^<text>:{re.escape(message)}"):
        solve(f"{text}\n")


def test_lark_is_given_one_item_at_a_time(monkeypatch):
    lark, given_texts = parser._lark(), []
    spy = SimpleNamespace(
        parse_interactive=lambda text: given_texts.append(text) or lark.parse_interactive(text)
    )
    monkeypatch.setattr(parser, "_lark", lambda: spy)
    items = ['var 0x0..1: x :: a(";") /* ; */ ;', "var 0x0..1: y % ;\n;"]
    assert len(model_of("".join(items) + "solve satisfy;").variables) == 2
    assert given_texts == items
