from support.generating import RandomModel, seeds
from support.solving import assert_exact, root_bounds, search_of, solutions
from support.tasks import call, declared, random_call, tight_tasks


def bounds_of(starts, durations, demands, capacity, **domains):
    return root_bounds(declared(**domains) + call("fzn_cumulative", starts, durations, demands, capacity))


def test_a_start_is_pushed_past_compulsory_parts():
    assert bounds_of([1, 2, "s"], [4, 5, 3], [1, 1, 1], 2, s="0..20")["s"] == (5, 20)
    assert bounds_of([1, 2, "s"], [4, 5, 3], [1, 1, 1], 2, s="-20..4")["s"] == (-20, -1)


def test_capacity_demand_and_duration_are_bounded():
    assert bounds_of([0, 2], [4, 4], [2, 3], "c", c="0..9")["c"] == (5, 9)
    assert bounds_of([0, 2], [4, 4], [2, "r"], 6, r="0..9")["r"] == (0, 4)
    assert bounds_of([0, 5, 5], ["d", 2, 2], [1, 1, 1], 2, d="0..9")["d"] == (0, 5)


def test_a_task_larger_than_the_capacity_must_be_empty():
    assert bounds_of(["s"], ["d"], [5], 3, s="0..9", d="0..4")["d"] == (0, 0)
    assert bounds_of(["s"], [0], [5], 3, s="0..9")["s"] == (0, 9)
    assert bounds_of(["s"], [1], [5], 3, s="0..9") is None


def test_overload_without_compulsory_parts():
    domains = dict.fromkeys("abcde", "0..4")
    assert bounds_of([*domains], [3] * 5, [1] * 5, 2, **domains) is None


def test_time_table_edge_finding():
    domains = dict.fromkeys("abcd", "0..3")
    assert bounds_of([*domains, "s"], [3] * 5, [1] * 5, 2, s="0..20", **domains)["s"] == (6, 20)


def test_exclusive_tasks_are_sequenced():
    domains = dict.fromkeys("abc", "0..5")
    assert bounds_of([*domains, "s"], [3, 3, 3, 1], [6, 6, 6, 1], 10, s="0..9", **domains) is None


def test_a_short_task_crosses_a_long_one_in_few_steps():
    text = declared(s=f"0..{10**12}") + call("fzn_cumulative", [0, 0, "s"], [10**11, 10**11, 1], [1, 1, 1], 2)
    search = search_of(text + "solve satisfy;")
    assert search.problem.values(next(search.solutions())) == [10**11]
    assert search.problem.engine.propagations < 20


def test_all_solutions():
    for seed in seeds(400):
        model = RandomModel(seed)
        random_call(model, "fzn_cumulative")
        assert_exact(model.text(), seed=seed)


def test_tight_resources_give_one_least_capacity_whatever_the_search():
    for seed in seeds(60):
        model = RandomModel(seed)
        starts, durations = tight_tasks(model, 8, 2.5)
        demands = [model.integer(1, 4, constant=0.8, repeat=0) for _ in starts]
        capacity = model.declare("int", "0..40", 1)
        model.constrain("fzn_cumulative", starts, durations, demands, capacity)
        text = model.text(f"minimize {capacity}")
        assert len({solutions(text, seed=seed, free=free)[-1][capacity] for free in (True, False)}) == 1, text
