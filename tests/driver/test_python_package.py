"""`fzn_solver.solver()` with the `minizinc` package."""

import asyncio
import shutil
from datetime import timedelta
from pathlib import Path

import minizinc
import pytest
from support.running import MINIZINC, ROOT

import fzn_solver

pytestmark = pytest.mark.external
PIGEONS = """array [1..30] of var 1..60: p; var 1..60: top;
    constraint forall (j, k in 1..30 where j < k) (p[j] != p[k]) /\\ forall (k in 1..30) (p[k] <= top);
    solve minimize top;"""


@pytest.fixture
def instance_of(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))  # so nothing is registered
    driver = minizinc.Driver(Path(shutil.which(MINIZINC)))

    def instance(text):
        made = minizinc.Instance(fzn_solver.solver(driver), driver=driver)
        made.add_string(text)
        return made

    return instance


def example(name):
    return (ROOT / "examples" / f"{name}.mzn").read_text()


def test_solving_with_statistics_and_a_chart(instance_of, tmp_path):
    chart = tmp_path / "chart.svg"
    result = instance_of(example("job_shop")).solve(
        free_search=True, random_seed=3, processes=2, gantt=str(chart)
    )
    assert (result.status, result.objective) == (minizinc.Status.OPTIMAL_SOLUTION, 135)
    assert result.statistics["objectiveBound"] == 135
    assert "Chair,1" in chart.read_text()


@pytest.mark.filterwarnings("ignore::minizinc.error.MiniZincWarning")
def test_the_library_suits_the_version(instance_of):
    assert instance_of(example("producers_and_consumers")).solve().objective == 6


def test_absent_values_are_none(instance_of):
    result = instance_of(example("flexible_job_shop")).solve()
    options = [starts for job in result["start_on"] for starts in job]
    assert [starts.count(None) for starts in options] == [2] * 6


def test_streaming_until_a_time_limit(instance_of):
    async def stream():
        found = instance_of(PIGEONS).solutions(intermediate_solutions=True, time_limit=timedelta(seconds=3))
        return [result async for result in found]

    results = asyncio.run(stream())
    objectives = [result.objective for result in results if result.solution]
    assert objectives == sorted(set(objectives), reverse=True)
    assert (objectives[-1], results[-1].status) == (30, minizinc.Status.SATISFIED)


def test_enumeration(instance_of):
    result = instance_of("var opt 1..2: x;").solve(all_solutions=True)
    assert {solution.x for solution in result.solution} == {None, 1, 2}
