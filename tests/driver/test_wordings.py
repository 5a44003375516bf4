"""Through MiniZinc, every wording of the benchmarks has the optimum and the chart of the global form."""

import json
import sys
from random import Random

import pytest
from support.running import ROOT, svg_texts

from fzn_solver import solve
from fzn_solver.flatzinc.names import names_in
from fzn_solver.report.chart.labels import Labels
from fzn_solver.report.chart.layout import Layout
from fzn_solver.report.chart.roster import drawn_resources

sys.path.append(str(ROOT))
from benchmarks import instances
from benchmarks.wordings import WORDINGS

pytestmark = pytest.mark.external
DATA = {
    "jobshop": instances.job_shop(Random(1), 4, 3)
    | {"duration": [[2, 3, 4], [3, 5, 2], [4, 2, 2], [5, 3, 3]]},
    "fjsp": instances.flexible_job_shop(Random(1), 4, 3, 3),
    "rcpsp": instances.project(Random(2), 8, 2) | {"capacity": [11, 12]},
}


def summary(text):
    """The optimum, what can be on each resource, and the chart's panels."""
    result = solve(text, free_search=True)
    snapshot = result._drawing.snapshot()
    names = names_in(snapshot.model)
    resources = [
        (
            resource.capacity,
            sorted((names.of(u.task.start), u.interval().length, u.demand) for u in resource.uses),
        )
        for resource in drawn_resources(snapshot.schedule)
    ]
    panels = Layout(Labels(snapshot.model, snapshot.schedule, names), snapshot).chart().panels
    return result.objective, sorted(resources), [(len(panel.lanes), len(panel.bars)) for panel in panels]


@pytest.mark.parametrize(("family", "name"), [(f, n) for f in WORDINGS for n in WORDINGS[f] if n != "global"])
def test_a_wording_is_the_global_form(minizinc, minizinc_version, tmp_path, family, name):
    if name == "flags-optional" and minizinc_version < (2, 7):
        pytest.skip("this MiniZinc leaves `if x then s else <> endif` optional where it later finds x true")
    (tmp_path / "data.json").write_text(json.dumps(DATA[family]))
    flags = [tmp_path / "data.json", "-c", "--output-fzn-to-stdout", "--no-output-ozn"]
    ours, theirs = (summary(minizinc(WORDINGS[family][key], *flags)) for key in (name, "global"))
    if name == "beside-a-span":  # which has a panel more
        ours = *ours[:2], ours[2][:1]
    assert ours == theirs


def test_a_choice_of_machines_is_drawn_under_their_names(minizinc, tmp_path):
    model = """enum Press = {Old, New}; array [1..4] of int: len = [3, 4, 2, 5];
        array [1..4] of var 0..14: start; array [1..4] of var Press: press;
        constraint forall (i, j in 1..4 where i < j) (
            press[i] = press[j] -> start[i] + len[i] <= start[j] \\/ start[j] + len[j] <= start[i]);
        solve minimize max (i in 1..4) (start[i] + len[i]);"""
    minizinc(model, "--gantt", tmp_path / "chart.svg")
    assert {"Old", "New", "objective = 7, optimal"} <= set(svg_texts(tmp_path / "chart.svg"))
