"""The engine hears its poll in every loop, and survives a failed allocation."""

import itertools
import sys

import pytest
from support.running import run, within_megabytes
from support.solving import posted, search_of
from support.tasks import call

from fzn_solver.errors import Stopped
from fzn_solver.search.cdcl import Outcome


def test_the_poll_can_end_the_posting_of_one_constraint():
    def poll():
        if next(polls) == 3:
            raise Stopped

    polls, names = itertools.count(), [f"s{k}" for k in range(100)]
    text = "".join(f"var 0..999: {name};" for name in names) + call("fzn_disjunctive", names, [2] * 100)
    with pytest.raises(Stopped):
        posted(text + "solve satisfy;", poll=poll)


def test_the_poll_can_end_an_analysis():
    text = "var 0..9999: a; var 0..99999: b; var bool: p;" + call("int_lin_le", [1, -3], ["b", "a"], 0)
    text += call("int_lin_le_imp", [3, -1], ["a", "b"], -1, "p")
    search = search_of(text + "solve :: bool_search([p], input_order, indomain_max) satisfy;", auditor=None)
    search.problem.engine.set_poll(lambda: search.cdcl.conflicts > 0)
    assert search.runner.next_solution() == Outcome.INTERRUPTED
    assert (
        search.problem.engine.root_lower(search.problem.engine.view_count() - 1) == -1
    )  # nothing was learnt


EXHAUSTING = """
from fzn_solver.engine.engine import Engine
from fzn_solver.engine.cases import Cases
from fzn_solver.search.cdcl import Cdcl
from fzn_solver.search.params import LearningParams

def post():
    while True:
        engine.new_variable(0, 1)

def search():
    from fzn_solver.propagators.linear import LinearAtMost
    engine.summary.longest_trail = 2**31 - 1
    a, b = engine.new_variable(0, 2**50), engine.new_variable(0, 2**55)
    engine.post(LinearAtMost([(3, a), (1, b ^ 1)], -1, (0, 0)))
    engine.post(LinearAtMost([(1, b), (3, a ^ 1)], 0, (0, 0)))
    Cdcl(engine, Cases(engine), LearningParams()).search(1, 2**60)

for fill in (post, search):
    engine = Engine()
    try:
        fill()
    except MemoryError:
        print("raised")
    del engine
"""


def test_a_failed_allocation_raises():
    """Also where the GIL is released."""
    result = run(within_megabytes(300, [sys.executable, "-P", "-c", EXHAUSTING]))
    assert (result.returncode, result.stdout) == (0, "raised\n" * 2), result.stderr
