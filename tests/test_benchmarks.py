import json
import shutil
import sys
from math import log

import pytest
from support.running import ROOT, run

from benchmarks import ablation, challenge
from benchmarks.compare import Row
from benchmarks.solvers import Result

pytestmark = pytest.mark.external


def benchmark(*arguments):
    return run([sys.executable, "-m", "benchmarks", *arguments], cwd=ROOT)


def test_every_generated_model_compiles_and_agrees_with_its_other_wording():
    result = benchmark("--count", "1", "--seconds", "2", "--peers", "pyfzn-reworded", "pyfzn-portable")
    assert result.returncode == 0, result.stderr
    assert "[10/10]" in result.stderr


def test_comparing_a_folder_of_models(tmp_path):
    (tmp_path / "plain.mzn").write_text("var 1..5: x; solve maximize x;")
    (tmp_path / "float.mzn").write_text("var 1.0..5.0: x; solve maximize x;")
    result = run([sys.executable, "-m", "benchmarks.compare", tmp_path, "--peers"], cwd=ROOT)
    assert result.returncode == 0, result.stderr
    assert (result.stdout.count("pyfzn done"), "float.mzn" in result.stdout) == (1, False)


def outcome(objective, is_proved=False, seconds=1):
    return Result(objective, objective is not None, is_proved, seconds, None, None, 0, None)


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        (outcome(5), outcome(6), (1, 0)),
        (outcome(5), outcome(5, True), (0, 1)),
        (outcome(5, True, 1), outcome(5, True, 3), (0.75, 0.25)),
        (outcome(5), outcome(5), (0.5, 0.5)),
        (outcome(None), outcome(9), (0, 1)),
        (outcome(None), outcome(None), (0, 0)),
    ],
)
def test_challenge_points(ours, theirs, expected):
    row = Row([], 1, {"pyfzn": ours, "peer": theirs, "worse": outcome(None)})
    assert challenge.points(row, "peer") == expected
    assert challenge.share([row], ["worse", "peer"]) == expected[0]


def test_generated_instances():
    result = benchmark("--count", "1", "--seconds", "100", "--families", "openshop", "jobshop", "--peers")
    assert result.returncode == 0, result.stderr
    assert "| proof | all | pyfzn | 2/2 |" in result.stdout
    assert "[2/2]" in result.stderr


def write_open_shop(folder, group, bounds):
    """Its optimum is 7."""
    (folder / "openshop").mkdir()
    shutil.copy(ROOT / "benchmarks/models/openshop.mzn", folder / "openshop/model.mzn")
    (folder / "openshop/tiny.json").write_text(
        json.dumps({"jobs": 2, "machines": 2, "duration": [[1, 2], [3, 4]]})
    )
    (folder / "instances.csv").write_text(
        f"set,family,instance,lower_bound,best_known\n{group},openshop,tiny,{bounds}\n"
    )


@pytest.mark.parametrize(("bounds", "is_wrong"), [("7,7", False), (",", False), ("8,9", True), ("5,6", True)])
def test_an_answer_against_the_published_bounds_fails_the_run(tmp_path, bounds, is_wrong):
    write_open_shop(tmp_path, "proof", bounds)
    result = benchmark(tmp_path, "--peers")
    assert (result.returncode, "WRONG" in result.stderr) == (is_wrong, is_wrong)


def test_the_ablation_drops_each_subsolver_that_took_part(tmp_path):
    write_open_shop(tmp_path, "proof", "7,7")
    result = run([sys.executable, "-m", "benchmarks.ablation", tmp_path, "--seeds", "1"], cwd=ROOT)
    assert result.returncode == 0, result.stderr
    assert "| drop=list_scheduling | 1 | +0.00 ± 0.00 |" in result.stdout


def test_the_loss_of_a_variant():
    row = {"": [outcome(100, True, 1), outcome(110)], "other": [outcome(100, True, 4), outcome(None)]}
    expected = [(0, 0, pytest.approx(log(4))), (pytest.approx(0.9), 0, None)]
    assert list(ablation.losses(row, "other", 1, 5)) == expected


def test_the_gap_of_each_number_of_workers(tmp_path):
    write_open_shop(tmp_path, "quality", "5,5")
    result = run([sys.executable, "-m", "benchmarks.parallel", tmp_path, "--seeds", "1"], cwd=ROOT)
    assert "| quality | 1 | 2 | 40.00% | 40.00% | 1.00 |" in result.stdout
    assert (result.returncode, "WRONG" in result.stderr) == (1, True)
