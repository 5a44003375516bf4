"""Results and errors travel between processes."""

import pickle

import pytest
from support.shops import Shop

import fzn_solver
from fzn_solver import Interrupted, solve

ODD = """var 0..9: a :: output_var; var 0..9: b :: output_var; var set of 1..3: s :: output_var; var bool: p;
    var float: f :: output_var; constraint int2float(b, f); constraint set_card(s, 2);
    constraint pyfzn_disjunctive_opt([true, p], [a, b], [2, 3]); constraint set_in_reif(a, s, p);
    solve :: goal_hierarchy([int_min_goal(a), float_max_goal(f)]) satisfy;"""
SHOPS = [
    Shop(2, 4, 3, [1] * 3, modes).text(w) for w, modes in [("optional", 2), ("demands", 2), ("pairwise", 1)]
]


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize(
    "text", ["solve satisfy;", "var 1..0: x; solve satisfy;", ODD, *SHOPS], ids=range(3 + len(SHOPS))
)
def test_a_result_comes_back_whole(text):
    result = solve(text)
    copy = copied(copied(result))
    assert (copy, copy.statistics) == (result, result.statistics)
    if result._drawing:
        ours, theirs = (own._drawing.snapshot() for own in (result, copy))
        count = len(ours.model.variables)
        assert theirs.stated_values[:count] == ours.stated_values[:count]
        assert (theirs.status, theirs.history, theirs.now) == (ours.status, ours.history, ours.now)


@pytest.mark.external
def test_a_copy_draws_the_same_chart():
    result = solve(SHOPS[0])
    assert copied(result)._repr_svg_() == result._repr_svg_() is not None


@pytest.mark.parametrize("name", ["PyfznError", "InputError", "SetupError", "InternalError"])
def test_errors(name):
    error = copied(getattr(fzn_solver, name)("the cause"))
    assert (type(error).__name__, str(error)) == (name, "the cause")


def test_an_interruption_keeps_its_result():
    result = solve(SHOPS[0])
    assert copied(Interrupted(result)).result == result
