"""No violation means that the checker accepts, and nearly always the other way round.

The converse fails where tasks of no length start with others on a machine, since a solution does not say which
comes first, and where a variable is defined by way of itself.
"""

import itertools
import random
import sys
from collections import Counter

import pytest
from posting.test_fuzz import WildModel
from support.calls import random_calls, random_tangle
from support.factories import Factory
from support.generating import seeds
from support.graphs import Walk, walks
from support.plans import FAMILIES
from support.running import ROOT, run, within_megabytes
from support.tasks import call, declared

from fzn_solver.errors import InputError
from fzn_solver.posting.table import all_predicates
from fzn_solver.structure.graph.nodes import Unsuitable

ROWS = all_predicates()
GLOBALS = [row for row in ROWS if row.name.startswith(("fzn_", "pyfzn_"))]
WORK = 1_000_000  # for a first solution of a small model
MOST_POLLS = 20


def name_of(row):
    return f"{row.name}/{row.signature.count(',') + 1}"


def outcomes(make, count):
    """Check each solution of local search, and count how it fares on the models that have one."""
    counts = Counter()
    for seed, walk in walks(make, count):
        walk.begin(seed)
        checked = None
        for work in (0, 100, 400, 2000):
            walk.search.run(work)
            walk.assert_fresh()
            if walk.search.best_objective() != checked:
                checked = walk.search.best_objective()
                walk.assert_best_is_a_solution()
        if (solution := walk.completed(conflicts=200)) is None:
            continue
        counts["feasible"] += 1
        if walk.run_until(WORK):
            walk.assert_best_is_a_solution()
        else:
            counts["not found"] += 1
        walk.begin(seed).adopt(solution)
        counts["not adopted"] += not walk.has_reached(walk.objective_in(solution))
    return counts


def assert_nearly_complete(counts):
    assert counts["feasible"] > 0
    assert max(counts["not found"], counts["not adopted"]) <= 1 + counts["feasible"] // 8, counts


@pytest.mark.parametrize("row", ROWS, ids=name_of)
def test_every_predicate(row):
    counts = outcomes(lambda seed: random_calls(f"{row.name} {seed}", [row]), 20 if row in GLOBALS else 7)
    assert_nearly_complete(counts)


def test_predicates_on_shared_variables():
    common = [row for row in ROWS if row.name in ("int_lin_eq", "int_times", "int_max", "bool_clause")]
    rows = ROWS + GLOBALS + 8 * common
    counts = outcomes(
        lambda seed: random_tangle(seed, random.Random(seed).choices(rows, k=2 + seed % 3)), 150
    )
    assert_nearly_complete(counts)


@pytest.mark.parametrize("family", FAMILIES)
def test_whole_models(family):
    assert_nearly_complete(outcomes(FAMILIES[family], 15))


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        pytest.param(
            declared(a="1..5", b="1..5", c="1..5", total="0..99")
            + call("fzn_all_different_int", [*"abc", 4])
            + call("int_lin_eq", [1, 1, 1, -1], [*"abc", "total"], 0)
            + "solve maximize total;",
            -10,
            id="a constant inside a permutation with a value to spare",
        ),
        pytest.param(
            declared(p="bool", q="bool", r="bool", x="0..1", y="0..1", z="0..1")
            + "".join(map(call, ["bool2int"] * 3, "pqr", "xyz"))
            + call("int_times", -2, "x", "y")
            + call("bool_or", "p", "q", "r")
            + "solve minimize z;",
            0,
            id="a Boolean whose definition has other values",
        ),
        pytest.param(
            declared(k="1..2", first="0..20", length="2..3", second="0..30")
            + call("array_int_element", "k", [4, 6], "first")
            + call("int_lin_eq", [1, 1, -1], ["first", "length", "second"], 0)
            + call("fzn_disjunctive", ["first", "second"], [2, 4])
            + "solve minimize second;",
            6,
            id="no wait after a start that is defined",
        ),
    ],
)
def test_particular_models(text, optimum):
    for seed in range(4):
        walk = Walk(text).begin(seed)
        walk.search.run(20_000)
        assert walk.run_until(WORK, optimum)
        walk.assert_fresh()
        walk.assert_best_is_a_solution()


def test_a_schedule_with_set_ups_between_pairs_is_adopted_as_it_is():
    """Recovery makes machines of some pairs, on which a task begins with its set-up."""
    shifted = 0
    for _, walk in walks(lambda seed: Factory(seed, ["gaps", "waits"], "completion", 3, 3).text(), 30):
        shifted += any(own.start[2] for resource in walk.graph.resources for own in resource.bookings)
        solution = walk.completed()
        walk.begin().adopt(solution)
        assert walk.has_reached(walk.objective_in(solution)), walk.text
    assert shifted or len(seeds(30)) < 30


def is_searched(text, seed):
    polls = itertools.count()
    try:
        walk = Walk(text, poll=lambda: next(polls) > MOST_POLLS)
        if walk.is_refuted or next(polls) > MOST_POLLS:
            return False
        walk.begin(seed)
    except (InputError, Unsuitable):
        return False
    walk.search.run(1000)
    walk.assert_fresh()
    if walk.search.best_objective() is not None:
        walk.assert_best_is_a_solution()
    if solution := walk.completed(conflicts=20):
        walk.begin(seed).adopt(solution)
        walk.assert_fresh()
    return True


def test_nonsense_is_searched_or_refused():
    cases = [(row, seed) for row in ROWS for seed in seeds(16 if row in GLOBALS else 5)]
    searched = 0
    for row, seed in cases:
        model = WildModel(f"{row.name} {seed}", most_assignments=10**9)
        model.constrain(row.name, *model.arguments(row.signature))
        numbers = model.variables["int"]
        text = model.text(f"maximize {numbers[0]}" if seed % 3 == 0 and numbers else "satisfy")
        try:
            searched += is_searched(text, seed)
        except Exception as error:
            error.add_note(text)
            raise
    assert searched > len(cases) // 2


HUGE = "0..4000000000"
VAST = [
    declared(x="int") + call("set_card", HUGE, "x"),
    declared(k="2..3", s="set of 0..2") + call("array_var_set_element", "k", [HUGE, "{0}", "{1}"], "s"),
    declared(s="set of 0..2", p="bool") + call("set_subset_reif", "s", HUGE, "p"),
    declared(x=HUGE, y=HUGE) + call("fzn_all_different_int", ["x", "y"]),
    declared(x=HUGE, y=HUGE) + call("pyfzn_table", ["x", "y"], [0, 1, 4000000000, 7]),
    declared(x=HUGE, y=HUGE) + call("pyfzn_mdd", ["x", "y"], [1, 2], ["{3}", "{4}"], [2, 0]),
    declared(x=HUGE, y=HUGE) + call("pyfzn_regular", ["x", "y"], 2, [1, 1], 1, "{1}"),
    declared(x=HUGE, y=HUGE, z=HUGE) + call("pyfzn_circuit", [*"xyz"], 1),
    declared(x=HUGE, y=HUGE) + call("fzn_cumulative", ["x", "y"], [10**9, 10**9], [10**9, 10**9], 10**9),
    declared(x=HUGE, y=HUGE, z="int") + call("int_pow", "x", "y", "z"),
]
SEARCH_EACH = """
import sys
sys.path.insert(0, sys.argv[1])
from support.graphs import Walk
from fzn_solver.structure.graph.nodes import Unsuitable
for text in sys.argv[2:]:
    try:
        print(Walk(text + "solve satisfy;").begin().run_until(1_000_000))
    except Unsuitable:
        print("unsuitable")
"""


def test_vast_sets_and_domains_take_little_memory():
    result = run(within_megabytes(600, [sys.executable, "-c", SEARCH_EACH, ROOT / "tests", *VAST]))
    assert result.returncode == 0, result.stderr
    assert result.stdout.split()[:8] == ["True", "unsuitable", *["True"] * 6]
