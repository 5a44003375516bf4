"""Random float models, compiled by MiniZinc and judged by brute force in exact decimals."""

import os
from collections import Counter

import pytest
from support.float_models import FloatModel
from support.generating import seeds
from support.running import MINIZINC, run

import fzn_solver
from fzn_solver import InputError, Status

pytestmark = pytest.mark.external
FIRST_SEED = int(os.environ.get("PYFZN_FIRST_SEED", "0"))
LEAST_SHARE_PROVED = 0.75
MOST_SHARE_REFUSED = 0.05
PROOFS = (Status.OPTIMAL_SOLUTION, Status.ALL_SOLUTIONS, Status.UNSATISFIABLE)


def judged(model, flatzinc):
    """Assert that no claim is wrong and no solution is lost. Return whether the answer came with a proof."""
    expected = model.solutions()

    if model.goal == "satisfy":
        results = fzn_solver.solutions(flatzinc)
        found = [matching(result.values, model.points) for result in results]
        assert all(any(point in expected for point in points) for points in found)
        assert all(any(point in points for points in found) for point in expected)
        return results.result.status in PROOFS
    result = fzn_solver.solve(flatzinc)
    assert (result.values is None) == (not expected)
    if expected:
        optimum = (min if model.goal == "minimize" else max)(map(model.objective.value, expected))
        assert optimum in map(model.objective.value, matching(result.values, expected))
        assert result.objective == pytest.approx(float(optimum), rel=1e-8, abs=1e-6)
    return result.status in PROOFS


def matching(values, points):
    """Return the points that agree with a solution, which lacks the variables that MiniZinc has fixed."""
    return [point for point in points if all(values.get(name, own) == own for name, own in point.items())]


def outcome_of(model, configuration, path):
    path.write_text(model.text())
    compiled = run(
        [MINIZINC, "--solver", configuration, "-c", "--output-fzn-to-stdout", "--no-output-ozn", path]
    )
    if compiled.returncode:
        return "not compiled"
    if "bool_eq(false,true)" in compiled.stdout:
        return "wrongly refuted by MiniZinc" if model.solutions() else "refuted by MiniZinc"
    try:
        return "proved" if judged(model, compiled.stdout) else "right but not proved"
    except InputError:
        return "refused"


@pytest.mark.filterwarnings("ignore:.*too close to call")
def test_no_claim_is_wrong(configuration, tmp_path):
    outcomes = Counter()
    for seed in seeds(40):
        model = FloatModel(FIRST_SEED + seed)
        try:
            outcomes[outcome_of(model, configuration, tmp_path / "model.mzn")] += 1
        except AssertionError as error:
            error.add_note(f"seed {FIRST_SEED + seed}:\n{model.text()}")
            raise
    print(dict(outcomes))
    assert outcomes["proved"] >= LEAST_SHARE_PROVED * outcomes.total(), outcomes
    assert outcomes["refused"] + outcomes["not compiled"] <= MOST_SHARE_REFUSED * outcomes.total(), outcomes
