import pytest
from support.generating import RandomModel, seeds
from support.running import pigeons
from support.solving import assert_exact, search_of, solutions

from fzn_solver.search.branching.labelling import VALUE_CHOICES, VARIABLE_CHOICES


def annotated(cells, variable="input_order", value="indomain_min"):
    return f"solve :: int_search([{cells}], {variable}, {value}, complete) satisfy;"


@pytest.mark.parametrize(
    ("choice", "first"),
    [
        ("indomain", 1),
        ("indomain_min", 1),
        ("indomain_max", 20),
        ("indomain_middle", 12),
        ("indomain_median", 3),
        ("indomain_split", 1),
        ("indomain_reverse_split", 20),
        ("indomain_interval", 1),
        ("outdomain_min", 20),
        ("outdomain_max", 1),
    ],
)
def test_value_choices(choice, first):
    found = solutions("var {1,2,3,12,20}: x :: output_var;" + annotated("x", value=choice))
    assert found[0] == {"x": first}


@pytest.mark.parametrize(
    ("choice", "first"),
    [
        ("input_order", "a"),
        ("first_fail", "b"),
        ("anti_first_fail", "c"),
        ("smallest", "c"),
        ("largest", "d"),
        ("max_regret", "d"),
        ("occurrence", "e"),
        ("most_constrained", "e"),
    ],
)
def test_the_variable_chosen_first_changes_last(choice, first):
    domains = {"a": "2..4", "b": "3..4", "c": "1..4", "d": "{2,8,9}", "e": "5..6"}
    text = "".join(f"var {domain}: {name} :: output_var;" for name, domain in domains.items())
    found = solutions(text + "constraint int_le(e, 50);" + annotated("a, b, c, d, e", choice))
    changes = {
        name: next(k for k, row in enumerate(found) if row[name] != found[0][name]) for name in domains
    }
    assert max(changes, key=changes.get) == first


@pytest.mark.parametrize("value", VALUE_CHOICES)
def test_every_choice_is_complete(value):
    for seed, variable in enumerate(VARIABLE_CHOICES):
        model = RandomModel(seed, most_assignments=300)
        cells = [model.integer(constant=0, repeat=0) for _ in range(3)]
        model.constrain("int_ne", *cells[:2])
        model.constrain("int_lin_le", [1, 2, -1], cells, 2)
        text = "\n".join(model.lines + model.constraints)
        assert_exact(text + annotated(", ".join(map(str, cells)), variable, value), seed=seed)


def test_a_sequence_is_followed_in_order():
    text = "var bool: b :: output_var; var 1..3: x :: output_var; constraint int_le_reif(x, 2, b);"
    steps = [
        "bool_search([b], input_order, indomain_max, complete)",
        "int_search([x], input_order, indomain_max)",
    ]
    assert solutions(f"{text} solve :: seq_search([{', '.join(steps)}]) satisfy;")[0] == {"b": True, "x": 2}
    assert solutions(f"{text} solve :: seq_search([{', '.join(steps[::-1])}]) satisfy;")[0] == {
        "b": False,
        "x": 3,
    }


def test_solutions_that_differ_only_in_hidden_variables_come_once():
    for seed in seeds(100):
        model = RandomModel(seed)
        hidden = [model.declare("int", "0..3", 4, output=False) for _ in range(2)]
        shown = [model.integer(), model.integer()]
        model.constrain("int_lin_le_reif", [1, -2, 1, 1], hidden + shown, 1, model.boolean())
        model.constrain("int_ne", hidden[0], shown[0])
        assert_exact(model.text(), seed=seed)


def test_a_long_way_down_takes_few_solutions():
    text = "var 0..1000000000: x; var 0..1000000000: y; var int: sum :: output_var;"
    found = solutions(text + "constraint int_lin_eq([3, 5, -1], [x, y, sum], 0); solve maximize sum;")
    assert found[-1] == {"sum": 8_000_000_000}
    assert len(found) < 200


def test_the_seed_decides_the_search():
    def trace(seed):
        search = search_of(pigeons(7) + "solve minimize top;", seed=seed, auditor=None)
        return list(search.solutions()), search.cdcl.conflicts

    assert trace(1) == trace(1) != trace(2)
