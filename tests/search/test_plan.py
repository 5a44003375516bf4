"""What runs on a model follows from the model, and the log says what each part earned."""

import re

import pytest
from support.general import random_general
from support.generating import text_of
from support.running import pigeons
from support.shops import Shop
from support.solving import model_of, search_of
from support.tasks import call

from fzn_solver import InputError, solve
from fzn_solver.options import Options
from fzn_solver.run import Run
from fzn_solver.search.features import features_of
from fzn_solver.search.plan import plan_for

SHOP = Shop(2, 20, 15, [1] * 24, shortest=1)
STARTS = [f"s{k}" for k in range(300)]
TOP = pigeons(7) + "solve minimize top;"


def plan_of(search):
    plan = plan_for(features_of(search.state), search.state.params)
    return {row.name: row.weight for rows in plan for row in rows if row.applies}


def earnings_of(text, work):
    search = search_of(text, free=True, auditor=None)
    search.problem.engine.set_poll(lambda: search.state.work() > work)
    list(search.solutions())
    return search.earnings()


def table_of(log):
    rows = re.findall(r"(?m)^% ([a-z ]+?) +([\d.]+)% +(\d+) +(\S+) +(\d+)$", log)
    return {name: tuple(map(float, figures)) for name, *figures in rows}


@pytest.mark.parametrize(
    ("text", "present", "absent"),
    [
        (SHOP.text("optional"), {"list scheduling", "tabu search"}, {"genetic search", "cores", "annealing"}),
        (Shop(1, 6, 4, [3, 4]).text("optional"), {"genetic search"}, {"tabu search", "relaxation"}),
        (random_general(1, 8), {"activity", "lns", "relaxation"}, {"list scheduling", "annealing"}),
    ],
    ids=["shop", "project", "general"],
)
def test_the_plan_suits_the_model(text, present, absent):
    names = plan_of(search_of(text, free=True, auditor=None)).keys()
    assert (present - names, absent & names) == (set(), set())


def test_a_hint_changes_where_the_search_starts_and_nothing_else():
    plain = SHOP.text("optional")
    late_first = f"solve :: warm_start({text_of(STARTS[:15])}, {[100 + 20 * k for k in range(15)]}) "
    hinted = plain.replace("solve ", late_first)
    plans = [plan_of(search_of(text, free=True, auditor=None)) for text in (plain, hinted)]
    assert plans[1].pop("warm start") and plans[0] == plans[1]
    without, with_hint = (earnings_of(text, 6_000_000) for text in (plain, hinted))
    assert with_hint["warm start"].solutions == 1
    shares = [own["tabu search"].work / sum(x.work for x in own.values()) for own in (without, with_hint)]
    assert shares[1] == pytest.approx(shares[0], abs=0.2) and shares[1] > 0.4


def test_a_later_goal_gets_the_plan_of_a_schedule():
    text = SHOP.text("optional").rpartition("solve")[0]
    text += "var int: flow;" + call("int_lin_eq", [*[1] * 20, -1], [*STARTS[14::15], "flow"], 0)
    first = model_of(text + "solve minimize flow;")
    later = model_of(text + "solve :: goal_hierarchy([min_goal(makespan), min_goal(flow)]) satisfy;")
    stages = (
        Run(first, Options(), 0, pytest.fail).stage,
        Run(later, Options(), 0, pytest.fail, first_goal=1).stage,
    )
    plans = [plan_of(stage.alone) for stage in stages]
    assert plans[0].keys() - plans[1].keys() == {"list scheduling"}
    assert plans[1]["annealing"].scale == pytest.approx(plans[0]["annealing"].scale, rel=0.05)
    assert plans[1]["annealing"].scale > 5


def test_the_general_subsolvers_join_when_the_model_rejects_the_heuristics():
    odd_starts = "".join(call("int_mod", start, 2, 1) for start in STARTS[:100:5])
    shop = Shop(5, 10, 10, [1] * 10, shortest=1)
    assert "lns" not in earnings_of(shop.text("optional"), 20_000_000)
    assert "lns" in earnings_of(shop.text("optional", odd_starts), 20_000_000)


@pytest.mark.parametrize("workers", ["1", "2"])
def test_the_log_ends_with_what_each_subsolver_earned(pyfzn, workers):
    log = pyfzn(Shop(1, 10, 10, [1] * 10, shortest=1).text("optional"), "-v", "-p", workers).stderr
    table, found = table_of(log), list(map(int, re.findall(r"objective (\d+)", log)))
    shares, counts, gains, bounds = map(sum, zip(*table.values(), strict=True))
    assert re.search(r"% subsolver +work +solutions +gain +bounds\n(% .*\n)+$", log)
    assert shares == pytest.approx(100, abs=1) and bounds > 0 and table["list scheduling"][1] >= 1
    if workers == "1":
        assert (counts, gains) == (len(found), found[0] - found[-1])


def test_a_gain_is_in_the_unit_of_the_objective(pyfzn):
    text = """var 0..9: x; var float: f; var float: y; constraint int2float(x, f); constraint float_div(f, 4.0, y);
        solve :: int_search([x], input_order, indomain_max, complete) minimize y;"""
    assert table_of(pyfzn(text, "-v").stderr)["annotations"][2] == 2.25


def test_a_subsolver_can_be_dropped_and_a_parameter_overridden(pyfzn, monkeypatch):
    plain = table_of(pyfzn(TOP, "-v").stderr)
    monkeypatch.setenv("PYFZN_PARAMS", "drop=dive,bound_probing weights.lns.delay=1e18")
    changed = table_of(pyfzn(TOP, "-v").stderr)
    assert plain.keys() - changed.keys() >= {"dive", "bound probing", "lns"}
    assert solve(TOP).objective == 7


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("lns.grwth=2", "no parameter 'lns.grwth'"),
        ("lns.growth.more=2", "no parameter"),
        ("lns.conflicts=many", "'many' is no value for lns.conflicts"),
        ("lns=1", "no value for lns"),
    ],
)
def test_a_bad_override_is_an_error(monkeypatch, setting, cause):
    monkeypatch.setenv("PYFZN_PARAMS", setting)
    with pytest.raises(InputError, match=cause):
        solve(TOP)


def test_dropping_what_is_not_in_the_plan_gets_a_warning(monkeypatch):
    monkeypatch.setenv("PYFZN_PARAMS", "drop=tabu_search")
    with pytest.warns(RuntimeWarning, match="drops 'tabu search', which is not in"):
        assert solve(TOP).objective == 7
