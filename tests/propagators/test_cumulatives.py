import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, root_bounds, solutions
from support.tasks import call, declared, random_call


def bounds_of(tasks, bound, is_upper, **domains):
    """Each task is a start, a duration, a demand and a machine. Machines count from 5."""
    columns = map(list, zip(*tasks, strict=True))
    return root_bounds(declared(**domains) + call("fzn_cumulatives", *columns, bound, is_upper, 5))


def test_an_upper_bound_prunes_machines_starts_durations_and_demands():
    busy = [(0, 4, 2, 5), (0, 6, 2, 6)]
    assert bounds_of([*busy, ("s", 2, 1, "m")], [2, 2], True, s="0..9", m="5..6")["s"] == (4, 9)
    assert bounds_of([*busy, ("s", 2, 1, "m")], [2, 2], True, s="0..5", m="5..6")["m"] == (5, 5)
    assert bounds_of([*busy, (-3, "d", 1, 5)], [2, 2], True, d="1..9")["d"] == (1, 3)
    assert bounds_of([*busy, (1, 1, "r", 5)], [3, 2], True, r="-2..9")["r"] == (-2, 1)
    assert bounds_of([*busy, (1, 1, -1, 5)], ["b", 2], True, b="-5..5")["b"] == (2, 5)


def test_a_lower_bound_calls_on_the_only_producer():
    tasks = [(3, 4, -2, 6), ("s", "d", "r", "m")]
    bounds = bounds_of(tasks, [0, 0], False, s="0..9", d="0..5", r="0..9", m="5..6")
    assert bounds == {"s": (2, 3), "d": (4, 5), "r": (2, 9), "m": (6, 6)}


def test_a_lower_bound_keeps_a_consumer_where_it_is_fed():
    tasks = [(3, 4, 2, 5), ("s", 2, -1, "m")]
    assert bounds_of(tasks, [0, 0], False, s="0..9", m="5..6") == {"s": (3, 5), "m": (5, 5)}


def test_an_idle_machine_is_not_bound():
    assert bounds_of([(0, 2, 1, "m")], [-1, 1], True, m="5..6") == {"m": (6, 6)}
    assert bounds_of([(0, "d", 1, 5)], [-1], True, d="0..3") == {"d": (0, 0)}


def test_unbounded_starts_and_demands():
    text = "var int: s :: output_var; var int: r :: output_var;" + call("int_le", "r", 2)
    text += call("fzn_cumulatives", [3, "s"], [2, 2], [-2, "r"], [1, 1], [0], False, 1)
    assert solutions(text + "solve satisfy;") == [{"s": 3, "r": 2}]


@pytest.mark.parametrize("name", ["fzn_cumulatives", "pyfzn_cumulatives_opt"])
def test_all_solutions(name):
    for seed in seeds(300):
        model = RandomModel(seed)
        random_call(model, name)
        assert_exact(model.text(), seed=seed)
