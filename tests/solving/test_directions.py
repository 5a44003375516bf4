"""Each search annotation is followed, or gets a warning that says why it is not."""

import warnings

import pytest

import fzn_solver

LARGEST, LEAST = 2**63 - 1, -(2**63)
VARIABLES = """var 0..9: x :: output_var; var 0..9: y :: output_var; var bool: b :: output_var;
    var set of 1..3: s :: output_var; constraint int_ne(x, y);"""
LOWEST = {"x": 0, "y": 1, "b": False, "s": set()}
UPWARD = ":: int_search([x, y, b], input_order, indomain_min, complete) :: set_search([s], smallest, outdomain_min)"


def outcome(annotations, goal="satisfy", then=UPWARD, **options):
    """The values in which the first solution differs from the lowest, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with fzn_solver.solutions(f"{VARIABLES} solve :: {annotations} {then} {goal};", **options) as found:
            values = next(found).values
    changed = {name: value for name, value in values.items() if value != LOWEST[name]}
    return changed, [str(warning.message) for warning in caught]


def highest(name):
    return f"int_search([{name}], input_order, indomain_max, complete)"


@pytest.mark.parametrize(
    ("annotations", "changed"),
    [
        ("warm_start([x, 3, b], [4, 3, 1])", {"x": 4, "y": 0, "b": True}),
        ("warm_start([y, y], [true, 1]) :: warm_start([s], [2..3])", {"s": {2, 3}}),
        ("priority_search([x], [warm_start([y], [5])], input_order, complete)", {"y": 5}),
        ("int_search([s, y], input_order, indomain_max, complete)", {"y": 9, "s": {1, 2, 3}}),
        (
            f"priority_search([1, {LARGEST}], [{highest('x')}, {highest('y')}], largest, complete)",
            {"x": 8, "y": 9},
        ),
        (
            f"priority_search([{LEAST}, 1], [{highest('x')}, {highest('y')}], smallest, complete)",
            {"x": 9, "y": 8},
        ),
        (f"restart_luby({LARGEST})", {}),
        (f"restart_geometric(1e999, {LARGEST})", {}),
    ],
)
def test_followed_without_a_word(annotations, changed):
    assert outcome(annotations) == (changed, [])


@pytest.mark.parametrize(
    ("annotations", "changed", "warning"),
    [
        ("warm_start([y, x], [5])", {"y": 5}, "warm_start: its arrays have 2 and 1 elements"),
        ("warm_start([y], [5, 6])", {"y": 5}, "its arrays have 1 and 2 elements"),
        (
            "warm_start([y, x], [5, y])",
            {"y": 5},
            "the hint y for 'x' is not a constant of its variable's type",
        ),
        ('warm_start([x, s, b], [{1}, 1, "a"])', {}, "type, and is ignored; the same goes for 2 more"),
        ("warm_start([y], [12])", {"y": 9}, "the hint 12 for 'y' is a value that its variable cannot take"),
        (f"warm_start([y], [{LEAST}])", {}, f"the hint {LEAST} for 'y' is a value that"),
        ("warm_start([y], [-infinity])", {}, "for 'y' is a value that"),
        ("warm_start([b], [2])", {"b": True}, "the hint 2 for 'b' is a value that"),
        ("warm_start([s], [3..4])", {"s": {3}}, "the hint 3..4 for 's' is a value that"),
        ("warm_start([y, 3], [5, 4])", {"y": 5}, "the hint 4 for element 2 is a value that"),
        (
            "warm_start_array([warm_start([y], [5]), warm_start([y], [6])])",
            {"y": 5},
            "differs from another hint",
        ),
        ("warm_start(y, 5)", {}, "'warm_start', which is unknown or has other arguments"),
        ("relax_and_reconstruct([y], 50, [5])", {"y": 5}, "which needs an objective"),
        (
            "restart_luby(10) :: restart_none",
            {},
            "'restart_luby', since only one kind of restart",
        ),
        ("restart_linear(-4)", {}, "restart_linear: its numbers must be 1 or more, so -4 is"),
        ("restart_geometric(0.5, 10)", {}, "so 0.5 is read as 1"),
        (
            "int_search([y], input_order, indomain_max, lds(3))",
            {"y": 9},
            "'lds', since every search is complete",
        ),
        ("int_search([y, [x]], input_order, indomain_max, complete)", {"y": 9}, "its elements of type array"),
        ("set_search([s], dom_w_deg, outdomain_min, complete)", {}, "'dom_w_deg' is read as first_fail"),
        (f"priority_search([x, y], [{highest('y')}], smallest, complete)", {}, "one integer for each"),
        ("max_goal(x)", {}, "'max_goal', which counts only inside goal_hierarchy"),
        ("seq_search([assume([b])])", {}, "'assume', which counts only directly on the solve item"),
    ],
)
def test_what_is_not_followed_gets_one_warning(annotations, changed, warning):
    found, (message,) = outcome(annotations)
    assert found == changed
    assert warning in message


@pytest.mark.parametrize(
    ("annotations", "warning"),
    [
        ("relax_and_reconstruct([x], 50) :: relax_and_reconstruct([y], 20)", "the model has another"),
        ("relax_and_reconstruct([x], 250)", "250 is no percentage, and is read as 100"),
        ("relax_and_reconstruct([x, s], 50)", "its elements of type set"),
        ("relax_and_reconstruct([x, y], 50, [1])", "its arrays have 2 and 1 elements"),
        ("relax_and_reconstruct([x], 50, 1)", "has other arguments"),
    ],
)
def test_relaxations_that_cannot_be_followed(annotations, warning):
    _, (message,) = outcome(annotations, "minimize x")
    assert warning in message


def test_restarts_need_a_search_to_restart():
    _, (message,) = outcome("restart_luby(10)", then="")
    assert "'restart_luby', since with no int_search" in message


@pytest.mark.parametrize("processes", [1, 2])
def test_free_search_follows_hints_and_says_that_it_drops_restarts(processes):
    annotations = "warm_start([x, y], [7, 3]) :: restart_luby(9)"
    changed, (message,) = outcome(annotations, "maximize x", free_search=True, processes=processes)
    assert (changed["x"], changed["y"]) == (7, 3)
    assert "'restart_luby', since under -f" in message


def test_the_command_prints_the_warning_once_for_all_goals_and_workers(pyfzn):
    goals = "goal_hierarchy([max_goal(x), max_goal(y)])"
    result = pyfzn(f"{VARIABLES} solve :: warm_start([x], [1, 2]) :: {goals} satisfy;", "-p", "2")
    assert result.stdout.startswith("x = 9;\ny = 8;\n")
    assert result.stderr.count("pyfzn: warning: warm_start") == result.stderr.count("\n") == 1


def test_a_variable_is_no_hint_for_a_float():
    text = "var 0..9: x; var float: f; constraint int2float(x, f); solve :: warm_start([f], [x]) maximize f;"
    with pytest.warns(RuntimeWarning, match="is not a constant"):
        assert fzn_solver.solve(text).objective == 9
