"""Optional tasks on resources, and the predicates that choose among them."""

import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, root_bounds, solutions
from support.tasks import call, declared, random_call, tight_tasks

from fzn_solver.posting import resources


def whole(name, presences, starts, durations, present=True):
    return call(f"pyfzn_{name}", present, "s", "d", presences, starts, durations)


def test_a_task_that_cannot_fit_becomes_absent():
    text = declared(p="bool", s="0..4")
    assert root_bounds(text + call("pyfzn_disjunctive_opt", [True, "p"], [1, "s"], [5, 2]))["p"] == (0, 0)
    crowded = call("pyfzn_cumulative_opt", [True, True, "p"], [1, 1, "s"], [5, 5, 2], [1, 1, 1], 2)
    assert root_bounds(text + crowded)["p"] == (0, 0)


def test_an_undecided_task_constrains_nothing():
    text = declared(p="bool", s="0..9", t="0..9")
    bounds = root_bounds(text + call("pyfzn_disjunctive_opt", [True, True, "p"], [0, "t", "s"], [4, 1, 3]))
    assert bounds == {"p": (0, 1), "s": (0, 9), "t": (4, 9)}


def test_edge_finding_makes_a_task_absent():
    text = declared(p="bool", a="0..6", b="0..6", c="0..6", s="0..7")
    text += call("pyfzn_disjunctive_opt", [True, True, True, "p"], [*"abcs"], [3, 3, 3, 2])
    assert root_bounds(text)["p"] == (0, 0)


def test_undecided_windows_feed_their_alternative_in_both_directions():
    text = declared(s="0..30", d="0..9", p="bool", q="bool", a="0..30", b="0..30")
    text += whole("alternative", ["p", "q"], ["a", "b"], [2, 3])
    text += call("pyfzn_disjunctive_opt", ["p", True, True], ["a", 0, 20], [2, 5, 20])
    text += call("pyfzn_cumulative_opt", ["q", True, True], ["b", 0, 15], [3, 7, 20], [1, 2, 2], 2)
    bounds = root_bounds(text)
    assert (bounds["s"], bounds["d"], bounds["p"]) == ((5, 18), (2, 3), (0, 1))
    assert root_bounds(text + call("int_le", 13, "s"))["q"] == (0, 0)


def test_the_zero_of_an_optional_domain_weakens_nothing():
    text = declared(s="0..1000", d="0..9", p="bool", q="bool", a="{0,500,501,502}", b="{0,700,701}")
    text += call("int_ne_reif", "a", 0, "p") + call("int_ne_reif", "b", 0, "q")
    for name in ("alternative", "span"):
        assert root_bounds(text + whole(name, ["p", "q"], ["a", "b"], [2, 3]))["s"] == (500, 701)


def test_a_span_needs_its_only_possible_opener():
    text = declared(s="0..3", d="0..50", p="bool", a="0..9", b="6..9")
    bounds = root_bounds(text + whole("span", ["p", True], ["a", "b"], [1, 4]))
    assert (bounds["p"], bounds["a"], bounds["d"]) == ((1, 1), (0, 3), (7, 13))


def test_an_absent_span_has_no_length():
    assert root_bounds(declared(s="0..3", d="0..5", w="bool") + whole("span", [], [], [], "w"))["d"] == (0, 0)


NAMES = ["disjunctive_opt", "disjunctive_strict_opt", "cumulative_opt", "span", "alternative"]


@pytest.mark.parametrize("name", NAMES)
def test_all_solutions(name):
    for seed in seeds(300):
        model = RandomModel(seed)
        random_call(model, f"pyfzn_{name}")
        assert_exact(model.text(), seed=seed)


def test_all_solutions_when_predicates_share_tasks(monkeypatch):
    for seed in seeds(400):
        monkeypatch.setattr(resources, "MOST_TASKS_WITH_PAIRS", seed % 2 * 10)
        model = RandomModel(seed, most_assignments=6000)
        tasks = random_call(model, f"pyfzn_{model.random.choice(['span', 'alternative'])}")
        for _ in range(2):
            shared = model.random.sample(tasks, model.random.randint(0, len(tasks)))
            random_call(model, f"pyfzn_{model.random.choice(NAMES)}", shared)
        assert_exact(model.text(), seed=seed)


@pytest.mark.parametrize("capacity", [1, 3])
def test_the_most_tasks_that_fit_is_the_same_whatever_the_search(capacity):
    for seed in seeds(25):
        model = RandomModel(seed)
        starts, durations = tight_tasks(model, 7, 1.4 * capacity)
        presences = [model.declare("bool", "bool", 1, output=False) for _ in starts]
        demands = [model.random.randint(1, capacity) for _ in starts]
        count = model.declare("int", "0..7", 1)
        model.constrain("pyfzn_cumulative_opt", presences, starts, durations, demands, capacity)
        model.constrain("bool_lin_eq", [1] * 7, presences, count)
        text = model.text(f"maximize {count}")
        assert len({solutions(text, seed=seed, free=free)[-1][count] for free in (True, False)}) == 1, text


def test_all_solutions_among_other_constraints():
    """Bounds, holes and equations reach the tasks' variables before the tasks are posted."""
    names = [
        *(f"pyfzn_{name}" for name in NAMES),
        "fzn_cumulative",
        "fzn_cumulative",
        "pyfzn_cumulatives_opt",
    ]
    for seed in seeds(400):
        model = RandomModel(seed, most_assignments=1500)
        rng = model.random
        tasks = random_call(model, rng.choice(names))
        random_call(model, rng.choice(names), rng.sample(tasks, len(tasks) // 2))
        cells = model.variables["int"] or [0]
        for _ in range(rng.randint(1, 3)):
            model.constrain(
                rng.choice(["int_le", "int_ne"]), *rng.sample([rng.choice(cells), rng.randint(0, 3)], 2)
            )
            terms = rng.choices(cells, k=rng.randint(2, 3))
            model.constrain(
                rng.choice(["int_lin_le"] * 3 + ["int_lin_eq"]),
                [1, -1, 1][: len(terms)],
                terms,
                rng.randint(0, 3),
            )
        assert_exact(model.text(), seed=seed)
