"""Every row of the table against brute force, alone and in mixtures that make the engine learn."""

import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, brute_force, solutions

from fzn_solver.posting.table import all_predicates

BUILTINS = [row for row in all_predicates() if not row.name.startswith(("fzn_", "pyfzn_"))]


@pytest.mark.parametrize("row", BUILTINS, ids=lambda row: f"{row.name}/{row.signature.count(',') + 1}")
def test_all_solutions(row):
    for seed in seeds(60):
        model = RandomModel(seed, most_assignments=600)
        model.constrain(row.name, *model.arguments(row.signature))
        assert_exact(model.text(), seed=seed)


def mixture(seed):
    model = RandomModel(seed, most_assignments=4000)
    for _ in range(4):
        model.integer(constant=0, repeat=0)
    for _ in range(model.random.randint(2, 6)):
        row = model.random.choice(BUILTINS)
        model.constrain(row.name, *model.arguments(row.signature, repeat=0.7))
    return model


@pytest.mark.parametrize("batch", range(4))
def test_mixtures(batch):
    for seed in seeds(150):
        assert_exact(mixture(4 * seed + batch).text(), seed=seed)


@pytest.mark.parametrize(("goal", "best"), [("minimize", min), ("maximize", max)])
def test_optimum_of_mixtures(goal, best):
    for seed in seeds(200):
        text = mixture(seed).text(f"{goal} v0")
        expected = best((solution["v0"] for solution in brute_force(text)), default=None)
        found = solutions(text, seed=seed)
        assert (found[-1]["v0"] if found else None) == expected, text
