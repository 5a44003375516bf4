import os

import pytest
from hypothesis import settings
from support.running import MINIZINC, PYFZN, run

from fzn_solver.engine import store
from fzn_solver.minizinc.binary import find_minizinc
from fzn_solver.minizinc.configuration import UNREGISTERED_ID, write_configuration

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_sessionstart():
    if os.environ.get("PYFZN_CHECKED") == "1":
        with open(store.__file__, "rb") as library:
            assert b"__ubsan_handle" in library.read(), f"{store.__file__} is not the checked build"


@pytest.fixture
def pyfzn(tmp_path):
    """Runs the command on FlatZinc, given as text or bytes."""

    def solve(model, *flags):
        path = tmp_path / "model.fzn"
        path.write_bytes(model.encode() if isinstance(model, str) else model)
        return run([*PYFZN, *flags, path.name], cwd=tmp_path)

    return solve


@pytest.fixture(scope="session")
def configuration(tmp_path_factory, minizinc_version):
    return write_configuration(tmp_path_factory.mktemp("solvers"), minizinc_version, UNREGISTERED_ID)


@pytest.fixture(scope="session")
def minizinc_version():
    return find_minizinc(MINIZINC).version


@pytest.fixture
def minizinc(configuration, tmp_path):
    """Runs MiniZinc with pyfzn on a model's text, and gives its standard output."""

    def solve(model, *flags):
        path = tmp_path / "model.mzn"
        path.write_text(model)
        result = run([MINIZINC, "--solver", configuration, *flags, path])
        assert result.returncode == 0, f"{result.stderr}\n{model}"
        return result.stdout

    return solve


@pytest.fixture
def flatten(minizinc):
    return lambda model: minizinc(model, "-c", "--output-fzn-to-stdout", "--no-output-ozn")
