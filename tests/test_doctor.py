import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support.running import MINIZINC, PYFZN, ROOT, run

import fzn_solver

pytestmark = pytest.mark.external


@pytest.fixture
def environment(tmp_path):
    return {"HOME": str(tmp_path), "PATH": f"{Path(shutil.which(MINIZINC)).parent}:{os.defpath}"}


def doctor(environment, *flags):
    result = run([*PYFZN, "doctor", *flags], env=environment)
    assert (result.returncode, result.stderr) == ("FAIL" in result.stdout, "")
    return result.stdout


def assert_mended_by_its_advice(report, environment):
    advice = report.split("FAIL")[1].split("To mend it, run: ")[1].splitlines()[0]
    subprocess.run(advice, shell=True, env=environment, check=True, capture_output=True)
    assert doctor(environment).endswith("A tiny MiniZinc model is solved\n\npyfzn is ready.\n")


def test_a_missing_registration(environment):
    report = doctor(environment)
    assert "ok    A tiny FlatZinc model is solved" in report
    assert "FAIL  pyfzn is not registered" in report
    assert_mended_by_its_advice(report, environment)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"executable": "/moved/pyfzn"}, "it runs /moved/pyfzn, which is gone"),
        ({"executable": "/bin/sh"}, "it runs another installation"),
        ({"mznlib": "/moved/mzn_lib"}, "its library is not the one for MiniZinc"),
        ({"extraFlags": []}, "another version of pyfzn wrote it"),
        ({"unknownKey": 1}, "MiniZinc cannot read"),
    ],
)
def test_a_stale_registration(environment, tmp_path, change, cause):
    run([*PYFZN, "register"], env=environment, check=True)
    path = tmp_path / ".minizinc/solvers/pyfzn.msc"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    report = doctor(environment)
    assert cause in report
    assert_mended_by_its_advice(report, environment)


def test_an_outdated_library_copy_in_another_folder(environment, tmp_path, minizinc_version):
    if minizinc_version >= (2, 9, 4):
        pytest.skip("this MiniZinc needs no copy")
    environment["MZN_SOLVER_PATH"] = str(tmp_path / "my solvers")
    run([*PYFZN, "register", "--dir", tmp_path / "my solvers"], env=environment, check=True)
    (tmp_path / "my solvers/pyfzn-library/fzn_span.mzn").write_text("")
    report = doctor(environment)
    assert "fzn_span.mzn is missing or out of date" in report
    assert_mended_by_its_advice(report, environment)


def test_two_registrations(environment, tmp_path):
    environment["MZN_SOLVER_PATH"] = str(tmp_path / "more")
    for flags in ([], ["--dir", tmp_path / "more"]):
        run([*PYFZN, "register", *flags], env=environment, check=True)
    assert "registered more than once" in doctor(environment)


def test_no_minizinc(environment):
    assert "FAIL  MiniZinc is not on the PATH" in doctor(environment | {"PATH": ""})
    assert "does not answer as MiniZinc does" in doctor(environment, "--minizinc", "/bin/true")


@pytest.mark.parametrize(("damage", "cause"), [(os.remove, "is not compiled"), (Path.touch, "does not load")])
def test_a_broken_core(environment, tmp_path, damage, cause):
    shutil.copytree(Path(fzn_solver.__file__).parent, tmp_path / "copy/fzn_solver")
    shutil.copytree(ROOT / "mzn_lib", tmp_path / "copy/mzn_lib")
    for library in (tmp_path / "copy/fzn_solver/engine").glob("analysis.*.so"):
        library.write_bytes(b"")
        damage(library)
    environment["PYTHONPATH"] = str(tmp_path / "copy")
    assert f"FAIL  fzn_solver.engine.analysis {cause}" in doctor(environment)
    (tmp_path / "model.fzn").write_text("solve satisfy;")
    result = run([*PYFZN, tmp_path / "model.fzn"], env=environment)
    assert (result.returncode, "Traceback" in result.stderr, "pyfzn doctor" in result.stderr) == (
        1,
        False,
        True,
    )


def test_a_checkout_that_has_changed_since_its_build(environment, tmp_path):
    shutil.copytree(Path(fzn_solver.__file__).parent, tmp_path / "copy/fzn_solver")
    (tmp_path / "copy/setup.py").touch()
    (tmp_path / "copy/fzn_solver/engine/store.py").touch()
    report = doctor(environment | {"PYTHONPATH": str(tmp_path / "copy")})
    assert "FAIL  fzn_solver.engine.store has changed since it was compiled" in report
