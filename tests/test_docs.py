"""Runs the examples in the README and docs/.

Blocks marked `sh` and `python` run in order, page by page, and an `output` block must end what the one
before it printed. A `bash` block installs or measures something, and is not run.
"""

import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

import pytest
from support.running import MINIZINC, PYFZN, ROOT, run

import fzn_solver

pytestmark = pytest.mark.external
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WALK_THROUGH = ROOT / "docs/adding-a-propagator.md"
ARCHITECTURE = ROOT / "docs/architecture.md"
BUILD_ONE = """import setup, setuptools
setup.extensions[:] = [m for m in setup.extensions if m.name.endswith((".increasing", ".table"))]
setuptools.setup(packages=[], ext_modules=setup.compiled(), script_args=["build_ext", "--inplace"])"""


def blocks_of(page):
    return re.findall(r"^```(\w+) ?(.*)\n((?s:.*?))^```$", page.read_text(), re.M)


def run_examples(page, folder, **variables):
    programs = [sysconfig.get_path("scripts"), str(Path(shutil.which(MINIZINC)).parent), os.defpath]
    environment = {"HOME": str(folder), "PATH": os.pathsep.join(programs), **variables}
    run([*PYFZN, "register"], env=environment, check=True)
    printed = None
    for language, file, text in blocks_of(page):
        if language in ("sh", "python") and not file:
            result = run(
                ["sh", "-ec", text] if language == "sh" else [sys.executable, "-c", text],
                cwd=folder,
                env=environment,
            )
            assert (result.returncode, result.stderr) == (0, ""), text
            printed = result.stdout
        elif language == "output":
            assert printed.endswith(text)
    assert printed is not None


@pytest.mark.parametrize(
    "page",
    [
        page
        for page in PAGES
        if page not in (WALK_THROUGH, ARCHITECTURE)
        and {"sh", "python"} & {row[0] for row in blocks_of(page) if not row[1]}
    ],
    ids=lambda page: page.stem,
)
def test_examples(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    run_examples(page, tmp_path)


def test_the_cpmpy_example(tmp_path, minizinc_version):
    """CPMpy refuses an older MiniZinc, though this model needs nothing of a newer one."""
    (example,) = (text for _, file, text in blocks_of(ROOT / "docs/python.md") if file)
    leave = f"import cpmpy.solvers\ncpmpy.solvers.CPM_minizinc.required_version = {minizinc_version}\n"
    (tmp_path / "page.md").write_text(f"```python\n{leave}{example}```\n")
    run_examples(tmp_path / "page.md", tmp_path)


def copy_with_changes(page, tmp_path):
    """A block that names a file is its text, or a diff of it."""
    for name in ("fzn_solver", "mzn_lib", "tests", "examples"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    for language, file, text in (block for block in blocks_of(page) if block[1]):
        path = tmp_path / file
        if language == "diff":
            before, after = (re.sub(rf"(?m)^[{sign}].*\n|^.", "", text) for sign in "+-")
            assert path.read_text().count(before) == 1
            text = path.read_text().replace(before, after)
        path.write_text(text)


def test_the_architecture_page_adds_a_subsolver(tmp_path):
    copy_with_changes(ARCHITECTURE, tmp_path)
    run_examples(ARCHITECTURE, tmp_path, PYTHONPATH=str(tmp_path))


def test_the_walk_through_adds_a_propagator(tmp_path):
    copy_with_changes(WALK_THROUGH, tmp_path)
    build = run([sys.executable, "-c", BUILD_ONE], cwd=tmp_path)
    assert build.returncode == 0, build.stderr
    run_examples(WALK_THROUGH, tmp_path, PYTHONPATH=str(tmp_path))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        text = (page.parent / target if target else page).read_text()
        headings = [
            re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in re.findall(r"(?m)^#+ (.*)", text)
        ]
        assert not anchor or anchor in headings


def test_every_flag_and_public_name_is_in_the_manual():
    flags = set(re.findall(r"(?m)^  (--?[a-z][\w-]*)", run([*PYFZN, "--help"]).stdout))
    assert len(flags) > 10
    assert {flag for flag in flags if f"`{flag}" not in (ROOT / "docs/usage.md").read_text()} == set()
    assert {
        name for name in fzn_solver.__all__ if f"`{name}" not in (ROOT / "docs/python.md").read_text()
    } == set()
