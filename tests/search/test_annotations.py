import subprocess
import time

import pytest
from support.running import PYFZN, pigeons
from support.solving import posted, search_of, solutions

from fzn_solver.search.driver import Search

CELLS = f"[{', '.join(f'p{k}' for k in range(6))}]"
LABEL = f":: int_search({CELLS}, first_fail, indomain_max, complete)"


@pytest.mark.parametrize(
    "annotation", ["restart_constant(2)", "restart_linear(1)", "restart_luby(1)", "restart_geometric(1.5, 1)"]
)
def test_restarts_happen_and_leave_the_search_complete(annotation):
    def restarts(chosen):
        search = search_of(f"{pigeons(6)} constraint int_le(top, 5); solve {LABEL} :: {chosen} satisfy;")
        assert (list(search.solutions()), search.exhausted) == ([], True)
        return search.cdcl.restarts

    assert restarts(annotation) > restarts("restart_none") == 0
    found = solutions(
        f"{pigeons(6)} constraint int_le(top, 6); solve {LABEL} :: {annotation} satisfy;", auditor=None
    )
    assert len(found) == 720


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize(
    "form", ["{} " + LABEL, "warm_start_array([{}])", "seq_search([{}, " + LABEL[3:] + "])"]
)
def test_a_warm_start_is_the_first_solution(form, free):
    annotation = form.format(f"warm_start({CELLS}, [7, 2, 9, 4, 11, 6])")
    found = solutions(f"{pigeons(6)} solve :: {annotation} minimize top;", free=free)
    assert list(found[0].values())[:6] == [7, 2, 9, 4, 11, 6]
    assert found[-1]["top"] == 6


@pytest.mark.parametrize("hint", ["[p1], [9]", "[p1, p2], [9, 9]"])
def test_partial_and_infeasible_hints(hint):
    found = solutions(f"{pigeons(6)} solve :: warm_start({hint}) minimize top;")
    assert (found[0]["p1"], found[-1]["top"]) == (9, 6)


def test_hints_for_booleans_and_sets():
    text = "var bool: b :: output_var; var set of 1..3: s :: output_var;"
    first = solutions(text + "solve :: warm_start([b], [true]) :: warm_start([s], [{1, 3}]) satisfy;")[0]
    assert (first["b"], list(first["s"])) == (True, [1, 3])


@pytest.mark.parametrize("percent", [0, 70, 100])
def test_relax_and_reconstruct_still_proves(percent):
    found = solutions(
        f"{pigeons(6)} solve {LABEL} :: relax_and_reconstruct({CELLS}, {percent}) minimize top;"
    )
    assert found[-1]["top"] == 6


def test_relax_and_reconstruct_keeps_values():
    """The search alone would put y at its greatest value again."""
    text = "var 0..9: x :: output_var; var 0..9: y :: output_var; constraint int_lin_le([1, -1], [y, x], 0); solve "
    text += ":: int_search([y, x], input_order, indomain_max, complete) :: warm_start([x, y], [9, 2])"
    assert solutions(text + "minimize x;")[1] == {"x": 8, "y": 8}
    assert solutions(text + ":: relax_and_reconstruct([y], 100) minimize x;")[1] == {"x": 8, "y": 2}


@pytest.mark.parametrize(
    ("variable", "value", "first"),
    [
        ("input_order", "indomain_min", ([1, 2], [])),
        ("input_order", "indomain_max", ([3, 4], [])),
        ("input_order", "outdomain_min", ([], [8, 9])),
        ("first_fail", "indomain_min", ([], [8, 9])),
        ("largest", "indomain_max", ([], [8, 9])),
    ],
)
def test_set_search(variable, value, first):
    text = """var set of 1..4: s :: output_var; var set of 8..9: t :: output_var; var set of int: both;
        constraint set_union(s, t, both); constraint set_card(both, 2);"""
    found = solutions(f"{text} solve :: set_search([s, t], {variable}, {value}, complete) satisfy;")
    assert (list(found[0]["s"]), list(found[0]["t"])) == first
    assert len(found) == 15


def test_an_unknown_annotation_warns_once():
    warnings = []
    steps = "odd(1.5), odd(2), int_search([x], by_magic, indomain_min, complete), restart_luby(x)"
    problem = posted(f"var 1..2: x :: output_var; solve :: seq_search([{steps}]) :: odd satisfy;")
    assert len(list(Search(problem, free=False, seed=0, warn=warnings.append).solutions())) == 2
    assert [warning.split("'")[1] for warning in warnings] == ["odd", "by_magic", "restart_luby"]


def first_solution(text):
    search = search_of(text)
    return search.problem.values(next(search.solutions()))


@pytest.mark.parametrize(
    ("choice", "order"),
    [
        ("input_order", [1, 2, 3]),
        ("smallest", [3, 1, 2]),
        ("largest_smallest", [1, 3, 2]),
        ("smallest_largest", [2, 3, 1]),
    ],
)
def test_priority_search_takes_its_searches_by_their_delegates(choice, order):
    steps = ", ".join(f"seq_search([int_assign([{x}], indomain_min)])" for x in "abc")
    text = f"""var 1..3: a; var 1..3: b; var 1..3: c; var 7..8: p; var 0..9: q;
        constraint fzn_all_different_int([a, b, c]);
        solve :: priority_search([p, q, 4], [{steps}], {choice}, complete) satisfy;"""
    assert first_solution(text)[:3] == order


def test_priority_search_is_complete():
    steps = ", ".join(f"int_search([p{k}, top], afc_size_max, indomain_median, complete)" for k in range(6))
    annotation = f"priority_search({CELLS}, [{steps}], max_regret, complete)"
    text = f"{pigeons(6)} constraint int_le(top, 6); solve :: {annotation} satisfy;"
    assert len(solutions(text, auditor=None)) == 720


def test_a_search_that_creeps_leaps_after_its_first_solutions():
    text = f"var 5..{10**9}: x :: output_var; solve :: int_assign([x], indomain_max) minimize x;"
    found = [solution["x"] for solution in solutions(text)]
    assert (found[:8], found[-1], len(found) < 100) == ([10**9 - k for k in range(8)], 5, True)


@pytest.mark.parametrize(("flags", "hints"), [([], 1), (["-f"], 0), (["-n", "1"], 0)])
def test_an_unproved_run_suggests_free_search_once(pyfzn, flags, hints):
    result = pyfzn(f"{pigeons(30)} solve {LABEL} minimize top;", "-t", "1500", *flags)
    assert result.stderr.count("-f, usually does better") == hints


def test_a_run_that_stalls_suggests_free_search(tmp_path):
    (tmp_path / "model.fzn").write_text(f"{pigeons(30)} constraint int_le(top, 29); solve {LABEL} satisfy;")
    command = [*PYFZN, "-t", "60000", tmp_path / "model.fzn"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True) as process:
        assert "-f, usually" in process.stderr.readline()
        time.sleep(0.5)
        assert process.poll() is None
        process.terminate()
        assert "-f" not in process.stderr.read()
