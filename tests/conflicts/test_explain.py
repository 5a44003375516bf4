import json
import signal
import subprocess
import time

import pytest
from support.running import PYFZN, ROOT, on_terminal, run

import fzn_solver
from fzn_solver import InputError, Status

pytestmark = pytest.mark.external
BAKERY = ROOT / "examples/bakery.mzn"
# Lines 2 and 3 clash at once. Without line 3, lines 2 and 4 do, but no search can show it.
PIGEONS = """array [1..30] of var 1..60: p; var 1..60: top;
constraint forall (i in 1..30) (p[i] <= top) /\\ top <= 29;
constraint {};
constraint forall (i, j in 1..30 where i < j) (2 * p[i] != 2 * p[j]);"""


@pytest.fixture
def explain(tmp_path):
    def explain(text, *data, **options):
        (tmp_path / "model.mzn").write_text(text)
        return fzn_solver.explain(tmp_path / "model.mzn", *data, **options)

    return explain


def summary(explanation):
    return {own.line: [(part.loops, part.tasks) for part in own.parts] for own in explanation.constraints}


def test_the_command_names_lines_loop_values_and_tasks():
    before = BAKERY.read_bytes()
    report = json.loads(run([*PYFZN, "explain", "--json", BAKERY], check=True).stdout)
    oven, due = report.pop("constraints")
    assert report == {"status": "UNSATISFIABLE", "is_minimal": True, "is_narrowest": True}
    text = "disjunctive(start, hours)"
    parts = [{"text": text, "loops": {}, "tasks": ["Bread", "Cake"]}]
    assert oven == {"file": str(BAKERY), "line": 9, "title": "oven", "text": text, "parts": parts}
    assert (due["line"], [part["loops"] for part in due["parts"]]) == (10, [{"o": "Bread"}, {"o": "Cake"}])
    assert BAKERY.read_bytes() == before


def test_a_model_that_minizinc_refutes_by_itself(explain):
    items = ["pack >= 2", "paint = dry", "pack <= 40", "paint >= 10", "dry <= 5"]
    text = "var 0..50: paint; var 0..50: dry; var 0..50: pack;\n" + "".join(
        f"constraint {x};\n" for x in items
    )
    assert summary(explain(text + "solve minimize pack;")) == {3: [], 5: [], 6: []}


def test_items_in_included_files_among_strings_and_comments(tmp_path):
    (tmp_path / "a part").mkdir()
    (tmp_path / "a part/rules.mzn").write_bytes(
        b'/* constraint x > 99; */\r\nconstraint\r\n :: "at most; \\"few\\"" % why;\r\n x <= n'
    )
    (tmp_path / "model.mzn").write_text(
        """int: n; int: m; var 0..9: x; var 0..9: 'constraint y; z';
        string: s = "; \\(concat([")", "; constraint"])) %";
        include "a part/rules.mzn"; constraint x != 7;
        constraint let { var int: twice = 2 * x; constraint twice >= m; } in true; output [s];"""
    )
    (tmp_path / "data.json").write_text('{"n": 2}')
    report = run([*PYFZN, "explain", "model.mzn", "-D", "m=9", "data.json"], cwd=tmp_path, check=True).stdout
    places = [line for line in report.splitlines() if ".mzn:" in line]
    assert places == ['a part/rules.mzn:2: "at most; "few""', "model.mzn:4:"]


def test_nested_loops_conjunctions_and_optional_tasks(explain):
    found = explain(
        """include "globals.mzn"; enum Job = {A, B, C}; enum Machine = {Saw, Drill};
        array [Job, Machine] of var opt 0..9: s;
        constraint forall (m in Machine) (let { int: d = 4 } in disjunctive([s[j, m] | j in Job], [d | j in Job]));
        constraint forall ([occurs(s[j, Drill]) /\\ forall (m in Machine where j != B) (s[j, m] <= 3) | j in Job]);"""
    )
    assert summary(found)[3] == [({"m": "Drill"}, ["s[A,Drill]", "s[C,Drill]"])]
    assert sorted(list(loops.values()) for loops, _ in summary(found)[4]) == [
        ["A"],
        ["A", "Drill"],
        ["C"],
        ["C", "Drill"],
    ]
    assert "> in occurs(s[j, Drill])\n    > for j = A; j = C\n" in str(found)


def test_a_disjunction_is_not_split_and_an_own_predicate_is_not_taken_for_a_resource(explain):
    found = explain(
        """array [1..2] of var 0..9: s; predicate disjunctive(array [int] of var int: a, int: b) = sum(a) >= b;
        constraint disjunctive(s, 15);
        constraint forall (i in 1..2) (s[i] < 3 /\\ s[i] > 0 \\/ s[i] = 7);"""
    )
    assert summary(found) == {2: [], 3: [({"i": "1"}, []), ({"i": "2"}, [])]}


def test_an_item_that_cannot_take_guards_counts_as_a_whole(explain):
    found = explain(
        """include "all_different.mzn"; array [1..3] of var set of 1..2: s;
        constraint all_different(s);
        constraint forall (i in 1..3) (card(s[i]) = if i = 2 then 1 else 2 endif);"""
    )
    assert (summary(found), found.is_narrowest) == ({2: [], 3: [({"i": "1"}, []), ({"i": "3"}, [])]}, False)


def test_floats(explain):
    found = explain(
        "var 0..9: x; var float: half;\nconstraint half = x / 2;\nconstraint x * 7.5 > 40;\nconstraint x < 6;"
    )
    assert (summary(found), found.is_minimal) == ({3: [], 4: []}, True)


def test_a_satisfiable_model_and_one_whose_domains_clash(explain):
    assert "is satisfiable" in str(
        explain("int: n; var 1..n: x; constraint x > 2; solve maximize x;", defines="n=3")
    )
    assert "domains and definitions alone" in str(
        explain("var 1..3: x; var 5..9: y = x + 1; constraint x > 1;")
    )


def test_a_timeout_is_no_proof(explain):
    assert explain(PIGEONS.format("top > 1"), time_limit=1).status == Status.UNKNOWN
    found = explain(PIGEONS.format("p[7] = 40"), time_limit=0)
    assert (found.status, found.constraints) == (Status.UNKNOWN, [])


def test_a_test_that_is_too_hard_does_not_hold_up_the_others(explain):
    found = explain(PIGEONS.format("p[7] = 40"))
    assert (list(summary(found)), found.is_minimal) == ([2, 3], True)


def test_at_the_limit_the_set_so_far_is_marked_and_a_terminal_shows_progress(tmp_path):
    text = PIGEONS.format("b").replace("2 * p[j])", "2 * p[j] /\\ (b -> p[i] < p[j]))")
    (tmp_path / "model.mzn").write_text(f"var bool: b; {text}")
    shown, output = on_terminal([*PYFZN, "explain", "-t", "6000", tmp_path / "model.mzn"])
    assert "infeasible: 3 constraints left" in shown
    assert "perhaps not minimal" in output
    assert output.count("model.mzn:") == 3


def test_a_signal_ends_it_and_leaves_no_files(tmp_path, monkeypatch):
    (tmp_path / "model.mzn").write_text(PIGEONS.format("top > 1"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with subprocess.Popen(
        [*PYFZN, "explain", tmp_path / "model.mzn"], stdout=subprocess.PIPE, text=True
    ) as process:
        while not any(tmp_path.glob("pyfzn-*/flat.fzn")) and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        assert "before it was known" in process.communicate(timeout=60)[0]
    assert (process.returncode, [path.name for path in tmp_path.iterdir()]) == (0, ["model.mzn"])


@pytest.mark.parametrize(
    ("files", "options", "cause"),
    [
        (["missing.mzn"], {}, "missing.mzn: cannot read"),
        (["model.fzn"], {}, "reads a MiniZinc model"),
        (["data.dzn", "model.mzn"], {}, "comes before the data"),
        (["model.mzn"], {}, r"(?s)cannot compile.*model\.mzn:1"),
        (["model.mzn"], {"defines": {"n": 3}}, "defines must be text"),
        ([3], {}, "must be paths"),
    ],
)
def test_bad_input(tmp_path, monkeypatch, files, options, cause):
    monkeypatch.chdir(tmp_path)
    for name in ("model.mzn", "model.fzn", "data.dzn"):
        (tmp_path / name).write_text("int: n; var 1..n: x;")
    with pytest.raises(InputError, match=cause):
        fzn_solver.explain(*files, **options)
