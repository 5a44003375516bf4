"""Files as people have them."""

import codecs
import json
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.running import PYFZN, run
from support.solving import solutions

from fzn_solver.errors import InputError

TEXT = '% café\nvar 1..3: x :: output_var :: note("é");\nconstraint int_le(2, x);\nsolve minimize x;\n'
ANSWER = "x = 2;\n----------\n==========\n"
DOCUMENT = {
    "variables": {
        "x": {"type": "int", "domain": [[1, 2], [5, 6]]},
        "b": {"type": "bool", "introduced": True},
        "s": {"type": "set of int", "domain": [[1, 2]]},
        "y": {"type": "int", "rhs": "x"},
    },
    "arrays": {"a": {"a": ["x", 7]}, "c": {"a": [1, -1]}},
    "constraints": [
        {"id": "int_lin_le_reif", "args": ["c", "a", -2, "b"], "defines": "b", "ann": ["ctx_pos"]},
        {"id": "bool_clause", "args": [["b"], []]},
        {"id": "set_eq", "args": ["s", {"set": [[2, 2]]}]},
    ],
    "output": ["a", "b", "s"],
    "solve": {
        "method": "maximize",
        "objective": "y",
        "ann": [{"id": "int_search", "args": ["a", "input_order", "indomain_max", "complete"]}],
    },
    "version": "1.0",
}
JSON = json.dumps(DOCUMENT, indent=1)


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-32"),
        TEXT.encode("latin-1"),
        TEXT.replace("\n", "\r").encode(),
    ],
    ids=["bom", "powershell", "utf-16-be", "unmarked", "utf-32", "latin-1", "cr"],
)
def test_encodings_and_line_ends(pyfzn, data):
    assert pyfzn(data).stdout == ANSWER


def test_awkward_paths_and_standard_input(tmp_path):
    path = tmp_path / "mes modèles" / "équipe 1.fzn"
    path.parent.mkdir()
    path.write_text(TEXT, "utf-8")
    assert run([*PYFZN, path], env={"LC_ALL": "C"}).stdout == ANSWER
    assert run([*PYFZN, "-"], input=TEXT, encoding="utf-8").stdout == ANSWER
    assert "<stdin>:1:5: " in run([*PYFZN, "-"], input="var ;").stderr
    assert "Is a directory" in run([*PYFZN, tmp_path]).stderr


@pytest.mark.parametrize(
    "text", ['include "globals.mzn";', "var 1..3: x;\nconstraint x > 1;", "var 1..3: x;\noutput [];"]
)
def test_minizinc_is_recognised_by_its_text(pyfzn, text):
    assert "looks like MiniZinc" in pyfzn(text).stderr


def test_minizinc_is_recognised_by_its_name(tmp_path):
    (tmp_path / "queens.mzn").write_text("int: n;")
    assert (
        "queens.mzn:1:6: the parameter 'n' has no value. This looks like MiniZinc"
        in run([*PYFZN, tmp_path / "queens.mzn"]).stderr
    )


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    (tmp_path / "model.fzn").write_text("var 1..1000000000: x :: output_var; solve satisfy;")
    with subprocess.Popen(
        [*PYFZN, "-a", "model.fzn"], cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout.readline() == b"x = 1;\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_json(pyfzn):
    assert (
        pyfzn(JSON.encode("utf-16")).stdout
        == "a = array1d(1..2, [5, 7]);\nb = true;\ns = 2..2;\n----------\n==========\n"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (JSON[:200], "bad JSON.*cut off"),
        (JSON.replace('"rhs": "x"', '"rhs": "z"'), "29:8: 'z' is not declared"),
        (JSON.replace('"bool"', '"float"'), "must be of type var bool, not the var float b"),
        (JSON.replace("bool_clause", "nonsense"), "unknown predicate 'nonsense'"),
        (JSON.replace("7", "7" * 5000), "does not fit in 64 bits"),
        ('{"solve": ' + "[" * 100_000, "nested more than 100 deep"),
        ('{"jobs": 3}', "data rather than FlatZinc"),
    ],
    ids=lambda value: value[-20:],
)
def test_json_errors(text, message):
    with pytest.raises(InputError, match=message):
        solutions(text)


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else []:
        yield value, key
        yield from places(value[key])


@settings(max_examples=400)
@given(
    st.integers(0),
    st.sampled_from([None, 0, 1.5, True, "x", "s", "a", "?", [], [[]], [[1]], {}, {"set": 1}, {"id": 1}]),
)
def test_any_damage_to_json_is_solved_or_refused(position, junk):
    document = json.loads(JSON)
    del document["solve"]["ann"]
    spots = list(places(document))
    container, key = spots[position % len(spots)]
    container[key] = junk
    try:
        assert isinstance(solutions(json.dumps(document)), list)
    except InputError as error:
        assert str(error).startswith("model.fzn:1:")
