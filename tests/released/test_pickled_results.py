"""The files in pickles/ were written by releases, and must never change."""

import pickle
from pathlib import Path

from fzn_solver import Result, Status


def test_a_stored_result_keeps_its_values_and_its_schedule():
    result = pickle.loads((Path(__file__).parent / "pickles/result.pickle").read_bytes())
    assert result == Result(Status.OPTIMAL_SOLUTION, {"a": 0, "b": 2, "s": {1, 3}}, 2, 2)
    assert result.statistics["objective"] == 2
    snapshot = result._drawing.snapshot()
    assert (snapshot.stated_values[:2], snapshot.status) == ([0, 2], Status.OPTIMAL_SOLUTION)
    assert len(snapshot.schedule.tasks) == 2
