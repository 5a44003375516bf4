"""What a chart shows, before any library draws it."""

import itertools

import pytest
from support.generating import seeds
from support.shops import Shop, pairwise
from support.tasks import call

from fzn_solver import solve
from fzn_solver.flatzinc.names import names_in
from fzn_solver.posting.predicate import Phase
from fzn_solver.posting.table import all_predicates
from fzn_solver.report.chart.labels import Labels
from fzn_solver.report.chart.layout import Layout, progress_panel
from fzn_solver.report.chart.panels import DOWNTIME
from fzn_solver.report.chart.wrapping import wrapped
from fzn_solver.structure.rules.resources import READERS


def chart_of(result):
    snapshot = result._drawing.snapshot()
    return Layout(Labels(snapshot.model, snapshot.schedule, names_in(snapshot.model)), snapshot).chart()


def panels_of(*constraints, **starts):
    declarations = "".join(f"var {value}..{value}: {name};" for name, value in starts.items())
    return chart_of(solve(declarations + "".join(constraints) + "solve satisfy;")).panels


def lanes_of(panel):
    return [
        (name, sorted((bar.label, bar.left, bar.right) for bar in panel.bars if first < bar.top < last))
        for name, first, last in panel.lanes
    ]


def assert_no_bars_overlap(panel):
    for a, b in itertools.combinations(panel.bars, 2):
        assert a.top != b.top or min(a.right, b.right) <= max(a.left, b.left)


def test_every_scheduling_predicate_is_drawn():
    on_tasks = {row.name for row in all_predicates() if row.phase in (Phase.RESOURCES, Phase.ALTERNATIVES)}
    others = {
        "pyfzn_alternative",
        "pyfzn_span",
        "pyfzn_disjunctive_with_setups",
        "pyfzn_stock",
        "fzn_diffn",
        "fzn_diffn_nonstrict",
        "pyfzn_diffn_k",
        "pyfzn_geost",
    }
    assert on_tasks == {*READERS, *others}


@pytest.mark.parametrize(("wording", "most_modes"), [("optional", 2), ("demands", 2), ("pairwise", 1)])
def test_each_operation_of_a_shop_is_drawn_once_on_a_machine_that_can_run_it(wording, most_modes):
    for seed in seeds(5):
        shop = Shop(seed, 5, 3, [1, 1, 1], most_modes, shortest=1)
        result = solve(shop.text(wording))
        (panel,) = chart_of(result).panels
        drawn = {label: (left, right - left) for _, bars in lanes_of(panel) for label, left, right in bars}
        assert len(panel.bars) == len(drawn) >= 14  # a machine with one task makes no pair
        for _, bars in lanes_of(panel):
            machines = [{m for d, m, _ in shop.modes[int(s[1:])] if d == drawn[s][1]} for s, *_ in bars]
            assert not bars or set.intersection(*machines)
        assert all(result.values[label] == start for label, (start, _) in drawn.items())
        assert_no_bars_overlap(panel)


def test_a_load_profile_is_the_sum_of_the_running_demands():
    for seed in seeds(5):
        shop = Shop(seed, 15, 3, [4, 5], shortest=1)
        result = solve(shop.text("optional"), time_limit=1)
        tasks, *loads = chart_of(result).panels
        assert len(tasks.bars) == 45
        assert_no_bars_overlap(tasks)
        for resource, (load, capacity) in enumerate(panel.lines for panel in loads):
            assert set(capacity.ys) == {shop.capacities[resource]}
            for time in range(result.objective + 1):
                running = [
                    demand
                    for k, ((duration, used, demand),) in enumerate(shop.modes)
                    if used == resource and 0 <= time - result.values[f"s{k}"] < duration
                ]
                assert [0, *(y for x, y in zip(load.xs, load.ys, strict=True) if x <= time)][-1] == sum(
                    running
                )


@pytest.mark.parametrize(("capacity", "title"), [(3, "Tasks"), (4, "Machines")])
def test_pairs_make_a_machine_unless_a_resource_implies_them(capacity, title):
    pairs = pairwise(["a", "b", "c"], [1, 1, 1])
    cumulative = call("fzn_cumulative", ["a", "b", "c"], [1, 1, 1], [2, 2, 2], capacity)
    assert panels_of(*pairs, cumulative, a=0, b=1, c=2)[0].title == title


def apart(*pairs):
    return [line for pair in pairs for line in pairwise(pair, [2, 2])]


@pytest.mark.parametrize(
    ("pairs", "b", "name"),
    [
        ("ac ad bc bd", 2, "disjunctive"),
        ("ac ad bc bd cd", 1, "partly disjunctive"),
        ("ad bd cd", 1, "partly disjunctive"),
    ],
)
def test_a_machine_that_lacks_some_pairs_is_one_lane(pairs, b, name):
    starts = "".join(f"var 0..20: {task} :: output_var;" for task in "abcd")
    times = [call("int_le", time, task) for task, time in zip("abcd", (0, b, 4, 6), strict=True)]
    soonest = "solve :: int_search([a, b, c, d], input_order, indomain_min, complete) satisfy;"
    (panel,) = chart_of(solve(starts + "".join([*apart(*pairs.split()), *times]) + soonest)).panels
    assert lanes_of(panel) == [(name, [("a", 0, 2), ("b", b, b + 2), ("c", 4, 6), ("d", 6, 8)])]
    assert_no_bars_overlap(panel)


def test_an_open_shop_keeps_a_lane_for_each_machine_and_each_job():
    groups = ["abc", "def", "ghi", "adg", "beh", "cfi"]
    starts = "".join(f"var 0..4: {task} :: output_var;" for task in "abcdefghi")
    pairs = [line for group in groups for line in pairwise(group, [2, 2, 2])]
    (panel,) = chart_of(solve(starts + "".join(pairs) + "solve satisfy;")).panels
    assert {"".join(label for label, *_ in bars) for _, bars in lanes_of(panel)} == set(groups)


def test_a_job_has_one_colour():
    (panel,) = chart_of(solve(Shop(0, 4, 3, [1, 1], 2, shortest=1).text("optional"))).panels
    jobs = {(int(bar.label[1:]) // 3, bar.colour) for bar in panel.bars}
    assert len(jobs) == len({colour for _, colour in jobs}) == 4


def test_a_job_has_one_colour_in_whatever_order_its_precedences_come():
    names = [f"s{k}" for k in range(12)]
    arcs = [call("int_le", a, b) for job in (names[:6], names[6:]) for a, b in itertools.pairwise(job)]
    machine = call("fzn_disjunctive", names, [1] * 12)
    (panel,) = panels_of(machine, *reversed(arcs), **{name: k for k, name in enumerate(names)})
    assert [len(list(job)) for _, job in itertools.groupby(bar.colour for bar in panel.bars)] == [6, 6]


def test_absent_tasks_are_left_out():
    (panel,) = panels_of(call("pyfzn_disjunctive_opt", [True, False], ["a", "b"], [2, 3]), a=-4, b=0)
    assert lanes_of(panel) == [("disjunctive", [("a", -4, -2)])]
    (panel,) = panels_of(call("pyfzn_disjunctive_opt", [False], ["a"], [2]), a=0)
    assert lanes_of(panel) == [("disjunctive", [])]


def test_a_constraint_title_names_its_lane():
    titled = 'constraint fzn_disjunctive([a], [1]) :: mzn_constraint_name("the \\"oven\\"");'
    (panel,) = panels_of(call("fzn_disjunctive", ["a"], [1]), titled, a=0)
    assert [name for name, _ in lanes_of(panel)] == ["disjunctive", 'the "oven"']


def test_equal_fixed_tasks_stay_apart():
    tasks, _, _ = panels_of(*[call("fzn_cumulative", [1, 1], [2, 2], [1, 1], 2)] * 2)
    assert [bars for _, bars in lanes_of(tasks)] == [[("#1", 1, 3)], [("#2", 1, 3)]]


def test_cumulatives_have_a_lane_and_a_profile_per_machine():
    constraint = call("fzn_cumulatives", ["a", "b", "c"], [3, 1, 1], [2, -2, 1], [5, 5, 6], [0, 1], False, 5)
    machines, first, _ = panels_of(constraint, a=0, b=1, c=0)
    assert lanes_of(machines) == [("machine 5", [("a", 0, 3), ("b", 1, 2)]), ("machine 6", [("c", 0, 1)])]
    assert (first.title, first.lines[0].ys) == ("Load on machine 5, minimum 0", [0, 2, 0, 2, 0])


def test_a_span_is_drawn_with_its_parts():
    (panel,) = panels_of(call("pyfzn_span", True, "w", 5, [True, True], ["a", "b"], [1, 2]), w=0, a=0, b=3)
    assert [bars for _, bars in lanes_of(panel)] == [[("w", 0, 5)], [("a", 0, 1)], [("b", 3, 5)]]


@pytest.mark.parametrize(
    "constraint",
    [
        call("fzn_diffn", ["a", "b"], [1, 0], [2, 3], [4, 5]),
        call("pyfzn_diffn_k", 3, ["a", 1, 0, "b", 0, 0], [2, 4, 1, 3, 5, 1], True),
        call("pyfzn_geost", 2, [2, 4, 3, 5], [0, 1, 0, 0], ["{1}", "{2}"], ["a", 0, "b", 0], [1, 2]),
    ],
)
def test_boxes(constraint):
    (panel,) = panels_of(constraint, a=0, b=2)
    assert [bar[:5] for bar in panel.bars] == [(0, 2, 1, 5, "a"), (2, 5, 0, 5, "b")]


def test_the_objective_falls_and_its_bound_rises_until_they_meet():
    result = solve(Shop(7, 8, 8, [1] * 8, shortest=1).text("optional"))
    best, bound = (list(line.ys) for line in progress_panel(result._drawing.snapshot()).lines)
    assert (best, bound) == (sorted(best, reverse=True), sorted(bound))
    assert bound[0] < bound[-1] == result.objective == best[-1] < best[0]
    assert chart_of(result).title == f"makespan = {result.objective}, optimal"


def test_a_long_schedule_is_wrapped_until_its_tasks_can_be_labelled():
    count = 1000
    whole = panels_of(call("fzn_cumulative", [3 * k for k in range(count)], [3] * count, [1] * count, 2))
    panels, width = wrapped(whole)
    assert [panel.title for panel in panels] == [panel.title for panel in whole] * 5
    assert all(3 * width / (panel.x_range[1] - panel.x_range[0]) >= 10 for panel in panels)
    assert sum(bar.right - bar.left for panel in panels for bar in panel.bars) == pytest.approx(3 * count)
    for panel in panels[3:-1:2]:
        assert all(line.xs[0] <= panel.x_range[0] < panel.x_range[1] <= line.xs[-1] for line in panel.lines)


def test_a_fixed_task_is_downtime_and_does_not_stretch_the_axis():
    (panel,) = panels_of(call("fzn_disjunctive", ["a", 0, "b", 9, 500], [3, 2, 4, 50, 60]), a=2, b=5)
    assert [(bar.left, bar.label, bar.colour == DOWNTIME) for bar in sorted(panel.bars)] == [
        (0, "", True),
        (2, "a", False),
        (5, "b", False),
    ]
    assert 9 <= panel.x_range[1] < 10
