import os
import sys
import zipfile

import pytest
from support.running import MINIZINC, ROOT, run

pytestmark = pytest.mark.external


@pytest.fixture
def wheel(tmp_path):
    if named := os.environ.get("PYFZN_TEST_WHEEL"):
        return named
    hasty = tmp_path / "c++"  # the optimiser would take most of the time
    hasty.write_text('#!/bin/sh\nexec c++ "$@" -O0\n')
    hasty.chmod(0o755)
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    run(build, env={**os.environ, "CC": str(hasty), "CXX": str(hasty)}, check=True)
    (built,) = tmp_path.glob("*.whl")
    return built


def test_a_wheel_built_from_the_sdist_works_outside_the_checkout(wheel, tmp_path):
    shipped = set(zipfile.ZipFile(wheel).namelist())
    assert {f"fzn_solver/{path.relative_to(ROOT)}" for path in (ROOT / "mzn_lib").rglob("*.mzn")} <= shipped
    assert {"fzn_solver/flatzinc/grammar.lark", "fzn_solver/py.typed"} <= shipped

    run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "env"], check=True)
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env/bin/python"]
    run([*pip, "install", "--no-deps", "--no-index", wheel], check=True)
    environment = {**os.environ, "HOME": str(tmp_path)}
    run([tmp_path / "env/bin/pyfzn", "register"], env=environment, check=True)
    assert str(ROOT / "mzn_lib") not in (tmp_path / ".minizinc/solvers/pyfzn.msc").read_text()
    result = run(
        [MINIZINC, "--solver", "pyfzn", ROOT / "examples/job_shop.mzn"], env=environment, cwd=tmp_path
    )
    assert result.stdout.endswith("makespan = 135\n----------\n==========\n")
    assert run([tmp_path / "env/bin/pyfzn", "doctor"], env=environment).stdout.endswith("pyfzn is ready.\n")


@pytest.mark.parametrize(
    ("call", "fails"), [("  __pyx_r = __pyx_pf_run(self);", False), ("  return run(self);", True)]
)
def test_the_build_fails_if_the_generated_code_has_no_call_to_guard(tmp_path, call, fails):
    (source := tmp_path / "cdcl.cpp").write_text(call + "\n")
    guard = f"setup._raise_memory_errors(setup.Extension('fzn_solver.search.cdcl', [{str(source)!r}]))"
    result = run([sys.executable, "-c", f"import setup; {guard}"], cwd=ROOT)
    assert (result.returncode, "found no call to guard" in result.stderr) == (fails, fails)
    assert ("bad_alloc" in source.read_text()) != fails
