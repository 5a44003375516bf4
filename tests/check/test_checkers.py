"""The checkers must be able to fail."""

import itertools
import re

import pytest
from support.generating import RandomModel
from support.running import ROOT, pigeons
from support.solving import model_of, search_of
from support.tasks import tight_tasks

import fzn_solver
from fzn_solver.check.definitions import definition_of
from fzn_solver.check.inference import check_inference
from fzn_solver.check.solution import SolutionChecker
from fzn_solver.errors import InternalError
from fzn_solver.options import Options
from fzn_solver.posting import table
from fzn_solver.report.protocol import Protocol
from fzn_solver.run import Run


def test_the_checkers_import_nothing_of_the_solver():
    for path in (ROOT / "fzn_solver" / "check").glob("*.py"):
        assert set(re.findall(r"fzn_solver\.(\w+)", path.read_text())) <= {"check", "flatzinc", "errors"}


@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("int_div", [(-7, 2, -3), (7, -2, -3), (-7, -2, 3)], [(-7, 2, -4), (1, 0, 0)]),
        ("int_mod", [(-7, 2, -1), (7, -2, 1)], [(-7, 2, 1), (1, 0, 1)]),
        ("int_pow", [(0, 0, 1), (2, -1, 0), (-1, -3, -1), (-2, 3, -8)], [(0, -1, 0), (2, 10**18, 0)]),
        ("array_int_element", [(2, [5, 6], 6)], [(0, [5, 6], 6), (3, [5, 6], 6)]),
        ("array_bool_xor", [([True, True, True],)], [([],), ([True, True],)]),
        ("int_le_imp", [(2, 1, False), (1, 2, False), (1, 2, True)], [(2, 1, True)]),
        ("int_le_reif", [(2, 1, False), (1, 2, True)], [(2, 1, True), (1, 2, False)]),
    ],
)
def test_builtin_definitions(name, true, false):
    assert all(definition_of(name)(*args) for args in true)
    assert not any(definition_of(name)(*args) for args in false)


def test_scheduling_definitions_against_instants():
    for starts in itertools.product(range(4), repeat=3):
        for durations in itertools.product(range(3), repeat=3):
            tasks = list(zip(starts, durations, (1, 2, 2), strict=True))
            loads = [[r for s, d, r in tasks if s <= time < s + d] for time in range(7)]
            apart = all(s + d <= t or t + e <= s for (s, d, _), (t, e, _) in itertools.combinations(tasks, 2))
            assert definition_of("fzn_cumulative")(starts, durations, (1, 2, 2), 3) == (
                max(map(sum, loads)) <= 3
            )
            assert definition_of("fzn_disjunctive")(starts, durations) == (max(map(len, loads)) <= 1)
            assert definition_of("fzn_disjunctive_strict")(starts, durations) == apart


def test_a_wrong_solution_is_caught_after_a_right_one():
    checker = SolutionChecker(model_of(pigeons(5) + "solve satisfy;"))
    checker.check([1, 2, 3, 4, 5, 5])
    with pytest.raises(InternalError, match=r"int_lin_ne at model\.fzn:12"):
        checker.check([1, 1, 3, 4, 5, 5])
    with pytest.raises(InternalError, match="the domain of top"):
        checker.check([1, 2, 3, 4, 5, 11])


def test_a_wrong_solution_is_never_printed(monkeypatch):
    forgetful = table.find_predicate("int_le", 2)._replace(post=lambda *args: None)
    monkeypatch.setattr(table, "find_predicate", lambda *args: forgetful)
    printed = []
    model = model_of("var 0..5: x :: output_var; constraint int_le(3, x); solve satisfy;")
    run = Run(model, Options(), 0, print)
    list(run.solutions(lambda: False))
    with pytest.raises(InternalError, match="int_le"):
        Protocol(run, printed.append).finish()
    with pytest.raises(InternalError, match="int_le"):
        fzn_solver.solve(model.source.text)
    assert printed == []


def one_of_everything(seed):
    model = RandomModel(seed, most_assignments=10**30)
    starts, durations = tight_tasks(model, 6, 1)
    model.constrain("fzn_disjunctive", starts, durations)
    starts, durations = tight_tasks(model, 6, 2)
    model.constrain("fzn_cumulative", starts, durations, [1] * 6, 2)
    for name in ("int_times", "int_pow", "int_max", "int_plus"):
        model.constrain(name, *(model.integer(0, 30, constant=0, repeat=0) for _ in range(3)))
    model.constrain(
        "int_lin_ne", [1, 1, -1], [model.integer(0, 2, constant=0, repeat=0) for _ in range(3)], 1
    )
    return model.text()


def test_an_explanation_without_its_reason_is_rejected():
    kinds, rejected = set(), set()

    def auditor(claim, reason, conclusion, root_lower):
        kinds.add(claim[0])
        try:
            check_inference(claim, [], conclusion, root_lower)
        except InternalError:
            rejected.add(claim[0])

    for seed in range(30):
        list(itertools.islice(search_of(one_of_everything(seed), seed=seed, auditor=auditor).solutions(), 3))
    assert len(kinds) >= 9
    assert rejected == kinds


def test_a_rejected_explanation_stops_the_search():
    def auditor(*args):
        raise InternalError("rejected")

    with pytest.raises(InternalError, match="rejected"):
        next(search_of(pigeons(3) + "solve satisfy;", auditor=auditor).solutions())
