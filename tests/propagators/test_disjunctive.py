import itertools

import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, model_of, root_bounds, solutions
from support.tasks import call, declared, random_tasks, tight_tasks

from fzn_solver.posting import resources


@pytest.fixture(params=["with pairs", "without pairs"])
def pairs(request, monkeypatch):
    if request.param == "without pairs":
        monkeypatch.setattr(resources, "MOST_TASKS_WITH_PAIRS", 0)


def bounds_of(durations, **starts):
    return root_bounds(declared(**starts) + call("fzn_disjunctive_strict", list(starts), durations))


def test_a_pair_with_one_possible_order(pairs):
    assert bounds_of([4, 3], a="0..2", b="0..10") == {"a": (0, 2), "b": (4, 10)}


def test_overload(pairs):
    assert bounds_of([3, 3, 3, 3], a="0..8", b="0..8", c="0..8", d="0..8") is None


def test_edge_finding_in_both_directions(pairs):
    assert bounds_of([3, 3, 3, 3], a="0..20", b="1..8", c="1..8", d="1..8")["a"] == (10, 20)
    assert bounds_of([3, 3, 3, 3], a="-20..0", b="-8..-1", c="-8..-1", d="-8..-1")["a"] == (-20, -10)


def test_detectable_precedences(pairs):
    assert bounds_of([11, 10, 5], a="0..14", b="1..17", c="14..30")["c"] == (21, 30)


def test_a_duration_shrinks_to_fit(pairs):
    text = declared(d="1..9") + call("fzn_disjunctive_strict", [0, 5], ["d", 2])
    assert root_bounds(text)["d"] == (1, 5)


def test_only_the_strict_form_keeps_an_empty_task_out_of_another(pairs):
    assert root_bounds(call("fzn_disjunctive_strict", [0, 2], [5, 0])) is None
    assert root_bounds(declared(d="0..3") + call("fzn_disjunctive", [0, 2], [5, "d"])) == {"d": (0, 0)}


@pytest.mark.parametrize("name", ["fzn_disjunctive", "fzn_disjunctive_strict"])
def test_all_solutions(name, pairs):
    for seed in seeds(150):
        model = RandomModel(seed)
        model.constrain(name, *random_tasks(model, model.random.randint(0, 5), horizon=6))
        assert_exact(model.text(), seed=seed)


def fits_in_some_order(windows):
    def fits(order):
        time = 0
        for low, high, length in order:
            if max(time, low) > high:
                return False
            time = max(time, low) + length
        return True

    return any(map(fits, itertools.permutations(windows)))


def test_tight_resources_against_all_orders(pairs):
    verdicts = set()
    for seed in seeds(100):
        model = RandomModel(seed)
        starts, durations = tight_tasks(model, 7, 1)
        model.constrain("fzn_disjunctive_strict", starts, durations)
        text = model.text()
        ranges = {v.name: v.domain.ranges[0] for v in model_of(text).variables}
        windows = [(*ranges[s], ranges.get(d, [d])[0]) for s, d in zip(starts, durations, strict=True)]
        verdicts.add(verdict := fits_in_some_order(windows))
        assert bool(solutions(text, seed=seed)) == verdict, text
    assert verdicts == {True, False}
