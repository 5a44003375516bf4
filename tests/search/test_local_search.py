"""Local search as the user meets it. It gets the first turn, since the engine would be done with these models."""

import json
import random
import re
from time import monotonic

import pytest
from support.general import random_general
from support.generating import seeds
from support.graphs import Walk
from support.plans import random_project, random_route
from support.running import ROOT, pigeons
from support.solving import assert_exact, brute_force, search_of, solutions
from support.tasks import call, declared

import fzn_solver
from benchmarks.planning_data import GENERATORS
from fzn_solver import Status
from fzn_solver.search.subsolvers.local_search import ModelSearch
from fzn_solver.structure.graph import building

GOES_FIRST = "weights.local_search.delay=0 plan.local_search_delay=0 drop=dive"
SMALL_PLANS = {
    "tsptw": (8, 355),
    "vrptw": (6, 309),
    "home_care": (7, 128),
    "successor_setups": (5, 463),
    "earliness": (4, 394),
    "levelling": (8, 298),
    "berths": (6, 116),
    "theatres": (6, 5000),
    "exams": (6, 1952),
    "cars": (8, 0),
    "orienteering": (7, -87),
}
"""The size, and the least value of what is minimised."""


@pytest.fixture(autouse=True)
def goes_first(monkeypatch):
    monkeypatch.setenv("PYFZN_PARAMS", GOES_FIRST)


@pytest.fixture
def accepted(monkeypatch):
    """Gets an entry for each solution that the engine finds in a turn of local search."""
    entries, turn = [], ModelSearch.turn

    def counting_turn(subsolver):
        for episode in turn(subsolver):
            before = subsolver.state.solutions
            try:
                yield episode
            finally:
                entries.extend([episode] * (subsolver.state.solutions > before))

    monkeypatch.setattr(ModelSearch, "turn", counting_turn)
    return entries


def queens(count):
    rows = [f"q{k}" for k in range(count)]
    text = "".join(f"var 1..{count}: {row} :: output_var;\n" for row in rows)
    pairs = [(a, b, sign) for b in range(count) for a in range(b) for sign in (1, -1)]
    text += "".join(call("int_lin_ne", [1, -1], [rows[a], rows[b]], sign * (b - a)) for a, b, sign in pairs)
    return text + call("fzn_all_different_int", rows) + "solve satisfy;"


def test_it_gives_the_first_solution_of_a_satisfaction_problem():
    search = search_of(queens(20), free=True)
    assert next(search.solutions())
    assert search.finder().startswith("local search")


def test_all_solutions_are_listed_once(pyfzn, accepted):
    result = pyfzn(queens(6), "-a", "-f")
    *listed, end = result.stdout.split("----------\n")
    assert (len(listed), len(set(listed)), end) == (4, 4, "==========\n")
    for seed in seeds(15):
        text = re.sub(r"solve .*", "solve satisfy;", random_route(seed, "pyfzn_circuit", most=5))
        text = re.sub(r"(v[0-2]);", r"\1 :: output_var;", text)
        found = [tuple(own.values()) for own in solutions(text, free=True, auditor=None)]
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PYFZN_PARAMS", "drop=local_search")
            expected = [tuple(own.values()) for own in solutions(text, free=True, auditor=None)]
        assert sorted(found) == sorted(expected), text
    assert_exact(queens(5), free=True)
    assert len(accepted) > len(seeds(15)) // 8


def test_optima_are_those_of_the_engine_alone(accepted, monkeypatch):
    for seed in seeds(6):
        text = random_general(seed, 4) if seed % 2 else random_route(seed, "pyfzn_subcircuit", most=5)
        results = []
        for params in (GOES_FIRST, "drop=local_search"):
            monkeypatch.setenv("PYFZN_PARAMS", params)
            result = fzn_solver.solve(text, free_search=True)
            results.append((result.status, result.objective))
        assert results[0] == results[1], text
    assert len(accepted) > len(seeds(6)) // 3


def test_goals_in_order(accepted):
    text = "".join(f"var 1..6: {name} :: output_var;\n" for name in "abcd") + declared(total="0..30")
    text += call("fzn_all_different_int", [*"abcd"]) + call("int_lin_eq", [1, 1, 1, -1], [*"abc", "total"], 0)
    text += call("int_lin_le", [1, 1], ["b", "d"], 5)
    goals = "max_goal(total), int_min_goal(a), max_goal(d)"
    result = fzn_solver.solve(f"{text}solve :: goal_hierarchy([{goals}]) satisfy;", free_search=True)
    options = brute_force(text + "solve satisfy;")
    assert result.values == min(options, key=lambda x: (-x["a"] - x["b"] - x["c"], x["a"], -x["d"]))
    assert result.status == Status.OPTIMAL_SOLUTION and accepted


def test_an_earlier_goal_is_held():
    """The later goal would gain from a higher `a`, but a solution has set its limit."""
    text = declared(a="0..9", b="0..9") + call("int_le", "b", "a") + "solve maximize b;"
    walk = Walk(text)
    a = walk.problem.model.variables[0]
    walk.problem.model = walk.problem.model.but(earlier_goals=[(a, 1)])
    assert walk.begin().run_until(100_000, -9)
    walk.search.adopt([4 if own.variable is a else 0 for own in walk.graph.counterparts], 0, [4])
    assert walk.run_until(100_000, -4)
    walk.search.run(20_000)
    assert walk.search.best_objective() == -4


def test_floats(accepted):
    text = "var 0.0..4.0: x :: output_var; var 1..5: k :: output_var; var 1.0..5.0: y; var 0.0..99.0: cost;"
    text += call("int2float", "k", "y") + call("float_lin_le", [-1.0, -0.5], ["x", "y"], -3.0)
    text += call("float_lin_eq", [3.0, 1.25, -1.0], ["x", "y", "cost"], 0.0) + "solve minimize cost;"
    result = fzn_solver.solve(text, free_search=True)
    assert (result.values, result.objective) == ({"x": 0.5, "k": 5}, 7.75) and accepted


def test_sets(accepted):
    text = "var set of 1..6: s :: output_var; var set of 1..6: t :: output_var;"
    text += declared(both="set of 1..6", either="set of 1..6", size="0..6")
    text += call("set_intersect", "s", "t", "both") + call("set_union", "s", "t", "either")
    text += call("set_card", "s", 4) + call("set_card", "t", 4) + call("set_card", "both", "size")
    text += call("set_subset", "either", "2..6") + call("set_lt", "s", "t") + "solve minimize size;"
    result = fzn_solver.solve(text, free_search=True)
    assert len(result.values["s"] & result.values["t"]) == result.objective == 3 and accepted


def test_two_workers(pyfzn):
    result = pyfzn(queens(20), "-f", "-p", "2", "-v")
    assert result.stdout.count("----------") == 1 and "local search" in result.stderr, result.stderr
    text = random_route(0, "pyfzn_circuit")
    alone, together = (fzn_solver.solve(text, free_search=True, processes=count) for count in (1, 2))
    assert (together.status, together.objective) == (Status.OPTIMAL_SOLUTION, alone.objective)


def test_a_seed_fixes_the_result(pyfzn):
    """Each process puts the nodes at other addresses, which would show in the order of any set of them."""
    first, again, other = (pyfzn(queens(20), "-f", "-r", seed).stdout for seed in "112")
    assert first == again != other
    for seed in seeds(10):
        text = random_project(seed) if seed % 2 else random_route(seed, "pyfzn_circuit")
        pair = [walk.begin(1) for walk in (Walk(text), Walk(text)) if not walk.is_refuted]
        states = [(walk.search.run(10_000), walk.search.inspect()) for walk in pair]
        assert states[:1] == states[1:], text


def test_the_time_limit_holds_while_the_graph_is_built(monkeypatch):
    """The graph is built again and again, so only the polls in building can stop that."""
    graph_of, builds = building.graph_of, []

    def endless(*args):
        while monotonic() < began + 20:
            builds.append(args)
            graph_of(*args)
        raise AssertionError("the time limit was not noticed")

    monkeypatch.setattr(building, "graph_of", endless)
    text, began = pigeons(50) + "solve minimize top;", monotonic()
    assert fzn_solver.solve(text, free_search=True, time_limit=1).status == Status.UNKNOWN
    assert builds


@pytest.mark.external
@pytest.mark.parametrize("name", SMALL_PLANS)
def test_it_reaches_the_optimum_of_a_small_plan_alone(name, minizinc, tmp_path):
    size, optimum = SMALL_PLANS[name]
    (tmp_path / "data.json").write_text(json.dumps(GENERATORS[name](random.Random(1), size)))
    model = (ROOT / "benchmarks" / "models" / "planning" / f"{name}.mzn").read_text()
    walk = Walk(minizinc(model, "-c", "--output-fzn-to-stdout", "--no-output-ozn", tmp_path / "data.json"))
    assert walk.begin().run_until(30_000_000, optimum)
    assert walk.search.best_objective() == optimum
    walk.assert_fresh()
    walk.assert_best_is_a_solution()
