import json
import signal
import subprocess
import time

import pytest
from support.running import MINIZINC, PYFZN, ROOT, on_terminal, run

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
        (["model.mzn", "BAD.DZN"], {}, r"(?s)cannot compile.*BAD\.DZN:1"),
        (["model.mzn", "model.mzc.mzn"], {}, "solution checker"),
        (["model.mzn"], {"defines": {"n": 3}}, "defines must be text"),
        ([3], {}, "must be a path"),
    ],
)
def test_bad_input(tmp_path, monkeypatch, files, options, cause):
    monkeypatch.chdir(tmp_path)
    for name in ("model.mzn", "model.fzn", "data.dzn", "BAD.DZN"):
        (tmp_path / name).write_text("int: n; var 1..n: x;")
    with pytest.raises(InputError, match=cause):
        fzn_solver.explain(*files, **options)


def test_loops_over_variables_are_told_by_place_and_others_by_value(explain):
    found = explain(
        """enum E = {P, Q}; array [E, 0..1] of var 0..9: m = array2d(E, 0..1, [2, _, _, _]); var 0..9: x; var 0..9: y;
        constraint forall (v in m, gap in [3, 8]) (abs(v - x) <= gap) /\\ forall (v in [x, y + 1]) (v < 7);
        constraint m[Q, 1] + y >= 14;"""
    )
    turns = [{"v": "m[P,0]", "gap": "3"}, {"v": "m[Q,1]", "gap": "3"}, {"v": "y + 1"}]
    assert (summary(found), found.is_narrowest) == ({2: [(loops, []) for loops in turns], 3: []}, True)


def test_a_resource_with_a_look_up_that_can_fail_counts_as_a_whole(explain):
    found = explain(
        """include "all_different.mzn"; array [1..3] of int: room = [1, 2, 3]; array [1..3] of var 1..5: pick;
        constraint all_different([room[pick[i]] | i in 1..3]);
        constraint sum(pick) >= 9;"""
    )
    assert (summary(found), found.is_narrowest) == ({2: [], 3: []}, False)


def test_parts_that_do_not_clash_by_themselves_are_widened(tmp_path):
    # The function breaks its promise, so its limit on x[1] escapes the guard of that turn.
    (tmp_path / "model.mzn").write_text(
        """array [1..3] of var 1..9: x;
        function var int: small(var int: a) :: promise_total = let { constraint a <= 3 } in a;
        constraint forall (i in 1..3) (small(x[i]) >= i);
        constraint x[1] > x[3];"""
    )
    found = fzn_solver.explain(tmp_path / "model.mzn")
    assert (summary(found), found.is_widened, found.is_narrowest) == ({3: [], 4: []}, True, False)
    assert "widened to whole items" in str(found)


def test_an_objective_that_can_be_undefined_is_blamed(explain):
    found = explain("var 1..5: x;\nconstraint x > 3;\nconstraint x != 1;\nsolve minimize [3, 1, 2][x];")
    assert [culprit.text for culprit in found.constraints] == ["x > 3", "solve minimize [3, 1, 2][x]"]


def test_titles_stand_as_written_and_latin_1_is_read(tmp_path):
    (tmp_path / "model.mzn").write_bytes(
        b"""include "all_different.mzn"; enum E = {'\xe4', '\xf6'}; array [E] of var 1..9: 'Gr\xf6\xdfe'; int: n = 2;
        constraint :: "caf\\xc3\\xa9 \\(n)" 'Gr\xf6\xdfe'['\xe4'] > 0;
        constraint :: "under \\(n + 0)" forall (e in E) ('Gr\xf6\xdfe'[e] < n);
        constraint :: "caf\\xc3\\xa9" all_different('Gr\xf6\xdfe');"""
    )
    found = fzn_solver.explain(tmp_path / "model.mzn", time_limit=60)
    assert [culprit.title for culprit in found.constraints] == ["under \\(n + 0)", "caf\u00e9"]
    assert summary(found)[3] == [({"e": "\u00e4"}, []), ({"e": "\u00f6"}, [])]
    assert len(summary(found)[4][0][1]) == 2


def test_random_data_is_the_same_in_every_trial(explain):
    # Whichever of a and b is used first would get the first draw.
    found = explain(
        """int: a = uniform(0, 1000); int: b; var 0..1000: x;
        constraint x < b + 2000;
        constraint x = a;
        constraint x = max(a, b) + 1 \\/ x = min(a, b) - 1 \\/ assert(a < b, "the draws have changed", false);""",
        defines="b = uniform(0, 1000)",
    )
    assert (list(summary(found)), found.is_minimal) == ([3, 4], True)


def test_constraints_that_draw_stay_together(explain):
    with pytest.warns(RuntimeWarning, match="model.mzn:2: this constraint and others draw random numbers"):
        found = explain(
            """var 0..9: x; function int: roll() = uniform(1, 3);
            constraint x > 9 + roll();
            constraint x > 1;
            constraint x < uniform(20, 30);"""
        )
    assert (list(summary(found)), found.is_minimal) == ([2, 4], False)


def test_data_flags_upper_case_extensions_and_an_include_that_only_minizinc_finds(tmp_path):
    (tmp_path / "far").mkdir()
    files = {
        "MODEL.MZN": 'include "caf\\xc3\\xa9.mzn"; include "far.mzn"; int: n; int: m;\nconstraint x > n;',
        "caf\u00e9.mzn": "constraint x < m;",
        "far/far.mzn": "var 1..9: x;",
        "N.DZN": "n = 5;",
        "M.Json": '{"m": 3}',
        "wrapper": f'#!/bin/sh\nexec "{MINIZINC}" "$@" $(test $# -gt 1 && echo -I far)\n',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    (tmp_path / "wrapper").chmod(0o700)
    arguments = ["-d", "N.DZN", "MODEL.MZN", "--data", "M.Json", "--minizinc", "./wrapper"]
    result = run([*PYFZN, "explain", *arguments], cwd=tmp_path, check=True)
    assert [line for line in result.stdout.split() if ".mzn:" in line.lower()] == [
        "caf\u00e9.mzn:1:",
        "MODEL.MZN:2:",
    ]
    assert 'warning: MODEL.MZN:1: cannot find the included file "far.mzn"' in result.stderr
