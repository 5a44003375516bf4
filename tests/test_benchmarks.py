import json
import shutil
import sys

import pytest
from support.running import ROOT, run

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


def test_generated_instances():
    result = benchmark("--count", "1", "--seconds", "100", "--families", "openshop", "jobshop", "--peers")
    assert result.returncode == 0, result.stderr
    assert "| proof | all | pyfzn | 2/2 |" in result.stdout
    assert "[2/2]" in result.stderr


@pytest.mark.parametrize(("bounds", "is_wrong"), [("7,7", False), (",", False), ("8,9", True), ("5,6", True)])
def test_an_answer_against_the_published_bounds_fails_the_run(tmp_path, bounds, is_wrong):
    (tmp_path / "openshop").mkdir()
    shutil.copy(ROOT / "benchmarks/models/openshop.mzn", tmp_path / "openshop/model.mzn")
    (tmp_path / "openshop/tiny.json").write_text(
        json.dumps({"jobs": 2, "machines": 2, "duration": [[1, 2], [3, 4]]})
    )
    (tmp_path / "instances.csv").write_text(
        f"set,family,instance,lower_bound,best_known\nproof,openshop,tiny,{bounds}\n"
    )
    result = benchmark(tmp_path, "--peers")
    assert (result.returncode, "WRONG" in result.stderr) == (is_wrong, is_wrong)
