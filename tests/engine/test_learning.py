"""Long searches, in which clauses are learnt, minimised, deleted and moved."""

import pytest
from support.running import pigeons
from support.solving import search_of, solutions


def queens(size):
    lines = [f"var 1..{size}: q{k} :: output_var;" for k in range(size)]
    for j in range(size):
        for k in range(j):
            lines += [f"constraint int_lin_ne([1, -1], [q{j}, q{k}], {gap});" for gap in (0, j - k, k - j)]
    return "\n".join(lines)


@pytest.mark.parametrize("value", ["indomain_min", "indomain_split", None])
def test_all_solutions_survive_clause_deletion(value):
    cells = ", ".join(f"q{k}" for k in range(11))
    annotation = f":: int_search([{cells}], first_fail, {value}, complete)" if value else ""
    search = search_of(f"{queens(11)} solve {annotation} satisfy;", auditor=None)
    found = [tuple(search.problem.values(bounds)) for bounds in search.solutions()]
    assert len(found) == len(set(found)) == 2680
    assert search.problem.engine.clauses.learnt < search.cdcl.conflicts / 2


def test_explanations_hold_through_a_whole_search():
    assert len(solutions(queens(7) + "solve satisfy;")) == 40


def test_a_hard_optimum_is_proved():
    assert solutions(pigeons(9) + "solve minimize top;", auditor=None)[-1]["top"] == 9
