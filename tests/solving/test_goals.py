import re
from itertools import islice
from time import monotonic

import pytest
from support.generating import RandomModel, seeds, text_of
from support.running import pigeons
from support.shops import Shop
from support.solving import brute_force, model_of

import fzn_solver
from fzn_solver import InputError, Status
from fzn_solver.options import Options
from fzn_solver.run import Run
from fzn_solver.solving.stage import Stage


def random_case(seed):
    """The constraints, and goals as names with signs."""
    model = RandomModel(seed, most_assignments=600)
    for _ in range(model.random.randint(1, 3)):
        name, signature = model.random.choice(
            [
                ("int_lin_le", "int[n], var int[n], int"),
                ("int_ne_reif", "var int, var int, var bool"),
                ("int_times", "var int, var int, var int"),
                ("fzn_disjunctive", "var int[n], var int[n]"),
            ]
        )
        model.constrain(name, *model.arguments(signature))
    goals = [
        (model.integer(repeat=0.8), model.random.choice([1, -1])) for _ in range(model.random.randint(1, 4))
    ]
    goals.insert(model.random.randint(0, 2), (model.boolean(repeat=0.8, constant=0), 0))
    listed = ", ".join(f"{['sat', 'int_min', 'max'][sign]}_goal({text_of(cell)})" for cell, sign in goals)
    return model.text(f":: goal_hierarchy([{listed}]) satisfy"), [(cell, sign or -1) for cell, sign in goals]


def costs(goals, values):
    return [sign * values.get(cell, cell) for cell, sign in goals]


@pytest.mark.parametrize(
    ("options", "count"), [({}, 200), ({"free_search": True}, 200), ({"processes": 2}, 20)]
)
def test_each_solution_is_better_and_the_last_is_the_best(options, count):
    for seed in seeds(count):
        text, goals = random_case(seed)
        with fzn_solver.solutions(text, **options) as search:
            found = [costs(goals, result.values) for result in search]
        best = min((costs(goals, values) for values in brute_force(text)), default=None)
        assert (found[-1] if found else None) == best, text
        assert all(map(list.__gt__, found, found[1:])), text
        assert search.result.status == (Status.OPTIMAL_SOLUTION if found else Status.UNSATISFIABLE)


def test_stages_that_are_cut_short_give_no_false_optimum(monkeypatch):
    solutions, turns = Stage.solutions, []

    def cut_short(stage, poll, **options):
        turns.append(stage)
        yield from islice(solutions(stage, poll, **options), 2 if len(turns) < 8 else None)

    monkeypatch.setattr(Stage, "solutions", cut_short)
    for seed in seeds(200):
        text, goals = random_case(seed)
        turns.clear()
        if expected := [costs(goals, values) for values in brute_force(text)]:
            result = fzn_solver.solve(text)
            assert (costs(goals, result.values), result.status) == (min(expected), Status.OPTIMAL_SOLUTION), (
                text
            )


def test_under_a_time_limit_a_goal_that_cannot_be_proved_leaves_time_for_the_next():
    goals = "goal_hierarchy([min_goal(top), max_goal(x), min_goal(y)])"
    text = f"{pigeons(30)} var 0..99: x :: output_var; var 0..200: y :: output_var; constraint int_lt(x, y);"
    result = fzn_solver.solve(f"{text} solve :: {goals} satisfy;", time_limit=3)
    assert (result.status, result.objective, result.values["x"], result.values["y"]) == (
        Status.SATISFIED,
        30,
        99,
        100,
    )
    assert result.bound < 30


def test_a_heuristic_works_on_a_later_goal_and_keeps_the_earlier_one():
    text = Shop(2, 24, 12, [1] * 16, shortest=1).text("optional")
    lasts = [f"s{12 * job + 11}" for job in range(24)]
    total = f"var int: flow; constraint int_lin_eq([{'1, ' * 24}-1], [{', '.join(lasts)}, flow], 0);"
    model = model_of(re.sub(r"solve .*", f"{total} solve minimize makespan;", text))
    flow = model.variables[-1]
    run = Run(model.but(earlier_goals=[(flow, 1)]), Options(free_search=True), monotonic(), pytest.fail)
    flows, finders = [], []
    for _ in run.solutions(lambda: "annealing" in finders or run.stage.problem.engine.store.work > 10**9):
        flows.append(run.values()[flow.index])
        finders.append(run.stage.search.finder())
    assert "annealing" in finders
    assert flows == sorted(flows, reverse=True)


TWO = "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lin_le([1, 1], [x, y], 4);"


def test_an_objective_comes_before_the_goals():
    assert fzn_solver.solve(f"{TWO} solve :: goal_hierarchy([max_goal(y)]) maximize x;").values == {
        "x": 3,
        "y": 1,
    }


def test_float_and_constant_goals():
    floats = "var float: f; var float: h; constraint int2float(y, f); constraint float_div(f, 2.0, h);"
    goals = "min_goal(3), float_max_goal(h), max_goal(x)"
    result = fzn_solver.solve(f"{TWO} {floats} solve :: goal_hierarchy([{goals}]) satisfy;")
    assert (result.objective, result.values) == (1.5, {"x": 1, "y": 3})
    assert fzn_solver.solve(f"{TWO} solve :: goal_hierarchy([]) satisfy;").status == Status.OPTIMAL_SOLUTION


@pytest.mark.parametrize("goals", ["[best_goal(x)]", "[min_goal(x, y)]", "[x]", "x"])
def test_a_malformed_hierarchy_is_refused(goals):
    with pytest.raises(InputError, match=r"1:.*goal_hierarchy"):
        fzn_solver.solve(f"{TWO} solve :: goal_hierarchy({goals}) satisfy;")


FIRST, SECOND = "goal_hierarchy([max_goal(y)])", "goal_hierarchy([max_goal(x)])"
LABEL = "int_search([x, y], input_order, indomain_max, complete)"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("options", [{}, {"free_search": True}, {"processes": 2}])
@pytest.mark.parametrize(
    "annotations",
    [
        f"seq_search([{LABEL}, {FIRST}])",
        f"seq_search([{FIRST}, {LABEL}, {SECOND}])",
        f"seq_search([seq_search([warm_start_array([{FIRST}])]), {SECOND}]) :: {LABEL}",
        f"{FIRST} :: goal_hierarchy([]) :: {FIRST}",
    ],
)
def test_hierarchies_in_a_sequence_are_followed_in_order(annotations, options):
    result = fzn_solver.solve(f"{TWO} solve :: {annotations} satisfy;", **options)
    assert (result.status, result.values) == (Status.OPTIMAL_SOLUTION, {"x": 1, "y": 3})


@pytest.mark.parametrize(
    ("annotations", "message"),
    [
        (f"{FIRST} :: {SECOND}", "does not keep their order. List all goals in one"),
        (f"{FIRST} :: seq_search([{SECOND}])", "does not keep their order"),
        (f"seq_search([{FIRST}]) :: seq_search([{LABEL}, {SECOND}])", "does not keep their order"),
        (f"priority_search([x], [seq_search([{FIRST}])], smallest, complete)", "not inside priority_search"),
    ],
)
def test_hierarchies_with_no_order_are_refused(annotations, message):
    with pytest.raises(InputError, match=message):
        fzn_solver.solve(f"{TWO} solve :: {annotations} satisfy;")


@pytest.mark.external
def test_minizinc_keeps_the_order_of_hierarchies_only_in_a_sequence(minizinc):
    model = """include "experimental.mzn"; var 1..3: x; var 1..3: y; constraint x + y <= 4;
        solve :: {} satisfy; output ["\\(x) \\(y)"];"""
    assert minizinc(model.format(f"seq_search([{FIRST}, {SECOND}])")) == "1 3\n----------\n==========\n"
    with pytest.raises(AssertionError, match="more than one goal_hierarchy"):
        minizinc(model.format(f"{FIRST} :: {SECOND}"))
