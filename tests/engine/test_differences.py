import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, root_bounds, search_of
from support.tasks import call, declared


def precedes(x, gap, y, guard=True):
    return call("int_lin_le_imp", [1, -1], [x, y], -gap, guard)


def test_bounds_travel_both_ways_along_a_chain():
    text = declared(x="0..10", y="0..10", z="0..10") + precedes("x", 3, "y") + precedes("y", 4, "z")
    assert root_bounds(text) == {"x": (0, 3), "y": (3, 6), "z": (7, 10)}


def test_bounds_refute_an_undecided_edge():
    assert root_bounds(declared(x="5..9", y="0..7", b="bool") + precedes("x", 3, "y", "b"))["b"] == (0, 0)


@pytest.mark.parametrize("domain", ["int", f"0..{10**15}"])
@pytest.mark.parametrize("length", [2, 3, 7, 50])
def test_a_cycle_fails_without_walking_the_domain(domain, length):
    names = [f"x{k}" for k in range(length)]
    text = declared(**dict.fromkeys(names, domain))
    text += "".join(precedes(names[k - 1], 1 if k else 2 - length, names[k]) for k in range(length))
    search = search_of(text + "solve satisfy;")
    assert list(search.solutions()) == []
    assert search.problem.range_error() is None
    assert search.problem.engine.propagations < 20 * length**2


def test_a_conditional_cycle_is_learnt():
    text = declared(x="int", y="int", b="bool") + precedes("x", 1, "y") + precedes("y", 0, "x", "b")
    search = search_of(text + "solve :: bool_search([b], input_order, indomain_max, complete) satisfy;")
    assert search.problem.values(next(search.solutions()))[2] is False
    assert search.cdcl.conflicts == 1


def test_random_graphs():
    for seed in seeds(150):
        model = RandomModel(seed, most_assignments=20_000)
        nodes = [model.integer(0, 5, constant=0, repeat=0) for _ in range(4)]
        for _ in range(8):
            signs = [1, model.random.choice([-1, -1, 1])]
            pair = model.random.sample(nodes, 2)
            model.constrain(
                "int_lin_le_reif", signs, pair, model.random.randint(-3, 4), model.boolean(repeat=0.5)
            )
        assert_exact(model.text(), seed=seed)
