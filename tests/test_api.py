import gc
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import numpy
import psutil
import pytest
from support.running import pigeons, run
from support.shops import Shop

import fzn_solver
from fzn_solver import InputError, Interrupted, Status, solutions, solve
from fzn_solver.engine.engine import Engine

SMALL = "var 1..3: x :: output_var;\n"
UPWARD = SMALL + "solve :: int_search([x], input_order, indomain_min, complete) maximize x;"
ENDLESS = pigeons(30) + "solve minimize top;"
SHOP = Shop(3, 8, 6, [1] * 6, 2, shortest=1).text("optional")
HUGE = 10**5000  # too large for a float, and for Python to print


class NoPath:
    def __fspath__(self):
        return None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SMALL + "solve satisfy;", (Status.SATISFIED, {"x": 1}, None, None)),
        (UPWARD, (Status.OPTIMAL_SOLUTION, {"x": 3}, 3, 3)),
        (SMALL + "constraint int_le(x, 0); solve minimize x;", (Status.UNSATISFIABLE, None, None, None)),
        ("solve satisfy;", (Status.SATISFIED, {}, None, None)),
    ],
)
def test_results(text, expected):
    result = solve(text)
    assert (result.status, result.values, result.objective, result.bound) == expected
    assert result.statistics["solutions"] >= (result.values is not None)


def test_values_are_plain_python():
    text = """var bool: b :: output_var = true; var set of 1..3: s :: output_var; constraint set_eq(s, {1, 3});
        array [1..4] of var int: a :: output_array([0..1, 3..4]) = [1, 2, 3, 4];
        array [1..0] of var int: e :: output_array([1..2, 1..0]) = []; solve satisfy;"""
    assert repr(solve(text).values) == "{'b': True, 's': {1, 3}, 'a': [[1, 2], [3, 4]], 'e': [[], []]}"


def test_a_model_is_a_path_or_text(tmp_path):
    path = tmp_path / "odd; name.fzn"
    path.write_text(UPWARD)
    windows = "\ufeff% a comment\r" + UPWARD.replace("\n", "\r\n")
    assert [solve(model).objective for model in (path, str(path), windows)] == [3, 3, 3]


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("missing.fzn", {}, "missing.fzn: cannot read the file"),
        ("-", {}, "cannot read the file"),
        ("", {}, "the file is empty"),
        ("var 1..3: x;\nconstraint int_le(x, y);", {}, "<text>:2:22: 'y' is not declared"),
        (b"solve satisfy;", {}, "not of type bytes"),
        (UPWARD, {"time_limit": -1}, "time_limit"),
        (UPWARD, {"time_limit": float("nan")}, "time_limit"),
        (UPWARD, {"time_limit": "5"}, "time_limit"),
        (UPWARD, {"processes": 0}, "processes"),
        (UPWARD, {"random_seed": None}, "random_seed"),
        (Path("a\0b.fzn"), {}, "the model must be a path that the system can open"),
        ("\ud800.fzn", {}, "the model must be a path that the system can open"),
        (NoPath(), {}, "the model must be a path"),
        (UPWARD, {"time_limit": -HUGE}, "time_limit .* not a huge int"),
        (UPWARD, {"time_limit": timedelta(seconds=-1)}, "time_limit"),
        (UPWARD, {"time_limit": 1j}, "time_limit"),
        (UPWARD, {"processes": -HUGE}, "processes"),
        (UPWARD, {"processes": 2.0}, "processes must be a whole number, not 2.0"),
        (UPWARD, {"random_seed": float("nan")}, "random_seed"),
        (UPWARD, {"free_search": numpy.arange(2)}, "free_search must be True or False"),
    ],
    ids=lambda value: type(value).__name__,
)
@pytest.mark.parametrize("function", [solve, solutions])
def test_bad_input(function, model, options, message):
    with pytest.raises(InputError, match=message):
        list(function(model, **options))


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": HUGE, "random_seed": -HUGE},
        {"time_limit": float("inf"), "random_seed": HUGE, "processes": numpy.int64(2)},
        {"time_limit": numpy.float32(60), "random_seed": numpy.uint8(3), "free_search": numpy.True_},
        {"time_limit": timedelta.max},
    ],
)
def test_unusual_numbers(options):
    assert solve(UPWARD, **options).objective == 3


@pytest.mark.parametrize(
    "path",
    [None, 1, b"chart.svg", "a\0.svg", Path("\ud800.svg"), NoPath()],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_path_for_a_chart(path):
    result = solve("var 0..9: s; var 0..9: t; constraint fzn_disjunctive([s, t], [2, 3]); solve satisfy;")
    with pytest.raises(InputError, match="the chart's path must be a path"):
        result.gantt(path)


@pytest.mark.parametrize("driver", ["minizinc", 0, Path("minizinc")], ids=lambda value: type(value).__name__)
def test_a_bad_driver(driver):
    with pytest.raises(InputError, match=r"driver must be a minizinc\.Driver"):
        fzn_solver.solver(driver)


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ([None], {}, "the model must be a path"),
        (["a\0.mzn"], {}, "the model must be a path"),
        (["a.mzn", ["b.dzn"]], {}, "a data file must be a path"),
        (["a.mzn"], {"defines": ["n=\ud800"]}, "defines must be text"),
        (["a.mzn"], {"defines": {"n": HUGE}}, "defines must be text"),
        (["a.mzn"], {"defines": b""}, "defines must be text"),
        (["a.mzn"], {"time_limit": float("nan")}, "time_limit"),
    ],
)
def test_bad_arguments_to_explain(files, options, message):
    with pytest.raises(InputError, match=message):
        fzn_solver.explain(*files, **options)


def test_streaming():
    found = solutions(SMALL + "solve satisfy;")
    assert [(r.status, r.values["x"]) for r in found] == [(Status.SATISFIED, x) for x in (1, 2, 3)]
    assert found.result.status == Status.ALL_SOLUTIONS
    found = solutions(UPWARD)
    assert [(r.objective, r.bound) for r in found] == [(1, 3), (2, 3), (3, 3)]
    assert (found.result.status, found.result.objective) == (Status.OPTIMAL_SOLUTION, 3)


@pytest.mark.parametrize("processes", [1, 2])
def test_leaving_a_stream_early_ends_its_workers(processes):
    before = set(psutil.Process().children())
    with solutions(ENDLESS, processes=processes) as found:
        first = next(found)
    assert (found.result.status, found.result.values) == (Status.SATISFIED, first.values)
    for _ in solutions(ENDLESS, processes=processes):
        break
    assert set(psutil.Process().children()) == before


@pytest.mark.parametrize("processes", [1, 2])
def test_the_time_limit_keeps_the_best(processes):
    result = solve(ENDLESS, time_limit=timedelta(seconds=2), processes=processes)
    assert result.status == Status.SATISFIED
    assert result.bound < 30 <= result.objective == result.values["top"]


def test_the_time_limit_holds_while_loading():
    assert solve(SHOP, time_limit=0) == fzn_solver.Result(Status.UNKNOWN)


@pytest.mark.parametrize("processes", [1, 2])
def test_ctrl_c_raises_and_keeps_the_best(processes):
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(ENDLESS, processes=processes)
    assert signal.signal(signal.SIGINT, handler) is signal.default_int_handler
    assert isinstance(caught.value, Interrupted)
    assert caught.value.result.status == Status.SATISFIED
    assert solve(UPWARD).objective == 3


def test_dead_workers_lose_no_solution():
    before = set(psutil.Process().children())
    with solutions(ENDLESS, processes=2) as found, pytest.warns(RuntimeWarning, match="worker.* died"):
        next(found)
        for worker in set(psutil.Process().children()) - before:
            worker.kill()
        list(found)
    assert (found.result.status, found.result.objective >= 30) == (Status.SATISFIED, True)


def test_an_unbounded_objective_warns_and_proves_nothing():
    with pytest.warns(RuntimeWarning, match="'x' is unbounded"):
        assert solve("var int: x :: output_var; solve maximize x;").status == Status.SATISFIED


def test_solves_share_no_state():
    def trace(seed):
        result = solve(SHOP, random_seed=seed)
        return result.values, result.statistics["failures"], result.statistics["propagations"]

    alone = [trace(seed) for seed in range(3)]
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(trace, [0, 1, 2] * 2)) == alone * 2
    assert alone[0] != alone[1]


@pytest.mark.parametrize("options", [{}, {"processes": 2}, {"time_limit": 0.5}])
def test_the_engine_is_freed_without_the_collector(options):
    def engines():
        return sum(type(item) is Engine for item in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before = engines()
        project = Shop(3, 8, 6, [3, 4], 2).text("demands")
        kept = [
            solve(text, **options) for text in (SHOP, project, ENDLESS if "time_limit" in options else UPWARD)
        ]
        kept += [next(solutions(SHOP, **options), None)]
        assert engines() == before
    finally:
        gc.enable()


def test_no_minizinc_is_needed_and_nothing_is_printed():
    program = f"""import sys, fzn_solver
assert fzn_solver.solve({UPWARD!r}).objective == 3 and "minizinc" not in sys.modules
try: fzn_solver.solver()
except fzn_solver.SetupError as error: print(error)"""
    environment = {**os.environ, "PATH": ""}
    result = run([sys.executable, "-P", "-W", "ignore", "-c", program], env=environment)
    assert (result.stdout.split(".")[0], result.stderr) == ("MiniZinc was not found", "")


def test_every_public_name_exists():
    assert all(getattr(fzn_solver, name) for name in fzn_solver.__all__)
    assert not hasattr(fzn_solver, "Run")
