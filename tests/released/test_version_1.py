"""What commit 82f3d5d released. The files in version_1/ were written with it, and must never change."""

import inspect
import json
import re
from pathlib import Path

import pytest
from support.running import MINIZINC, PYFZN, run
from support.solving import solutions

import fzn_solver
from fzn_solver.minizinc.configuration import UNREGISTERED_ID

STORED = Path(__file__).parent / "version_1"
MODELS = sorted(STORED.glob("*.fzn"))
MODEL = "var 1..3: x :: output_var; constraint fzn_disjunctive([x, 1], [1, 1]); solve maximize x;"
SOLVING = "(model, *, time_limit=None, free_search=False, processes=1, random_seed=0)"
PREDICATES = """fzn_all_different_int pyfzn_inverse pyfzn_circuit pyfzn_subcircuit fzn_disjunctive
    pyfzn_disjunctive_opt fzn_disjunctive_strict pyfzn_disjunctive_strict_opt fzn_cumulative
    pyfzn_cumulative_opt fzn_cumulatives pyfzn_cumulatives_opt pyfzn_alternative pyfzn_span pyfzn_table
    pyfzn_regular pyfzn_mdd fzn_diffn fzn_diffn_nonstrict pyfzn_diffn_k pyfzn_geost pyfzn_disjoint_tasks
    pyfzn_disjunctive_or_same_start pyfzn_disjunctive_or_same_end pyfzn_coloured_cumulative
    pyfzn_constructive_or"""


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_stored_flatzinc_keeps_its_solutions(path):
    text = path.read_text()
    assert len(solutions(text)) == int(re.match(r"% (\d+) solutions", text)[1])


def test_every_predicate_is_stored():
    called = {name for path in MODELS for name in re.findall(r"constraint (\w*fzn_\w+)", path.read_text())}
    assert called == set(PREDICATES.split())


@pytest.mark.parametrize(
    "flags",
    [
        "-a -i -f -s -v -n 0 -p 2 -r -7 -t 60000",
        "--all-solutions --intermediate --free-search --statistics --verbose --check-explanations",
        "--num-solutions 0 --parallel 1 --random-seed 7 --time-limit 0",
    ],
)
def test_flags(pyfzn, flags):
    result = pyfzn(MODEL, *flags.split())
    assert (result.returncode, "x = 3;" in result.stdout, "==========" in result.stdout) == (0, True, True)


def test_flags_that_do_not_search(pyfzn):
    assert pyfzn(MODEL, "--propagate-only").stdout == "x = 2..3;\n"
    assert pyfzn(MODEL, "--version").stdout == f"pyfzn {fzn_solver.__version__}\n"
    assert "--gantt FILE" in pyfzn(MODEL, "-h").stdout


@pytest.mark.parametrize(
    ("command", "flags"),
    [("register", "--dir --minizinc"), ("unregister", "--dir"), ("doctor", "--minizinc"), ("portable", "-h")],
)
def test_commands(command, flags):
    assert set(flags.split()) <= set(re.findall(r"-[-\w]+", run([*PYFZN, command, "--help"]).stdout))


@pytest.mark.parametrize(
    ("name", "released"), [("solve", SOLVING), ("solutions", SOLVING), ("solver", "(driver=None)")]
)
def test_functions(name, released):
    signature = inspect.signature(getattr(fzn_solver, name))
    parameters = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    kept = [p for p in parameters if p.name in released or p.default is p.empty]
    assert str(inspect.Signature(kept)) == released


def test_classes():
    statuses = ["UNKNOWN", "SATISFIED", "OPTIMAL_SOLUTION", "ALL_SOLUTIONS", "UNSATISFIABLE"]
    assert [fzn_solver.Status(value).name for value in range(1, 6)] == statuses
    for name in ("InputError", "SetupError", "InternalError"):
        assert issubclass(getattr(fzn_solver, name), fzn_solver.PyfznError)
    with fzn_solver.solutions(MODEL) as found:
        assert isinstance(found, fzn_solver.Solutions)
        assert list(found)[-1].values == {"x": 3}
        found.close()
    assert found.result == fzn_solver.Result(fzn_solver.Status.OPTIMAL_SOLUTION, {"x": 3}, 3, 3)
    assert (found.result.objective, found.result.bound, found.result.statistics["objective"]) == (3, 3, 3)
    assert list(inspect.signature(found.result.gantt).parameters)[:1] == ["path"]
    interrupted = fzn_solver.Interrupted(found.result)
    assert (isinstance(interrupted, KeyboardInterrupt), interrupted.result) == (True, found.result)


@pytest.mark.external
def test_a_stored_registration_still_runs(configuration, tmp_path):
    current, stored = (json.loads(path.read_text()) for path in (configuration, STORED / "pyfzn.msc"))
    stored |= {"id": UNREGISTERED_ID, "executable": current["executable"], "mznlib": current["mznlib"]}
    (tmp_path / "old.msc").write_text(json.dumps(stored))
    (tmp_path / "model.mzn").write_text(
        'include "globals.mzn"; array [1..2] of var 0..2: s; constraint disjunctive(s, [2, 3]);'
    )
    command = [MINIZINC, "--solver", "./old.msc", "-f", "--gantt", "old.svg", "model.mzn"]
    assert run(command, cwd=tmp_path).stdout.startswith("s = [0, 2];")
    assert (tmp_path / "old.svg").exists()
