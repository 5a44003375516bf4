"""Long sums: their tallied slack, their blocks, and those that are an at-most-one."""

import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, posted, root_bounds
from support.tasks import call, declared

from fzn_solver.posting import linear
from fzn_solver.propagators.at_most_one import AtMostOne


def test_a_long_equation_bounds_each_term():
    names = [f"x{k}" for k in range(50)]
    text = declared(**dict.fromkeys(names, "1..9"), total="0..53")
    bounds = root_bounds(text + call("int_lin_eq", [2] + [1] * 49 + [-1], [*names, "total"], 0))
    assert (bounds["x0"], bounds["x49"], bounds["total"]) == ((1, 2), (1, 3), (51, 53))


@pytest.mark.parametrize(
    ("weights", "limit", "domain", "is_choice"),
    [
        ([1] * 6, 1, "0..1", True),
        ([3, 4, 5, 3, 3, 3], 5, "0..1", True),
        ([1] * 6, -5, "-1..0", True),
        ([3, 4, 5, 3, 3, 3], 6, "0..1", False),
        ([1] * 6, 2, "0..1", False),
        ([1] * 6, 2, "0..2", False),
    ],
)
def test_a_sum_with_room_for_one_rise(weights, limit, domain, is_choice):
    text = declared(**dict.fromkeys("abcdef", domain)) + call("int_lin_le", weights, [*"abcdef"], limit)
    kinds = set(map(type, posted(text + "solve satisfy;").engine.propagators))
    assert (AtMostOne in kinds) == is_choice
    assert_exact(text + "solve satisfy;")


@pytest.mark.parametrize("fewest_for_blocks", [5, 40])
def test_all_solutions(fewest_for_blocks, monkeypatch):
    monkeypatch.setattr(linear, "FEWEST_TERMS_FOR_BLOCKS", fewest_for_blocks)
    for seed in seeds(150):
        monkeypatch.setenv("PYFZN_PARAMS", f"learning.longest_backjump={100 if seed % 2 else 1}")
        model = RandomModel(seed)
        rng, low = model.random, model.random.choice([0, 0, -1])
        for _ in range(rng.randint(1, 3)):
            cells = [model.integer(low, 1, repeat=0.3) for _ in range(rng.randint(4, 12))]
            weights = [rng.choice([1, 1, 1, 2, 0, -1, -3]) for _ in cells]
            name = rng.choice(["int_lin_le", "int_lin_eq", "int_lin_le_reif", "int_lin_eq_imp"])
            model.constrain(name, weights, cells, rng.randint(-1, 3), *[model.boolean()] * (len(name) > 10))
        assert_exact(model.text(), seed=seed)
