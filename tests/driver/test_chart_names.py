"""Through MiniZinc, each bar of a chart has the name of the task that runs there, and each task is drawn once."""

import re

import pytest
from support.running import MINIZINC, run, svg_texts

pytestmark = pytest.mark.external
JOBS = """include "disjunctive.mzn"; include "disjunctive_opt.mzn"; include "alternative.mzn";
    include "cumulative.mzn"; include "diffn.mzn"; include "pyfzn.mzn";
    enum Job = {Cut, Sew, Iron, Fold}; enum Place = {Saw, Bench};
    array [Job] of int: hours = [3, 3, 4, 2]; array [Job] of Place: place = [Saw, Bench, Bench, Saw];"""
STARTS = "array [Job] of var 0..30: start;"
PINNED = "constraint start[Cut] = 0 /\\ start[Sew] = 0;"
SOONEST = "solve minimize sum (j in Job) (start[j]);"
AT = "[{} | j in Job where place[j] = p]".format
ONE_PLACE = f"disjunctive({AT('start[j]')}, {AT('hours[j]')})"
PLACES = f"constraint forall (p in Place) ({ONE_PLACE});"
PAIRS = """constraint forall (i, j in Job where i < j) (
    start[i] + hours[i] <= start[j] \\/ start[j] + hours[j] <= start[i]);"""
PINNED_ROWS = [["Cut", "Fold"], ["Sew", "Iron"]]


@pytest.fixture
def draw(configuration, tmp_path):
    """Gives the labels of each row of bars from the left, all the texts of the chart, and pyfzn's warnings."""

    def chart(model):
        path = tmp_path / "chart.svg"
        (tmp_path / "model.mzn").write_text(model)
        result = run([MINIZINC, "--solver", configuration, "--gantt", path, tmp_path / "model.mzn"])
        assert result.returncode == 0, result.stderr
        rows = {}
        labels = re.findall(r'translate\(([\d.]+) ([\d.]+)\)[^>]*dy="0.35em">([^<]*)', path.read_text())
        for _, y, label in sorted((float(x), float(y), label) for x, y, label in labels):
            rows.setdefault(y, []).append(label)
        warnings = re.findall("pyfzn: warning: (.*)", result.stderr)
        return [rows[y] for y in sorted(rows)], svg_texts(path), warnings

    return chart


@pytest.mark.parametrize(
    "more",
    [
        """int: last :: output_only = max(fix(start)); array [Job] of int: all :: output_only = fix(start);
        set of Job: early :: output_only = {j | j in Job where fix(start[j]) < 5};
        output [show(last), show(all), show(early)];"""
        + SOONEST,
        """var float: finish = max (j in Job) (start[j] + hours[j]); var float: waiting = sum (j in Job) (start[j]);
        var float: cost = (finish - 4) / 5 + waiting / 9; solve minimize cost;""",
        "array [Job] of var opt 0..5: unused;" + SOONEST,
    ],
    ids=["output_only", "a float cost", "unused optional variables"],
)
def test_the_rest_of_a_model_costs_no_names(draw, more):
    rows, texts, warnings = draw(JOBS + STARTS + PLACES + more)
    assert (rows, warnings) == ([["Fold", "Cut"], ["Sew", "Iron"]], [])
    assert texts.index("Saw") < texts.index("Bench")


def test_a_matrix_of_optional_starts_in_an_included_file(draw, tmp_path):
    (tmp_path / "shop.mzn").write_text(
        JOBS
        + """var 0..20: finish; var bool: is_late = finish > 9; array [Job, Place] of var opt 0..9: start;
        constraint forall (j in Job, p in Place) (start[j, p] + hours[j] <= finish);
        constraint sum (j in Job) (occurs(start[j, Saw])) = 1 /\\ occurs(start[Iron, Saw]);
        constraint exists (p in Place) (occurs(start[Cut, p]));
        constraint forall (j in Job where j != Cut) (absent(start[j, Bench]));
        constraint forall (p in Place) (disjunctive(start[.., p], hours));"""
    )
    rows, _, warnings = draw('include "shop.mzn"; % include "nothing.mzn";\nsolve minimize finish;')
    assert (rows, warnings) == ([["Iron,Saw"], ["Cut,Bench"]], [])


@pytest.mark.parametrize(
    ("declaration", "start", "array"),
    [
        ("array [Job] of record(var 0..9: start, var bool: late): plan;", "plan[{}].start", "plan[..].start"),
        (
            "record(array [Job] of tuple(var bool, var 0..9): steps, var 0..1: shift): day;",
            "day.steps[{}].2",
            "day.steps[..].2",
        ),
    ],
)
def test_starts_in_records_and_tuples(draw, minizinc_version, declaration, start, array):
    if minizinc_version < (2, 7):
        pytest.skip("this MiniZinc has no records")
    model = re.sub(r"start\[(\w+)\]", lambda found: start.format(found[1]), PINNED + PLACES + SOONEST)
    rows, texts, warnings = draw(JOBS + declaration + model)
    assert (rows, warnings) == (PINNED_ROWS, [])
    assert {"Saw", "Bench", f"Machines, labelled with the indices of {array}"} <= set(texts)


@pytest.mark.parametrize(
    "model",
    [
        STARTS + PLACES + PINNED,
        "array [Job] of var 0..30: start = [0, 0, _, _];" + PLACES,
        f"{STARTS}{PINNED} predicate runs(Place: p) = {ONE_PLACE}; constraint forall (p in Place) (runs(p));",
        f"""{STARTS}{PINNED} array [Job] of var Place: at; constraint at[Cut] = Saw \\/ start[Iron] > 40;
        constraint at[Fold] = Saw /\\ at[Iron] = Bench; constraint forall (p in Place) (
            disjunctive([if at[j] = p then start[j] else <> endif | j in Job], [h | h in hours]));""",
        f"""{STARTS}{PINNED} array [Job, Place] of var opt 0..30: option;
        constraint forall (j in Job) (alternative(start[j], hours[j], option[j, ..], [p: hours[j] | p in Place]));
        constraint forall (j in Job) (occurs(option[j, place[j]]));
        constraint forall (p in Place) (disjunctive(option[.., p], hours));""",
        f"{STARTS}{PINNED} constraint diffn(start, [j: place[j] + 0 | j in Job], hours, [j: 1 | j in Job]);",
    ],
    ids=["a constraint", "the declaration", "a predicate", "a choice", "alternative", "diffn"],
)
def test_tasks_fixed_to_the_same_times_keep_their_own_names(draw, model):
    rows, _, warnings = draw(JOBS + model + SOONEST)
    assert (rows, warnings) == (PINNED_ROWS, [])


def test_a_maintenance_does_not_take_the_name_of_a_task_that_starts_with_it(draw):
    model = """constraint start[Sew] = 0; constraint disjunctive([start[Cut], 0, start[Fold]], [3, 3, 2]);
        constraint disjunctive([start[Iron], start[Sew]], [4, 3]);"""
    rows, _, warnings = draw(JOBS + STARTS + model + SOONEST)
    assert (sorted(rows), warnings) == ([["Fold", "Cut"], ["Sew", "Iron"]], [])


def test_a_start_plus_a_number_goes_by_that_start(draw):
    model = "constraint disjunctive([start[Cut], start[Cut] + 3, start[Sew] + 1], [3, 2, 9]);"
    rows, _, warnings = draw(JOBS + STARTS + model + SOONEST)
    assert (rows, warnings) == ([["Cut", "Cut+3", "Sew"]], [])


def test_tasks_that_are_only_in_a_stock_or_a_calendar_get_a_row(draw):
    model = """constraint disjunctive([start[Cut]] ++ [start[Sew]], [3, 3]) /\\ start[Cut] < start[Sew];
        constraint stock([start[Cut], start[Sew], start[Iron], 1], [3, 3, 4, 0], [0, 0, -5, 1], [2, 2, 0, 0], 0, 0, 9);
        var 0..9: elapsed; constraint calendar([start[Fold]], [2], [elapsed], [| 1, 2 |], [| 40, 41 |]);"""
    rows, texts, warnings = draw(JOBS + STARTS + model + SOONEST)
    assert (rows, warnings) == ([["Cut", "Sew"], ["Iron"], ["Fold"]], [])
    assert "10" in texts  # the axis reaches the end of Iron


def test_optional_jobs_in_pieces_share_one_lane(draw):
    rows, _, _ = draw(
        """array [1..3, 1..2] of var 0..10: s; array [1..3] of var bool: done;
        constraint forall (j in 1..3) (done[j] -> s[j, 1] + 2 <= s[j, 2]);
        constraint forall (i, j in 1..3 where i < j, a, b in 1..2) (
            s[i, a] + 2 <= s[j, b] \\/ s[j, b] + 2 <= s[i, a] \\/ not done[i] \\/ not done[j]);
        solve maximize sum(done);"""
    )
    assert [sorted(row) for row in rows] == [["1,1", "1,2", "2,1", "2,2", "3,1", "3,2"]]


@pytest.mark.parametrize(
    ("model", "warning"),
    [
        (
            "constraint start[Cut] = 0 /\\ start[Sew] = 3;" + PAIRS,
            r"may be missing.*: start\[Cut\], start\[Sew\]$",
        ),
        (
            "constraint disjunctive([start[Cut], start[Sew] + start[Iron]], [3, 3]);",
            "tasks are numbered.*: #2$",
        ),
        (
            f"constraint forall (p in Place) (start[Job[p]] = 0 /\\ {ONE_PLACE});".replace(
                "Job[p]", "to_enum(Job, p)"
            ),
            r"it is not known whether .*: start\[Cut\], start\[Sew\]$",
        ),
    ],
    ids=["fixed in pairs", "a sum", "fixed in the same loop"],
)
def test_lost_names_are_told(draw, model, warning):
    *_, (told,) = draw(JOBS + STARTS + model + SOONEST)
    assert re.search(warning, told)
