"""Huge, odd or malformed input, and unusual surroundings."""

import itertools
import json
import sys

import pytest
from support.running import PYFZN, pigeons, run, within_megabytes
from support.solving import model_of, posted, solutions
from support.tasks import call

from fzn_solver import InputError, Status, solve
from fzn_solver.check.apartness import APARTNESS
from fzn_solver.errors import Stopped
from fzn_solver.polling import polling

LARGEST = "var 1..9: x :: output_var; solve maximize x;"
ANSWER = "x = 9;\n----------\n==========\n"


def as_json(**sections):
    return json.dumps({"solve": {"method": "satisfy"}, **sections})


def in_shell(tmp_path, model, script):
    (tmp_path / "model.fzn").write_text(model)
    return run(["sh", "-c", script, "sh", *PYFZN], cwd=tmp_path)


def in_python(script, megabytes=2000):
    result = run(within_megabytes(megabytes, [sys.executable, "-P", "-c", f"import fzn_solver\n{script}"]))
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize(
    "text",
    [
        "array [1..100000] of var 1..2: x; solve satisfy;",
        f"array [1..400000] of int: x = {list(range(400_000))}; solve satisfy;",
        f"var {{{','.join(map(str, range(0, 400_000, 2)))}}}: x; solve satisfy;",
        f"array [1..50] of int: x = [/* for Lark */ {'1,' * 50}]; solve satisfy;",
        as_json(arrays={"x": {"a": [True] * 100_000}}),
    ],
    ids=["bare array", "long array", "long set", "irregular", "json"],
)
def test_one_long_item_can_be_given_up(text):
    def poll():
        if next(polls) == 10:
            raise Stopped

    polls = itertools.count()
    with pytest.raises(Stopped), polling(poll):
        model_of(text)


@pytest.mark.parametrize(
    "text",
    [
        "array [1..10000000] of var 1..2: x;",
        "array [1..50] of var set of 1..1000000: x;",
        "array [1..9000] of var 1..9000: x; constraint pyfzn_circuit(x, 1);",
    ],
)
def test_the_time_limit_comes_before_memory_runs_out(text):
    assert in_python(f"print(fzn_solver.solve('{text} solve satisfy;', time_limit=0.3).status.name)") == (
        "UNKNOWN\n"
    )


@pytest.mark.parametrize("processes", [1, 2])
def test_running_out_of_memory_raises(processes):
    script = f"""
text = "array [1..9000] of var 1..9000: x; constraint pyfzn_circuit(x, 1); solve satisfy;"
try:
    fzn_solver.solve(text, processes={processes})
except MemoryError:
    print(fzn_solver.solve("{LARGEST}").objective)"""
    assert in_python(script, megabytes=300) == "9\n"


def test_workers_that_run_out_of_memory_raise(monkeypatch):
    def solutions(search):
        raise MemoryError

    monkeypatch.setattr("fzn_solver.search.driver.Search.solutions", solutions)
    monkeypatch.setattr("fzn_solver.search.portfolio.pools.can_fork", lambda: True)
    with pytest.raises(MemoryError), pytest.warns(RuntimeWarning, match="died"):
        solve(LARGEST, processes=2)


def test_running_out_of_memory_loses_no_solution(tmp_path):
    script = """
from fzn_solver import cli
from fzn_solver.search.state import State
def improve_on(*_, **__): raise MemoryError
State.improve_on = improve_on
cli.main()"""
    result = run([sys.executable, "-P", "-c", script, "-"], input=LARGEST)
    assert (result.returncode, result.stdout.endswith("----------\n")) == (0, True)
    assert "warning: out of memory" in result.stderr


def test_a_thousand_boxes_need_no_pairs():
    text = "array [1..1000] of var 0..200: x :: output_array([1..1000]); array [1..1000] of var 0..200: y;"
    text += call("fzn_diffn", "x", "y", [2] * 1000, [3] * 1000) + "solve satisfy;"
    assert posted(text, auditor=None).engine.view_count() < 20_000
    assert solve(text).status == Status.SATISFIED
    assert not APARTNESS["fzn_diffn"]([0, 9, 1], [0, 0, 2], [2, 2, 2], [3, 3, 3])


@pytest.mark.parametrize(
    ("redirection", "code", "output", "error"),
    [
        ("model.fzn -v 2>&-", 0, ANSWER, ""),
        ("model.fzn <&-", 0, ANSWER, ""),
        ("model.fzn >&-", 1, "", "pyfzn: error: cannot write the output: standard output is closed\n"),
        ("- <&-", 1, "", "pyfzn: error: <stdin>: cannot read the model: standard input is closed\n"),
        ("missing.fzn 2>&-", 1, "", ""),
    ],
)
def test_closed_streams(tmp_path, redirection, code, output, error):
    result = in_shell(tmp_path, LARGEST, f'exec "$@" {redirection}')
    assert (result.returncode, result.stdout, result.stderr) == (code, output, error)


def test_output_is_utf_8_in_any_locale(tmp_path):
    model = as_json(variables={"größe": {"type": "int", "domain": [[1, 1]]}}, output=["größe"])
    assert in_shell(tmp_path, model, 'PYTHONIOENCODING=ascii "$@" model.fzn').stdout.startswith("größe = 1;")


def test_few_descriptors_make_fewer_workers(tmp_path):
    result = in_shell(tmp_path, LARGEST, 'ulimit -n 16; exec "$@" -p 64 model.fzn')
    assert (result.returncode, result.stdout) == (0, ANSWER)
    assert "of 64 workers could be started: Too many open files" in result.stderr


def test_many_busy_workers_do_not_starve_the_coordinator(tmp_path):
    model = pigeons(40) + "solve minimize top;"
    result = in_shell(tmp_path, model, 'exec timeout -s KILL 60 "$@" -p 100 -t 2500 model.fzn')
    assert result.returncode == 0


@pytest.mark.parametrize("can_fork", [True, False])
def test_with_no_worker_the_coordinator_searches(monkeypatch, can_fork):
    def refuse(*_, **__):
        raise BlockingIOError(11, "no more processes")

    monkeypatch.setattr("os.fork", refuse)
    monkeypatch.setattr("subprocess.Popen", refuse)
    monkeypatch.setattr("fzn_solver.search.portfolio.pools.can_fork", lambda: can_fork)
    with pytest.warns(RuntimeWarning, match="only 0 of 2 workers"):
        result = solve(pigeons(4) + "solve minimize top;", processes=2)
    assert (result.status, result.objective, result.bound) == (Status.OPTIMAL_SOLUTION, 4, 4)


def test_workers_in_a_program_with_many_open_files():
    script = f"""
import os, resource
resource.setrlimit(resource.RLIMIT_NOFILE, (2000, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
print(fzn_solver.solve("{LARGEST}", processes=2).objective)"""
    assert in_python(script) == "9\n"


@pytest.mark.parametrize(
    ("domain", "values"),
    [([[True, True]], [True]), ([[False, False]], [False]), ([[0, 1]], [False, True]), ([], [])],
)
def test_a_boolean_with_a_domain(domain, values):
    text = as_json(variables={"b": {"type": "bool", "domain": domain}}, output=["b"])
    assert sorted(solution["b"] for solution in solutions(text)) == values


def test_a_set_of_floats_in_an_annotation(pyfzn):
    annotation = {"id": "foo", "args": [{"set": [[1.0, 2.0]]}]}
    result = pyfzn(as_json(solve={"method": "satisfy", "ann": [annotation]}))
    assert (result.stdout, "ignoring the search annotation 'foo'" in result.stderr) == ("----------\n", True)


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"arrays": {"a": {"a": [[1]]}}}, "'a' holds a value of type array"),
        ({"arrays": {"a": {"a": [{"string": "x"}]}}}, "'a' holds a value of type string"),
        ({"arrays": {"a": {"a": [1, [1]]}}}, "'a' is declared as int, but given the array"),
        ({"variables": {"\ud800": {"type": "int"}}}, r"the name '\\ud800' holds a character"),
        ({"arrays": {"a\n=====": {"a": []}}}, "cannot be printed"),
        ({"variables": {"b": {"type": "bool", "domain": [1]}}}, "pairs of Booleans"),
    ],
)
def test_malformed_json(sections, message):
    with pytest.raises(InputError, match=message):
        model_of(as_json(**sections))


@pytest.mark.parametrize(
    ("values", "inside"),
    [("2..infinity", {2, 3}), ("-infinity..0", {0}), ("-infinity..infinity", {0, 1, 2, 3})],
)
def test_endless_ranges(values, inside):
    text = "var 0..3: infinity :: output_var; var bool: b :: output_var;"
    found = solutions(text + call("set_in_reif", "infinity", values, "b") + "solve satisfy;")
    assert (len(found), {row["infinity"] for row in found if row["b"]}) == (4, inside)


def test_a_huge_set_is_printed_as_ranges(pyfzn):
    text = as_json(arrays={"a": {"a": [{"set": [[1, 3], [5, 10**12]]}]}}, output=["a"])
    assert pyfzn(text).stdout.startswith("a = array1d(1..1, [1..3 union 5..1000000000000]);")


@pytest.mark.parametrize(
    "text",
    [
        "var set of int: x :: output_var = 1..1000000000000;",
        "array [1..0] of var int: x :: output_array([1..1000000000000, 1..0]) = [];",
    ],
)
def test_a_huge_python_value_is_refused(text):
    with pytest.raises(InputError, match="the output 'x' needs more than 10000000"):
        solve(text + "solve satisfy;")
    assert list(model_of(text + "solve satisfy;").outputs[0].cells())[1:] == []


INTRODUCED = """var int: X_INTRODUCED_0_; var int: X_INTRODUCED_1_; var int: X_INTRODUCED_2_;
    array [1..2] of var int: s :: output_array([1..2]) = [X_INTRODUCED_0_, X_INTRODUCED_1_];"""


def test_an_unbounded_objective_is_traced_to_the_users_variable():
    text = INTRODUCED + call("fzn_disjunctive", "s", [3, 2])
    text += "".join(call("int_le", f"X_INTRODUCED_{k}_", "X_INTRODUCED_2_") for k in (0, 1))
    with pytest.warns(
        RuntimeWarning, match=r"'s\[1\]' is unbounded: it has no lower bound, so the objective"
    ):
        assert solve(text + "solve minimize X_INTRODUCED_2_;").status == Status.SATISFIED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            INTRODUCED + f'constraint fzn_disjunctive(s, [1, {2**62}]) :: mzn_constraint_name("oven");',
            r'fzn_disjunctive "oven" on s\[1\], s\[2\] has a number',
        ),
        (
            "var set of int: X_INTRODUCED_0_;"
            "array [1..1] of var set of int: team :: output_array([3..3]) = [X_INTRODUCED_0_];",
            r"'team\[3\]' needs a set of more than",
        ),
        (
            "var float: X_INTRODUCED_0_;\narray [1..1] of var float: cost = [X_INTRODUCED_0_];",
            "'cost' is a float variable",
        ),
    ],
)
def test_errors_use_the_models_names(text, message):
    with pytest.raises(InputError, match=message):
        solve(text + "solve satisfy;")
