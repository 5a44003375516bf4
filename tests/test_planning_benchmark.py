import re
import sys

import pytest
from support.running import ROOT, run

from benchmarks import instances, overheads, planning
from benchmarks.planning_data import GENERATORS
from benchmarks.solvers import Result

pytestmark = pytest.mark.external


def test_two_generated_models_beside_another_pyfzn(tmp_path):
    other = overheads.PYFZN
    flags = ["--generated", "tsptw", "orienteering", "--size", "5", "--beside", other, "--flat", tmp_path]
    result = run([sys.executable, "-m", "benchmarks.planning", *flags], cwd=ROOT)
    assert result.returncode == 0, result.stderr
    assert f"| instance | best known | pyfzn | gap | first, s | {other} | gap | first, s |" in result.stdout
    for name in ("tsptw", "orienteering"):
        row = rf"\| {name} \| - \| (\d+) \| 0\.0%\* \| [\d.]+ \| \1 \| 0\.0%\* \| [\d.]+ \|"
        assert re.search(row, result.stdout), result.stdout
        assert (tmp_path / f"own.{name}.5.fzn").exists()


def test_the_growth_of_the_graph_is_measured_on_two_sizes():
    result = run([sys.executable, "-m", "benchmarks.local_search", "--growth", "shifts", "4", "12"], cwd=ROOT)
    small, large = re.search(r"\| shifts \| ([\d.]+) to ([\d.]+),", result.stdout).groups()
    assert float(large) > 2 * float(small), result.stdout


def test_every_model_has_a_generator():
    assert {model.stem for model in (instances.MODELS / "planning").glob("*.mzn")} == set(GENERATORS)


def outcome(objective, is_proved=False, error=None, bound=None):
    return Result(objective, objective is not None, is_proved, 1, None, None, 0, error, bound=bound)


def case(folder, name, goal, *bounds):
    (folder / name).write_text(f"var 1..999: x;\nsolve {goal} x;\n")
    return planning.Case(name, folder / name, [], *bounds)


def test_gaps_are_capped_and_only_known_values_count(tmp_path):
    runs = {
        ("low", "minimize", 100): [110, None],
        ("high", "maximize", 100): [80, 120],
        ("far", "minimize", 100): [500, 500],
        ("new", "minimize", None): [10, 11],
    }
    cases = [case(tmp_path, *key) for key in runs]
    results = {tmp_path / key[0]: {"": list(map(outcome, values))} for key, values in runs.items()}
    assert list(planning.table(cases, results, [""]))[2:9] == [
        "| low | 100 | 110 (1 of 2) | 55.0% | - |",
        "| high | 100 | 100 | 10.0% | - |",
        "| far | 100 | 500 | 100.0% | - |",
        "| new | - | 10.5 | 5.0%* | - |",
        "| mean |  |  | 55.0% |  |",
        "| median |  |  | 55.0% |  |",
        "| worst |  |  | 100.0% |  |",
    ]


@pytest.mark.parametrize(
    ("ours", "is_wrong"),
    [
        (outcome(8, is_proved=True), False),
        (outcome(None, bound=8), False),
        (outcome(9, is_proved=True), True),
        (outcome(None, is_proved=True), True),
        (outcome(12, bound=9), True),
        (outcome(4), True),
        (outcome(8, error="crash"), True),
    ],
)
def test_faults(tmp_path, ours, is_wrong):
    found = planning.faults(case(tmp_path, "model", "minimize", 10, 5), {"": [ours], "other": [outcome(8)]})
    assert len(list(found)) == is_wrong
