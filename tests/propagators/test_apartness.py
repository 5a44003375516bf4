import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.generating import RandomModel, seeds
from support.solving import assert_exact, posted, root_bounds, search_of, solutions
from support.tasks import call, declared, random_call, random_tasks

from fzn_solver.errors import InputError

YES = [True, True, True]


def test_projections_see_that_too_many_boxes_do_not_fit():
    domains = {f"{axis}{k}": "0..2" for axis in "xy" for k in range(5)}
    columns = [[f"{axis}{k}" for k in range(5)] for axis in "xy"]
    assert root_bounds(declared(**domains) + call("fzn_diffn", *columns, [2] * 5, [2] * 5)) is None


def test_a_flat_box_is_free_only_in_the_nonstrict_form():
    assert root_bounds(call("fzn_diffn", [0, 1], [0, 1], [3, 0], [3, 1])) is None
    assert root_bounds(
        declared(w="0..2") + call("fzn_diffn_nonstrict", [0, 1], [0, 1], [3, "w"], [3, 1])
    ) == {"w": (0, 0)}


def test_groups_push_each_other_but_not_themselves():
    text = declared(a="0..9", b="0..9") + call(
        "pyfzn_disjoint_tasks", YES[:2], [0, "a"], [4, 2], YES[:1], ["b"], [1]
    )
    assert root_bounds(text) == {"a": (0, 9), "b": (4, 9)}


def test_an_overlap_must_be_aligned():
    for side, start in (("end", 3), ("start", 0)):
        text = declared(s="0..4") + call(f"pyfzn_disjunctive_or_same_{side}", YES[:2], [0, "s"], [5, 2])
        assert root_bounds(text) == {"s": (start, start)}


def test_a_full_palette_prunes_starts_colours_and_the_limit():
    def bounds(limit, **domains):
        tasks = YES, [0, 1, "s"], [5, 5, 2], [1, 2, "c"]
        return root_bounds(declared(**domains) + call("pyfzn_coloured_cumulative", *tasks, limit))

    assert bounds(2, s="0..9", c="3..4")["s"] == (5, 9)
    assert bounds(2, s="0..3", c="0..5")["c"] == (1, 2)
    assert bounds("n", s="0..9", c="0..5", n="0..9")["n"] == (2, 9)


def random_boxes(model, name):
    width = model.random.randint(1, 3) if name == "pyfzn_diffn_k" else 2
    count = model.random.randint(0, 4)
    shortest = -(model.random.random() < 0.2)
    origins = [model.integer(-1, 2, constant=0.3, repeat=0.05) for _ in range(width * count)]
    sizes = [model.integer(shortest, 2, constant=0.75, repeat=0.03) for _ in origins]
    if name == "pyfzn_diffn_k":
        model.constrain(name, width, origins, sizes, model.random.random() < 0.5)
    else:
        model.constrain(name, origins[::2], origins[1::2], sizes[::2], sizes[1::2])


def random_geost(model, name):
    rng = model.random
    width, count = rng.randint(1, 2), rng.randint(0, 3)
    sizes, offsets = ([rng.randint(low, 2) for _ in range(3 * width)] for low in (0, -1))
    shapes = [set(rng.sample([1, 2, 3], rng.randint(1, 2))) for _ in range(3)]
    kinds = [model.integer(0, 3, repeat=0.05) for _ in range(count)]
    model.constrain(
        name, width, sizes, offsets, shapes, [model.integer(-1, 3) for _ in range(width * count)], kinds
    )


def random_groups(model, name):
    counts = [model.random.randint(0, 3) for _ in range(2)]
    groups = [
        ([model.boolean(constant=0.6) for _ in range(n)], *random_tasks(model, n, horizon=4)) for n in counts
    ]
    model.constrain(name, *groups[0], *groups[1])


MAKERS = {
    "fzn_diffn": random_boxes,
    "fzn_diffn_nonstrict": random_boxes,
    "pyfzn_diffn_k": random_boxes,
    "pyfzn_geost": random_geost,
    "pyfzn_disjoint_tasks": random_groups,
    "pyfzn_disjunctive_or_same_start": random_call,
    "pyfzn_disjunctive_or_same_end": random_call,
    "pyfzn_coloured_cumulative": random_call,
}


@pytest.mark.parametrize("name", MAKERS)
def test_all_solutions(name):
    for seed in seeds(300 if "coloured" in name else 120):
        model = RandomModel(seed, most_assignments=2000)
        MAKERS[name](model, name)
        assert_exact(model.text(), seed=seed)


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        ("pyfzn_diffn_k(2, [1, 2, 3], [1, 1, 1], true)", "3 elements do not make rows of 2"),
        ("pyfzn_diffn_k(0, [], [], true)", "rows of 0"),
        ("pyfzn_geost(1, [1], [0], [{2}], [0], [1])", "a rectangle that does not exist"),
        ("pyfzn_geost(1, [1], [0], [{1}], [0, 0], [1])", "1 objects need 1 coordinates, not 2"),
    ],
)
def test_misshapen_arguments(constraint, message):
    with pytest.raises(InputError, match=message):
        posted(f"constraint {constraint}; solve satisfy;")


# The Catalog's properties. A task is a start, a duration, and a colour or a group.


def columns(tasks):
    return [True] * len(tasks), *([task[k] for task in tasks] for k in range(3))


def as_groups(tasks):
    return [column for group in (0, 1) for column in columns([t for t in tasks if t[2] % 2 == group])[:3]]


CALLS = {
    "pyfzn_disjoint_tasks": as_groups,
    "pyfzn_disjunctive_or_same_start": lambda tasks: columns(tasks)[:3],
    "pyfzn_disjunctive_or_same_end": lambda tasks: columns(tasks)[:3],
    "pyfzn_coloured_cumulative": lambda tasks: [*columns(tasks), 2],
    "fzn_diffn": lambda tasks: [columns(tasks)[k] for k in (1, 3, 2, 2)],
}


def holds(name, tasks):
    return bool(solutions(call(name, *CALLS[name](tasks)) + "solve satisfy;"))


@pytest.mark.parametrize("name", CALLS)
@given(rows=st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=5), data=st.data())
def test_a_solution_stays_one(name, rows, data):
    """Under permuting, shifting, swapping groups or colours, and removing a task."""
    starts = [f"s{k}" for k in range(len(rows))]
    text = "".join(f"var 0..15: {start} :: output_var;" for start in starts)
    text += call(name, *CALLS[name]([(start, *row) for start, row in zip(starts, rows, strict=True)]))
    search = search_of(
        text + f"solve :: int_search([{', '.join(starts)}], input_order, indomain_min) satisfy;"
    )
    *_, bounds = itertools.islice(search.solutions(), data.draw(st.integers(1, 20)))
    tasks = [(start, *row) for start, row in zip(search.problem.values(bounds), rows, strict=True)]
    shift = data.draw(st.integers(-100, 100))
    assert holds(name, data.draw(st.permutations(tasks)))
    assert holds(name, [(s + shift, d, c) for s, d, c in tasks])
    assert holds(name, [(s, d, c + 1) for s, d, c in tasks])
    for k in range(len(tasks)):
        assert holds(name, tasks[:k] + tasks[k + 1 :])


@pytest.fixture
def without_pairs(monkeypatch):
    monkeypatch.setattr("fzn_solver.posting.boxes.MOST_BOXES_WITH_PAIRS", 0)


def test_without_pairs_a_placed_box_pushes_another(without_pairs):
    text = declared(x="0..2", y="0..9") + call("fzn_diffn", [0, "x"], [0, "y"], [3, 3], [4, 1])
    assert root_bounds(text) == {"x": (0, 2), "y": (4, 9)}
    text = declared(w="0..2") + call("fzn_diffn_nonstrict", [0, 1], [0, 1], [3, 1], [3, "w"])
    assert solutions(text.replace(": w", ": w :: output_var") + "solve satisfy;") == [{"w": 0}]


@pytest.mark.parametrize("name", ["fzn_diffn", "fzn_diffn_nonstrict", "pyfzn_diffn_k"])
def test_all_solutions_without_pairs(without_pairs, name):
    for seed in seeds(150):
        model = RandomModel(seed, most_assignments=2000)
        random_boxes(model, name)
        assert_exact(model.text(), seed=seed)
