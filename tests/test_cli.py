import signal
import subprocess

import pytest
from support.running import PYFZN, interrupted, pigeons, run, statistics

SMALL = "var 1..3: x :: output_var;\n"
ENDLESS = pigeons(30) + "solve minimize top;"


def blocks(*values):
    return "".join(f"x = {value};\n----------\n" for value in values)


@pytest.mark.parametrize(
    ("goal", "flags", "expected"),
    [
        ("satisfy", [], blocks(1)),
        ("satisfy", ["-i"], blocks(1)),
        ("satisfy", ["-a"], blocks(1, 2, 3) + "==========\n"),
        ("satisfy", ["-n", "2"], blocks(1, 2)),
        ("satisfy", ["-a", "-n", "2"], blocks(1, 2)),
        ("satisfy", ["-n", "0"], blocks(1, 2, 3) + "==========\n"),
        ("maximize x", [], blocks(3) + "==========\n"),
        ("maximize x", ["-n", "2"], blocks(1, 2)),
        ("minimize 7", ["-r", str(2**64 - 1), "--check-explanations"], blocks(1) + "==========\n"),
    ],
)
def test_flags(pyfzn, goal, flags, expected):
    result = pyfzn(f"{SMALL} solve :: int_search([x], input_order, indomain_min, complete) {goal};", *flags)
    assert (result.returncode, result.stdout, result.stderr) == (0, expected, "")


@pytest.mark.parametrize("flag", ["-a", "-i"])
def test_improving_solutions_are_streamed(pyfzn, flag):
    output = pyfzn(
        f"{SMALL} solve :: int_search([x], input_order, indomain_min, complete) maximize x;", flag
    ).stdout
    assert output.startswith(blocks(1))
    assert output.endswith(blocks(3) + "==========\n")


def test_output_forms(pyfzn):
    text = """var bool: b :: output_var = true; var 2..2: y;
        array [1..2] of var int: a :: output_array([0..0, 3..4]) = [y, -1];
        array [1..0] of var bool: none :: output_array([1..0]) = []; solve satisfy;"""
    assert (
        pyfzn(text).stdout
        == "b = true;\na = array2d(0..0, 3..4, [2, -1]);\nnone = array1d(1..0, []);\n----------\n"
    )


def test_degenerate_models(pyfzn):
    assert pyfzn("solve satisfy;", "-a").stdout == "----------\n==========\n"
    assert pyfzn("constraint bool_eq(false, true); solve satisfy;").stdout == "=====UNSATISFIABLE=====\n"
    assert pyfzn("var 3..2: x; solve minimize x;").stdout == "=====UNSATISFIABLE=====\n"
    assert pyfzn("var 4..4: x :: output_var; solve maximize x;", "-a").stdout == blocks(4) + "==========\n"


def test_an_unbounded_objective_gives_a_solution_and_no_proof(pyfzn):
    result = pyfzn("var int: x :: output_var; solve maximize x;", "-s")
    assert (result.returncode, "----------" in result.stdout, "=====" in result.stdout) == (0, True, False)
    assert "objectiveBound" not in result.stdout
    assert "warning: model.fzn:1:10: 'x' is unbounded" in result.stderr


def test_statistics_and_log(pyfzn):
    result = pyfzn(pigeons(5) + "solve minimize top;", "-s", "-v")
    found = statistics(result.stdout)
    assert found["objective"] == found["objectiveBound"] == 5
    assert found["failures"] > 0
    assert {
        "nodes",
        "restarts",
        "propagations",
        "peakDepth",
        "nogoods",
        "peakMem",
        "initTime",
        "solveTime",
    } <= set(found)
    assert result.stdout.endswith("%%%mzn-stat-end\n")
    assert "objective 5" in result.stderr


def test_the_time_limit_keeps_the_best_solution(pyfzn):
    result = pyfzn(ENDLESS, "-t", "2000")
    assert result.returncode == 0
    assert result.stdout.endswith("----------\n")
    assert result.stdout.count("top = ") == 1


@pytest.mark.parametrize("limit", ["1", "500"])
def test_the_time_limit_with_no_solution(pyfzn, limit):
    result = pyfzn(pigeons(30) + "constraint int_le(top, 29); solve satisfy;", "-t", limit)
    assert (result.returncode, result.stdout) == (0, "=====UNKNOWN=====\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_best_solution(tmp_path, number):
    (tmp_path / "model.fzn").write_text(ENDLESS)
    code, output = interrupted([*PYFZN, "-v", tmp_path / "model.fzn"], number, "objective 30,")
    assert code == 0
    assert output.endswith("top = 30;\n----------\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_loading(number):
    with subprocess.Popen([*PYFZN, "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"% more than a pipe holds, so the reading has begun\n" * 100_000)
        process.send_signal(number)
        assert (process.communicate(timeout=60)[0], process.returncode) == (b"=====UNKNOWN=====\n", 0)


def test_errors_are_one_line_with_no_traceback(pyfzn):
    result = pyfzn("var 1..3: x;\nconstraint int_le(x, y);")
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr == "pyfzn: error: model.fzn:2:22: 'y' is not declared\n"
    assert "missing.fzn: cannot read the file: No such file" in run([*PYFZN, "missing.fzn"]).stderr
    assert "'soon' is not a whole number" in pyfzn("solve satisfy;", "-t", "soon").stderr


def test_a_plain_run_imports_nothing_heavy(tmp_path):
    (tmp_path / "model.fzn").write_text(SMALL + "solve satisfy;")
    imports = run([PYFZN[0], "-X", "importtime", *PYFZN[1:], tmp_path / "model.fzn"]).stderr
    names = {line.split("|")[-1].strip() for line in imports.splitlines()}
    assert "fzn_solver.run" in names
    assert not names & {"lark", "minizinc", "dataclasses", "json"}
