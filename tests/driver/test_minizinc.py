"""Through the real MiniZinc binary, and through its Python package."""

import json
import os
import re
import shutil
import signal
from pathlib import Path

import pytest
from support.running import MINIZINC, PYFZN, ROOT, interrupted, run, statistics

pytestmark = pytest.mark.external
JOB_SHOP = (ROOT / "examples" / "job_shop.mzn").read_text()
ENDLESS = """array [1..30] of var 1..60: p; var 1..60: top; array [1..40000] of var 100000..100001: ballast;
    constraint forall (j, k in 1..30 where j < k) (p[j] != p[k]) /\\ forall (k in 1..30) (p[k] <= top);
    solve minimize top;"""


def predicates(flatzinc):
    return set(re.findall(r"^constraint (\w+)", flatzinc, re.M))


def test_register_works_with_no_virtualenv_and_unregister_undoes_it(tmp_path):
    home = tmp_path / "a hôme"
    environment = {"HOME": str(home), "PATH": os.defpath}
    command = [shutil.which(MINIZINC), "--solver", "pyfzn", "-f", ROOT / "examples" / "job_shop.mzn"]
    assert str(home) in run([*PYFZN, "register", "--minizinc", command[0]], env=environment).stdout
    assert run(command, env=environment, cwd=tmp_path).stdout.endswith(
        "makespan = 135\n----------\n==========\n"
    )
    assert run([*PYFZN, "unregister"], env=environment).stdout.startswith("Removed")
    assert not list((home / ".minizinc" / "solvers").iterdir())
    assert run(command, env=environment).returncode != 0
    assert "not registered" in run([*PYFZN, "unregister"], env=environment).stdout


def test_registering_in_an_impossible_place(tmp_path):
    (tmp_path / "file").touch()
    result = run([*PYFZN, "register", "--dir", tmp_path / "file" / "below"])
    assert result.returncode == 1
    assert result.stderr.startswith("pyfzn: error: cannot write")


@pytest.mark.parametrize(
    ("version", "added"),
    [("2.7.6", {"cumulatives", "cumulatives_opt"}), ("2.8.0", {"cumulatives_opt"}), ("2.10.0", set())],
)
def test_an_older_minizinc_gets_the_predicates_that_it_lacks(tmp_path, version, added):
    mock = tmp_path / "mock"
    mock.write_text(f"#!/bin/sh\necho 'MiniZinc to FlatZinc converter, version {version}'")
    mock.chmod(0o755)
    run([*PYFZN, "register", "--dir", tmp_path, "--minizinc", mock], check=True)
    library = Path(json.loads((tmp_path / "pyfzn.msc").read_text())["mznlib"])
    assert {file.stem for file in library.glob("cumulatives*")} == added
    assert (library / "fzn_cumulatives.mzn").exists()


def test_globals_stay_native(flatten):
    model = """include "globals.mzn";
        array [1..4] of var 0..9: s; array [1..4] of var 0..3: d; var 2..5: c; var int: low; var int: high;
        constraint disjunctive(s, d) /\\ disjunctive_strict(s, d) /\\ cumulative(s, d, [1, 2, 1, 2], c);
        constraint low = min(s) /\\ high = max(s);"""
    native = {
        "fzn_disjunctive",
        "fzn_disjunctive_strict",
        "fzn_cumulative",
        "array_int_minimum",
        "array_int_maximum",
    }
    assert predicates(flatten(model)) - {"int_eq"} == native


def test_positive_contexts_are_half_reified(flatten):
    assert "int_lin_le_imp" in predicates(
        flatten("var 0..9: x; var 0..9: y; constraint x + 3 <= y \\/ y + 2 <= x;")
    )


def test_flags_reach_the_solver(minizinc):
    output = minizinc(JOB_SHOP, "-f", "-s", "-i", "-r", "7", "--check-explanations", "--time-limit", "200000")
    assert "makespan = 135\n----------\n==========\n" in output
    assert statistics(output)["objectiveBound"] == 135
    assert minizinc("var 1..9: x;", "-n", "4").count("----------") == 4


def test_arrays_and_booleans_come_back(minizinc):
    model = (
        "array [0..1, 2..3] of var bool: a; array [1..0] of var int: e; constraint sum(a) = 1 /\\ a[1, 2];"
    )
    output = minizinc(model, "--output-mode", "json").split("----------")[0]
    assert json.loads(output)["a"] == [[False, False], [True, False]]


def test_a_large_solution_survives_the_time_limit(minizinc):
    assert re.search(r"top = \d+;", minizinc(ENDLESS, "--time-limit", "5000"))


def test_a_large_solution_survives_ctrl_c(configuration, tmp_path):
    (tmp_path / "model.mzn").write_text(ENDLESS)
    command = [MINIZINC, "--solver", configuration, "--verbose-solving", tmp_path / "model.mzn"]
    assert "top = 30;" in interrupted(command, signal.SIGINT, "objective 30,")[1]


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("flexible_job_shop", "makespan = 55"),
        ("phased_project", "cost = 38"),
        ("producers_and_consumers", "finish = 6"),
    ],
)
def test_examples(minizinc, name, optimum):
    output = minizinc((ROOT / "examples" / f"{name}.mzn").read_text(), "--check-explanations")
    assert output.endswith(f"{optimum}\n----------\n==========\n")
