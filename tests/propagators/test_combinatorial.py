"""all_different, table, regular, mdd, circuit, subcircuit, inverse and element."""

import json

import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, brute_force, model_of, posted, search_of, solutions
from support.tasks import call, declared

from fzn_solver.posting import permutations


def values_left(text):
    """The values of each variable after propagation alone, or None if that fails."""
    problem = posted(text + "solve satisfy;")
    if not problem.engine.propagate_root():
        return None
    return {v.name: problem.engine.domain(problem.context.view(v)) for v in problem.model.variables}


def test_all_different_on_values_and_on_bounds():
    assert values_left(declared(x="1..5") + call("fzn_all_different_int", ["x", 3]))["x"] == [1, 2, 4, 5]
    text = declared(a="1..3", b="1..3", c="1..3", x="1..9", y="-9..3")
    left = values_left(text + call("fzn_all_different_int", [*"abcxy"]))
    assert (left["x"][0], left["y"][-1]) == (4, 0)


def test_all_different_and_holes_on_millions_of_values():
    text = (
        "".join(f"var 1..50000000: {name} :: output_var;" for name in "abc") + "var int: sum :: output_var;"
    )
    text += call("fzn_all_different_int", [*"abc"]) + call("int_lin_eq", [1, 1, 1, -1], [*"abc", "sum"], 0)
    text += "".join(call("set_in_reif", name, "2..40000000", False) for name in "abc")
    assert solutions(text + "solve minimize sum;")[-1]["sum"] == 80_000_004
    assert posted(text + "solve satisfy;").engine.view_count() < 100


def test_all_different_on_domains():
    text = declared(a="{1,3}", b="{1,3}", c="1..3", d="{1,2,3,5,7}") + call(
        "fzn_all_different_int", [*"abcd"]
    )
    assert values_left(text) == {"a": [1, 3], "b": [1, 3], "c": [2], "d": [5, 7]}
    assert (
        values_left(declared(**dict.fromkeys("abc", "{1,5}"), d="1..9") + text[text.index("constraint") :])
        is None
    )


def test_all_different_under_domain_never_meets_a_conflict():
    for seed in seeds(100):
        model = RandomModel(seed, most_assignments=10**9)
        names = [model.declare("int", set(model.random.sample(range(-2, 6), 3)), 1) for _ in range(7)]
        model.constrain("fzn_all_different_int", names)
        text = model.text().replace("]);", "]) :: domain;", 1)
        search = search_of(text, seed=seed)
        if search.problem.engine.consistent:
            assert next(search.solutions()) and search.cdcl.conflicts == 0, text


@pytest.mark.parametrize("annotation", ["domain", "domain_propagation", "bounds"])
def test_the_wish_for_domains_is_read(annotation):
    text = f"var 1..3: x; constraint fzn_all_different_int([x]) :: {annotation}; solve satisfy;"
    constraints = [{"id": "fzn_all_different_int", "args": [["x"]], "ann": [annotation]}]
    parts = {"variables": {"x": {"type": "int"}}, "constraints": constraints, "solve": {"method": "satisfy"}}
    for form in (text, text.replace("::", "/* slow */ ::"), json.dumps(parts)):
        assert model_of(form).constraints[0].wants_domain == (annotation != "bounds")


def test_inverse_passes_values_both_ways():
    text = declared(a="{1,3}", b="1..3", c="1..3", x="0..2", y="{1,2}", z="0..2")
    assert values_left(text + call("pyfzn_inverse", [*"abc"], 0, [*"xyz"], 1) + call("int_ne", "z", 1))[
        "b"
    ] == [1, 2]


def test_a_circuit_does_not_close_early():
    text = declared(c="1..5", d="1..5", e="1..5")
    assert values_left(text + call("pyfzn_circuit", [2, 3, *"cde"], 1))["c"] == [4, 5]
    assert values_left(text + call("pyfzn_subcircuit", [2, 3, *"cde"], 1))["c"] == [1, 4, 5]
    assert values_left(text + call("pyfzn_subcircuit", [2, 1, *"cde"], 1)) == {"c": [3], "d": [4], "e": [5]}


def test_a_circuit_must_be_connected():
    text = declared(a="1..3", b="1..3", c="1..3", d="4..6", e="4..6", f="4..6")
    assert values_left(text + call("pyfzn_circuit", [*"abcdef"], 1)) is None


def test_element_on_values():
    text = declared(i="1..3", a="{1,5}", b="{2,6}", c="{3,7}", r="{1,2,4,5,6}")
    left = values_left(text + call("array_var_int_element", "i", [*"abc"], "r"))
    assert (left["i"], left["r"]) == ([1, 2], [1, 2, 5, 6])


def test_a_computed_index_keeps_its_values():
    text = declared(row="1..3", column="1..2", i="1..6", r="0..0") + call(
        "int_lin_eq", [2, 1, -1], ["row", "column", "i"], 2
    )
    assert values_left(text + call("array_int_element", "i", [0, 1, 1, 1, 1, 0], "r"))["row"] == [1, 3]


def cells(model, count, low, high, repeat):
    return [model.integer(low, high, constant=0.1, repeat=repeat) for _ in range(count)]


def random_table(model, repeat):
    width = model.random.randint(1, 4)
    rows = [model.random.randint(-1, 2) for _ in range(width * model.random.randint(0, 20))]
    model.constrain("pyfzn_table", cells(model, width, -1, 2, repeat), rows)


def random_regular(model, repeat):
    rng = model.random
    states, symbols = rng.randint(1, 4), rng.randint(1, 3)
    transitions = [rng.randint(0, states) for _ in range(states * symbols)]
    accepting = set(rng.sample(range(1, states + 1), rng.randint(1, states)))
    word = cells(model, rng.randint(0, 5), 0, 3, repeat)
    model.constrain("pyfzn_regular", word, symbols, transitions, rng.randint(1, states), accepting)


def random_mdd(model, repeat):
    rng = model.random
    levels = [[1], *([2 * k, 2 * k + 1] for k in range(1, rng.randint(1, 4))), [0]]
    edges = [
        (source, {value}, rng.choice(below))
        for level, below in zip(levels, levels[1:], strict=False)  # noqa: RUF007
        for source in level
        for value in rng.sample(range(-1, 3), rng.randint(1, 4))
    ]
    model.constrain(
        "pyfzn_mdd", cells(model, len(levels) - 1, -1, 2, repeat), *map(list, zip(*edges, strict=True))
    )


def random_all_different(model, repeat):
    model.constrain("fzn_all_different_int", cells(model, model.random.randint(0, 7), -2, 4, repeat))


def random_tour(model, repeat):
    count, first = model.random.randint(0, 6), model.random.randint(-1, 2)
    domains = [
        {v for v in range(first - 1, first + count) if model.random.random() < 0.7} or {first}
        for _ in range(count)
    ]
    successors = [model.declare("int", domain, 1) for domain in domains]
    model.constrain(model.random.choice(["pyfzn_circuit", "pyfzn_subcircuit"]), successors, first)


def random_inverse(model, repeat):
    count = model.random.randint(0, 3)
    f = cells(model, count, -1, count - 1, repeat)
    model.constrain(
        "pyfzn_inverse",
        f,
        1,
        f if model.random.random() < 0.1 else cells(model, count, 1, count or 1, repeat),
        0,
    )


def random_element(model, repeat):
    row, column, index = (model.declare("int", domain, 2) for domain in ("0..1", "0..2", "1..6"))
    model.constrain("int_lin_eq", [model.random.choice([1, 2, 3]), 1, -1], [row, column, index], -1)
    model.constrain(
        "array_var_int_element", index, cells(model, 5, 0, 4, 0.3), model.integer(0, 5, constant=0)
    )


EXTENSIONAL = [random_table, random_regular, random_mdd]


@pytest.mark.parametrize(
    "make", [*EXTENSIONAL, random_all_different, random_tour, random_inverse, random_element]
)
def test_all_solutions(make, monkeypatch):
    for seed in seeds(120):
        monkeypatch.setattr(permutations, "MOST_VALUE_LITERALS", seed % 3 * 100)
        model = RandomModel(seed)
        make(model, 0.08)
        assert_exact(model.text(), seed=seed)


@pytest.mark.parametrize("make", EXTENSIONAL)
def test_a_value_goes_when_nothing_supports_it(make):
    """One value is removed after posting, so that propagation has to do the work."""
    for seed in seeds(100):
        model = RandomModel(seed, most_assignments=10**9)
        make(model, 0)
        for name in model.variables["int"][:1]:
            model.constrain("int_times", name, 1, copy := model.declare("int", "-1..2", 1))
            model.constrain("int_le", copy, 1)
        text = "\n".join(model.lines + model.constraints)
        expected, left = brute_force(text + "solve satisfy;"), values_left(text)
        for name in model.variables["int"][:-1] if expected else []:
            assert left[name] == sorted({solution[name] for solution in expected}), text
        assert bool(expected) == (left is not None), text


def test_a_shortest_tour_with_set_up_times():
    positions = [0, 9, 3, 14, 1, 7, 11, 5]
    text = "".join(f"var 1..8: s{k}; var 0..20: d{k};" for k in range(8)) + "var int: length :: output_var;"
    text += call("pyfzn_circuit", [f"s{k}" for k in range(8)], 1)
    for k, here in enumerate(positions):
        text += call("array_int_element", f"s{k}", [abs(here - there) for there in positions], f"d{k}")
    text += call("int_lin_eq", [1] * 8 + [-1], [*(f"d{k}" for k in range(8)), "length"], 0)
    search = search_of(text + "solve minimize length;")
    assert search.problem.values(list(search.solutions())[-1])[-1] == 28
