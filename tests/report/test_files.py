"""--gantt and `Result.gantt`, as far as the file."""

import sys
from xml.etree import ElementTree

import pytest
from support.running import PYFZN, run, svg_texts
from support.shops import Shop
from support.tasks import call

from fzn_solver import InputError, SetupError, solve

pytestmark = pytest.mark.external
SHOP = Shop(1, 3, 3, [1, 1, 3], 2, shortest=1).text("optional")


@pytest.mark.parametrize("flags", [[], ["-t", "60000"], ["-p", "2"]])
def test_a_chart_changes_no_output(pyfzn, tmp_path, flags):
    result = pyfzn(SHOP, "--gantt", "chart.SVG", *flags)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout == pyfzn(SHOP).stdout or "-p" in flags
    assert f"makespan = {solve(SHOP).objective}, optimal" in svg_texts(tmp_path / "chart.SVG")


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("nowhere/chart.svg", "cannot write the chart nowhere/chart.svg: No such file"),
        ("folder.html", "cannot write the chart folder.html: Is a directory"),
        ("chart.png", "must end in .svg or .html"),
    ],
)
def test_a_bad_path_is_reported_before_the_model_is_read(pyfzn, tmp_path, path, message):
    (tmp_path / "folder.html").mkdir()
    result = pyfzn("not FlatZinc", "--gantt", path)
    assert (result.returncode, result.stdout, message in result.stderr) == (1, "", True)


@pytest.mark.parametrize(
    ("model", "ending", "warning"),
    [
        ("var 1..1: x :: output_var; solve satisfy;", "----------\n", "no scheduling constraint"),
        (call("fzn_disjunctive", [0, 1], [2, 2]) + "solve satisfy;", "UNSATISFIABLE=====\n", "no solution"),
    ],
)
def test_with_nothing_to_draw_no_file_is_touched(pyfzn, tmp_path, model, ending, warning):
    (tmp_path / "old.html").write_text("kept")
    for name in ("old.html", "new.html"):
        result = pyfzn(model, "--gantt", name)
        assert (result.returncode, result.stdout.endswith(ending), warning in result.stderr) == (
            0,
            True,
            True,
        )
    assert [path.read_text() for path in tmp_path.glob("*.html")] == ["kept"]
    with pytest.raises(InputError, match=warning):
        solve(model).gantt(tmp_path / "new.html")
    assert solve(model)._repr_svg_() is None


def test_a_full_disk_loses_no_solution(pyfzn, tmp_path):
    (tmp_path / "chart.html").symlink_to("/dev/full")
    result = pyfzn(SHOP, "--gantt", "chart.html")
    assert (result.returncode, result.stdout.endswith("==========\n")) == (0, True)
    assert "warning: cannot write the chart chart.html: No space left" in result.stderr


@pytest.mark.parametrize(
    "constraint",
    [
        call("fzn_disjunctive", [2**59], [1]),
        call("fzn_disjunctive", [0, 0], [0, 0]),
        call("fzn_cumulative", [-(2**59), 5], [2**57, 0], [2**57, 1], 2**63 - 2),
        call("fzn_diffn", [0, 3], [0, 0], [-1, 0], [0, -2]),
        call("pyfzn_alternative", False, 0, 0, [False], [0], [1]),
        call("pyfzn_cumulative_opt", [False], [0], [1], [1], 2) * 30,
        'constraint fzn_disjunctive([0], [1]) :: mzn_constraint_name("\x01 $\\\\frac$ ]]> <a>");',
    ],
    ids=range(7),
)
@pytest.mark.filterwarnings("error")
def test_odd_schedules_are_drawn(tmp_path, constraint):
    result = solve(constraint + "solve satisfy;")
    result.gantt(tmp_path / "chart.html")
    assert "<h1>A solution" in (tmp_path / "chart.html").read_text()
    assert ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg")


def test_a_missing_library_is_named(monkeypatch, tmp_path):
    monkeypatch.delitem(sys.modules, "fzn_solver.report.chart.svg", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(SetupError, match="pip install matplotlib"):
        solve(SHOP).gantt(tmp_path / "chart.svg")
    with pytest.warns(RuntimeWarning, match="pip install matplotlib"):
        assert solve(SHOP)._repr_svg_() is None


def draw_after(script, folder):
    (folder / "model.fzn").write_text(SHOP)
    return run(
        ["sh", "-c", f'{script}; exec "$@"', "sh", *PYFZN, "--gantt", "chart.svg", "model.fzn"], cwd=folder
    )


def test_a_failed_write_leaves_the_old_chart(tmp_path):
    (tmp_path / "chart.svg").write_text("kept")
    result = draw_after("ulimit -f 2", tmp_path)
    assert (result.returncode, "cannot write the chart" in result.stderr) == (0, True)
    assert (tmp_path / "chart.svg").read_text() == "kept"
    assert {path.name for path in tmp_path.iterdir()} == {"chart.svg", "model.fzn"}


def test_a_new_chart_keeps_the_link_and_the_permissions_of_the_old(tmp_path):
    (tmp_path / "real.svg").touch(0o600)
    (tmp_path / "chart.svg").symlink_to("real.svg")
    solve(SHOP).gantt(tmp_path / "chart.svg")
    assert ("Machines" in svg_texts(tmp_path / "real.svg"), (tmp_path / "chart.svg").is_symlink()) == (
        True,
        True,
    )
    assert (tmp_path / "real.svg").stat().st_mode & 0o777 == 0o600


def test_matplotlib_needs_no_home_and_no_backend(tmp_path):
    (tmp_path / "scratch").mkdir()
    settings = "HOME=/dev/null/home MPLBACKEND=Qt4Agg TMPDIR=$PWD/scratch"
    result = draw_after(f"unset MPLCONFIGDIR XDG_CONFIG_HOME XDG_CACHE_HOME; export {settings}", tmp_path)
    assert (result.returncode, "Machines" in svg_texts(tmp_path / "chart.svg")) == (0, True)
    assert list((tmp_path / "scratch").iterdir()) == []
