"""A large schedule has a solution before the engine is loaded."""

import random

import pytest
from support.generating import seeds
from support.running import statistics
from support.solving import brute_force, model_of
from support.tasks import call

from fzn_solver import InputError, Status, solutions, solve
from fzn_solver.check.solution import SolutionChecker
from fzn_solver.errors import Stopped
from fzn_solver.solving.head_start import first_solution

TIMES = "var 0..99: a :: output_var; var 0..99: b :: output_var; var 0..99: c; var 0..99: d; var 0..99: end;"
MACHINE = call("fzn_disjunctive", ["a", "b"], [2, 3])
ENDS = call("int_lin_le", [1, -1], ["a", "end"], -2) + call("int_lin_le", [-1, 1], ["end", "b"], -3)
MINIMISE = "solve minimize end;"


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr("fzn_solver.solving.course.LEAST_VARIABLES_FOR_A_HEAD_START", 0)


def first(text):
    model = model_of(text)
    return first_solution(model, SolutionChecker(model))


@pytest.mark.parametrize(
    ("constraints", "makespan"),
    [
        (MACHINE + ENDS, 5),
        (call("fzn_cumulative", ["a", "b"], [2, 3], [2, 2], 4) + ENDS, 3),
        (call("fzn_cumulative", ["a", "b"], [2, 3], [2, 3], 4) + ENDS, 5),
        (MACHINE + ENDS + call("int_le", 4, "a") + call("int_lt", 6, "b"), 10),
        (
            MACHINE
            + call("int_lin_eq", [1, -1], ["c", "a"], 2)
            + call("int_lin_eq", [1, -1], ["b", "d"], -3)
            + call("int_max", "c", "d", "end"),
            5,
        ),
    ],
)
def test_wordings(constraints, makespan):
    assert first(TIMES + constraints + MINIMISE)[-1] == makespan


@pytest.mark.parametrize(
    "side",
    [
        call("int_ne", "a", "b"),
        call("int_le", "end", 4),
        call("int_le", "end", "a"),
        call("int_lin_le", [1, -2], ["a", "b"], 0),
        call("fzn_disjunctive", ["a", "a"], [1, 1]),
        call("fzn_disjunctive", ["a", 0], [1, 1]),
        call("fzn_disjunctive", ["a", "b"], ["c", 1]),
        call("fzn_disjunctive", [], []),
        call("fzn_cumulative", ["a", "b"], [1, 1], [1, 3], 2),
        call("int_lin_le", [1, -1], ["a", "b"], -(2**62)),
    ],
)
def test_near_misses_have_none(side):
    assert first(TIMES + MACHINE + ENDS + side + MINIMISE) is None


def random_model(rng):
    """With zeros, negatives, holes, constants and repeated variables."""
    domains = ["0..6", "-2..5", "1..6", "{0,1,3,4,6}"]
    text = "".join(f"var {rng.choice(domains)}: {name} :: output_var;" for name in "abc")
    text += "var -3..9: end :: output_var;"
    starts = [rng.choice(["a", 1]) if rng.random() < 0.05 else name for name in "abc"]
    lengths, demands = ([rng.randint(0, top) for _ in starts] for top in (3, 2))
    choices = [("fzn_cumulative", starts, lengths, demands, rng.randint(1, 3))]
    choices += [(name, starts, lengths) for name in ("fzn_disjunctive", "fzn_disjunctive_strict")]
    text += call(*rng.choice(choices))
    for name, length in zip("abc", lengths, strict=True):
        text += call("int_lin_le", [1, -1], [name, "end"], -length)
    for _ in range(rng.randint(0, 2)):
        name = rng.choice(["int_lin_le", "int_lin_le", "int_lin_eq"])
        text += call(name, [1, -1], rng.sample("abc", 2), rng.randint(-3, 1))
    return text


def test_the_optimum_is_that_of_brute_force(at_any_size):
    ahead = 0
    for seed in seeds(120):
        text = random_model(random.Random(seed))
        expected = {row["end"] for row in brute_force(text + "solve satisfy;")}
        found = solutions(text + MINIMISE)
        objectives = [result.objective for result in found]
        assert objectives == sorted(expected.intersection(objectives), reverse=True), seed
        status = Status.OPTIMAL_SOLUTION if expected else Status.UNSATISFIABLE
        assert (found.result.status, found.result.objective) == (status, min(expected, default=None)), seed
        ahead += first(text + MINIMISE) is not None
    assert ahead >= len(seeds(120)) / 4


def test_a_stop_during_loading_keeps_the_solution_and_proves_nothing(at_any_size, monkeypatch):
    def stop(*arguments, **options):
        raise Stopped

    with monkeypatch.context() as patch:
        patch.setattr("fzn_solver.solving.stage.Problem", stop)
        result = solve(TIMES + MACHINE + ENDS + MINIMISE)
    assert (result.status, result.objective, result.bound) == (Status.SATISFIED, 5, None)
    assert result.statistics.keys() == solve(TIMES + MACHINE + ENDS + MINIMISE).statistics.keys() - {
        "objectiveBound"
    }
    snapshot = result._drawing.snapshot()
    assert (len(snapshot.schedule.tasks), snapshot.values[:2]) == (2, list(result.values.values()))


def test_the_annotation_decides_the_first_solution(at_any_size):
    text = TIMES + MACHINE + ENDS + "solve :: int_search([a], input_order, indomain_max) minimize end;"
    assert next(solutions(text)).values["a"] == 97
    assert next(solutions(text, free_search=True)).objective == 5


def test_a_malformed_constraint_is_refused_before_any_solution(at_any_size):
    with pytest.raises(InputError, match="fzn_disjunctive"):
        next(solutions(TIMES + call("fzn_disjunctive", ["a", "b"], [1]) + MINIMISE))


@pytest.mark.parametrize(("flags", "is_proved"), [(["-n", "1"], False), (["-i"], True), (["-p", "2"], True)])
def test_the_command(pyfzn, flags, is_proved):
    text = TIMES + "array [1..5000] of var 0..1: idle;" + MACHINE + ENDS + MINIMISE
    result = pyfzn(text, "-v", "-s", *flags)
    assert "objective 5, bound -, gap -, conflicts 0 (list schedule)" in result.stderr
    assert (result.stdout.count("----------"), "==========" in result.stdout) == (1, is_proved)
    assert (statistics(result.stdout)["propagators"] > 0) == is_proved
