"""No cycle of precedences creeps across the horizon, whatever its constraints."""

import itertools
from collections import Counter

import pytest
from support.generating import RandomModel, seeds
from support.running import PYFZN, run, within_megabytes
from support.solving import assert_exact, root_bounds, search_of
from support.tasks import call, declared

from fzn_solver.check.inference import check_inference
from fzn_solver.engine.literals import minus
from fzn_solver.errors import InternalError

FIRST_TRUE = "solve :: bool_search([p], input_order, indomain_max, complete) "
WIDE = f"0..{10**15}"


def before(*cells, gap=0, unit=1):
    """The sum of all cells but the last, plus the gap, is at most the last."""
    return call("int_lin_le", [unit] * (len(cells) - 1) + [-unit], list(cells), -gap)


def ends_at(start, length, end):
    return call("int_lin_eq", [1, 1, -1], [start, length, end], 0)


CYCLES = {
    "lengths": before("a", "d", "b") + before("b", "e", "c") + before("c", "a"),
    "longer sums": before("a", "d", "e", "b") + before("b", "d", "i", "a", gap=-4),
    "a weighted length": call("int_lin_le", [2, 3, -2], ["a", "d", "b"], 0) + before("b", "a"),
    "ends": ends_at("a", "d", "b") + ends_at("b", "e", "c") + before("c", "a"),
    "a wide length": before("a", "b", "c") + before("c", "a", gap=1) + call("int_le", 0, "b"),
    "min": call("int_min", "a", "b", "c") + before("c", "d", "a") + before("c", "e", "b"),
    "max": call("int_max", "a", "b", "c") + before("a", "d", "c") + before("b", "e", "c"),
    "max of one": call("int_max", "a", "e", "c") + before("a", "d", "c") + call("int_le", 9, "c"),
    "element": call("array_var_int_element", "i", ["a", "b"], "c")
    + before("c", "d", "a")
    + before("c", "e", "b"),
    "two minima": call("int_min", "a", "b", "x")
    + call("int_min", "b", "c", "y")
    + "".join(before(low, "d", high) for low, high in ("ya", "xb", "xc")),
    "span": call("pyfzn_span", True, "c", "x", [True, True], ["a", "b"], [1, 1])
    + before("c", "d", "a")
    + before("c", "e", "b"),
}


def times(domain):
    if domain == "from zero":
        return times("int") + "".join(call("int_le", 0, name) for name in "abcxy")
    return declared(**dict.fromkeys("abcxy", domain), d="2..5", e="1..3", i="1..2")


def impatient(most_polls=100):
    polls = itertools.count()
    return lambda: next(polls) > most_polls


@pytest.mark.parametrize("domain", [WIDE, "from zero", "int"])
@pytest.mark.parametrize("kind", CYCLES)
def test_a_cycle_is_refuted_in_a_few_steps(kind, domain):
    search = search_of(times(domain) + CYCLES[kind] + "solve satisfy;", poll=impatient())
    assert list(search.solutions()) == []
    assert search.exhausted
    assert search.problem.range_error() is None
    assert search.problem.engine.propagations < 3000


def test_a_bound_leaps_to_the_way_out_of_a_minimum():
    text = declared(a=WIDE, b=f"{10**12}..{10**15}", c=WIDE, d="2..5")
    bounds = root_bounds(text + call("int_min", "a", "b", "c") + before("c", "d", "a"))
    assert (bounds["c"][0], bounds["a"][0]) == (10**12, 10**12 + 2)


def test_a_cycle_with_no_gain_stands():
    text = (
        declared(a=WIDE, b=WIDE, d="0..5", e="-3..3") + before("a", "d", "b") + before("b", "e", "a", gap=3)
    )
    assert root_bounds(text)["a"] == (0, 10**15)


def test_a_conditional_cycle_is_learnt_without_the_lengths_that_it_does_not_need():
    text = times(WIDE) + "var bool: p :: output_var;" + before("a", "d", "b")
    text += call("int_lin_le_imp", [1, 1, -1], ["b", "e", "a"], 0, "p")
    search = search_of(text + "solve :: int_search([d, e, p], input_order, indomain_max, complete) satisfy;")
    assert search.problem.values(next(search.solutions()))[-1] is False
    assert search.problem.engine.root_lower(minus(search.problem.output_views[0])) == 0
    assert search.cdcl.conflicts == 1


def random_cycles(seed, horizon):
    model = RandomModel(seed, most_assignments=10**9)
    rng = model.random
    nodes = [model.declare("int", f"{rng.choice([0, 0, horizon // 2])}..{horizon}", 1) for _ in range(3)]
    lengths = [model.declare("int", f"{rng.randint(-1, 1)}..1", 1), rng.randint(0, 1)]
    flag = model.declare("bool", "bool", 1)
    index = model.declare("int", "1..2", 1)
    for _ in range(rng.randint(2, 4)):
        a, b, c = rng.sample(nodes, 3) if rng.random() < 0.9 else rng.choices(nodes, k=3)
        unit, guard = rng.choice([1, 1, 2]), rng.choice([True, flag])
        sums = [("int_lin_le_imp", [unit, rng.randint(1, 2), -unit], [a, rng.choice(lengths), b], -1, guard)]
        others = [
            ("int_min", a, b, c),
            ("int_max", a, b, c),
            ("array_var_int_element", index, [a, b], c),
            ("int_lin_le_imp", [2, -3], [a, b], rng.randint(-2, 2), guard),
            ("pyfzn_span", True, c, rng.randint(1, 3), [True, flag], [a, b], [1, 1]),
        ]
        model.constrain(*rng.choice(sums * 5 + others))
    return model.text()


def counting(claims):
    def auditor(claim, reason, conclusion, root_lower):
        claims[claim[0], conclusion[0] == 1] += 1
        check_inference(claim, reason, conclusion, root_lower)

    return auditor


def test_random_cycles_against_brute_force():
    claims = Counter()
    for seed in seeds(60):
        assert_exact(random_cycles(seed, 11), seed=seed, auditor=counting(claims))
    assert claims["cycle", True] > 0


def test_random_wide_cycles_are_explained():
    """A search that tries times one by one cannot refute a few of these."""
    claims, is_decided = Counter(), []
    for seed in seeds(300):
        search = search_of(random_cycles(seed, 10**9), seed=seed, auditor=counting(claims), poll=impatient(5))
        is_decided.append(bool(next(search.solutions(), None)) or search.exhausted)
    assert min(claims["cycle", True], claims["cycle", False]) > 0
    assert sum(is_decided) > 0.95 * len(is_decided)


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        (
            [
                (2, 4, ("linear_at_most", [(1, 3), (1, 4), (1, 6)], 0, (0, 0))),
                (4, 2, ("differences", [(2, 0, 4, (0, 0))])),
            ],
            [],
        ),
        ([(2, 4, ("differences", [(4, 1, 2, (6, 1))])), (4, 2, ("differences", [(2, 0, 4, (0, 0))]))], []),
        (
            [(2, 4, ("some_at_most", [(0, 0)] * 2, [4, 6], 2)), (4, 2, ("differences", [(2, 1, 4, (0, 0))]))],
            [],
        ),
    ],
    ids=["no gain", "an open guard", "a way out"],
)
def test_the_check_rejects_a_false_cycle(steps, reason):
    def root_lower(view):
        return -9 if view > 1 and view % 2 else 0

    with pytest.raises(InternalError):
        check_inference(("cycle", steps), reason, (1, 1), root_lower)


def in_other_units(horizon, guard):
    """b is a in other units, and also later than that. No rule sees through it."""
    text = f"var 0..{horizon}: a :: output_var; var 0..{3 * horizon}: b; var bool: p :: output_var;"
    return (
        text
        + call("int_lin_le_imp", [3, -1], ["a", "b"], -1, guard)
        + call("int_lin_le", [1, -3], ["b", "a"], 0)
    )


@pytest.mark.parametrize("guard", [True, "p"])
def test_a_summary_keeps_the_answer(guard):
    claims = Counter()
    text = in_other_units(500, guard) + FIRST_TRUE + "maximize a;"
    search = search_of(text, auditor=counting(claims), summarises=True)
    values = [search.problem.values(bounds)[::2] for bounds in search.solutions()]
    assert values[-1:] == ([] if guard is True else [[500, False]])
    assert guard is True or claims["decisions", False] > 0


def test_random_cycles_with_summaries_against_brute_force():
    claims = Counter()
    for seed in seeds(10):
        model = RandomModel(seed, most_assignments=10**9)
        a, b = model.declare("int", "0..25", 1), model.declare("int", "0..50", 1)
        for coefficients in ([2, -1, 1], [-2, 1, 1]):
            cells, limit = [a, b, model.declare("int", "0..1", 1)], model.random.randint(-1, 0)
            model.constrain("int_lin_le_imp", coefficients, cells, limit, model.boolean(repeat=0.8))
        assert_exact(model.text(), seed=seed, auditor=counting(claims), summarises=True)
    assert claims["decisions", False] > 0


@pytest.mark.parametrize("guard", [True, "p"])
def test_a_cycle_that_still_creeps_keeps_to_its_time_and_memory(guard):
    text = in_other_units(10**15, guard) + FIRST_TRUE + "satisfy;"
    result = run(within_megabytes(300, [*PYFZN, "-t", 2000, "-"]), input=text)
    assert (result.returncode, result.stdout) == (0, "=====UNKNOWN=====\n")


def test_analysis_finds_its_way_in_a_long_history():
    """Walking a view's 200,000 events for each of them would take minutes."""
    text = in_other_units(200_000, "p") + FIRST_TRUE + "satisfy;"
    assert "p = false;" in run([*PYFZN, "-t", 20_000, "-"], input=text).stdout
