"""Costs, cores, the linear relaxation and probing. Proofs rest on them, so every inference is audited."""

import itertools
import random
from collections import Counter

import pytest
from support.general import random_general, take_turns
from support.generating import seeds
from support.solving import posted, search_of
from support.tasks import call, declared

from fzn_solver.check.inference import check_inference
from fzn_solver.errors import InternalError, Stopped
from fzn_solver.search.costs import costs_of
from fzn_solver.search.probing import Prober
from fzn_solver.search.relaxation.program import rows_of
from fzn_solver.search.subsolvers.cores import CoreSearch
from fzn_solver.search.subsolvers.relaxation import RelaxedSearch


def named_costs(text):
    problem = posted(text + "solve minimize total;")
    problem.propagate(0)
    names = {problem.context.view(x): x.name for x in problem.model.variables}
    costs = costs_of(problem)
    return {names[view]: weight for weight, view in costs.terms}, costs.constant


def test_costs_are_found_through_nested_sums():
    text = declared(a="0..5", b="0..5", c="0..5", part="0..99", total="0..999")
    text += call("int_lin_eq", [2, 3, -1], ["a", "b", "part"], 0)
    text += call("int_lin_le", [4, 1, -1], ["part", "c", "total"], -7)
    assert named_costs(text) == ({"a": 8, "b": 12, "c": 1}, 7)


@pytest.mark.parametrize(
    ("constraint", "costs"),
    [
        (call("int_lin_le", [1, 1, -1], ["a", "b", "part"], 0), {"a": 1, "b": 1, "c": 1}),
        (call("int_lin_le", [-1, -1, 1], ["a", "b", "part"], 0), {"part": 1, "c": 1}),
        (call("int_lin_eq", [1, 1, -2], ["a", "b", "part"], 0), {"part": 1, "c": 1}),
        (call("int_lin_eq", [1, -1, -1], ["a", "b", "part"], 0), {"part": 1, "c": 1}),
        (call("int_lin_ne", [1, 1, -1], ["a", "b", "part"], 0), {"part": 1, "c": 1}),
        (
            "var bool: p;" + call("int_lin_le_imp", [1, 1, -1], ["a", "b", "part"], 0, "p"),
            {"part": 1, "c": 1},
        ),
    ],
    ids=["floor", "ceiling", "half", "weaker than the domain", "unequal", "conditional"],
)
def test_only_a_sum_that_bounds_a_cost_from_below_splits_it(constraint, costs):
    text = declared(a="0..5", b="0..5", c="0..5", part="0..99", total="0..999") + constraint
    assert named_costs(text + call("int_lin_eq", [1, 1, -1], ["part", "c", "total"], 0)) == (costs, 0)


def test_the_objective_is_never_below_its_costs():
    split = 0
    for seed in seeds(150):
        text = random_general(seed, 3)
        search = search_of(text, seed=seed, auditor=None)
        terms, constant, _ = search.state.costs
        split += len(terms) > 1
        for solution in search.solutions():
            assert solution[search.state.objective] >= constant + sum(w * solution[x] for w, x in terms), text
    assert split > len(seeds(150)) / 4


def test_a_maximum_is_one_cost():
    text = declared(a="0..5", b="0..5", c="0..5", total="0..9") + call("array_int_maximum", "total", [*"abc"])
    assert named_costs(text) == ({"total": 1}, 0)


def bound_by(subsolver, text, turns):
    """What one subsolver proves on its own."""
    search = search_of(text, free=True)
    turn = (
        subsolver(search.state).turn
        if len(search.state.costs.terms) > 1 or subsolver is RelaxedSearch
        else list
    )

    def episodes():
        for _ in range(turns):
            yield from turn()
        raise Stopped

    search.scheduler.episodes = episodes
    found = [values[search.problem.objective] for values in search.solutions()]
    return min([search.bound(), *found])


def summed(weights, names):
    return call("int_lin_eq", [*weights, -1], [*names, "total"], 0) + "solve minimize total;"


def test_cores_add_up():
    names = [f"x{k}" for k in range(60)]
    text = declared(**dict.fromkeys(names, "0..1"), total="0..9999")
    text += "".join(call("int_lin_le", [-1] * 3, names[k : k + 3], -1) for k in range(0, 60, 3))
    assert bound_by(CoreSearch, text + summed([5, 7, 9] * 20, names), 20) == 100


def test_the_relaxation_adds_up_rows():
    text = declared(**dict.fromkeys("abc", "0..99"), total="0..999")
    text += "".join(call("int_lin_le", [-1, -1], [*pair], -31) for pair in ("ab", "ac", "bc"))
    assert bound_by(RelaxedSearch, text + summed([1, 1, 1], "abc"), 1) == 47


def test_the_relaxation_cuts_off_subtours():
    """Two triangles that are far apart."""
    successors, legs = [f"s{k}" for k in range(6)], [f"d{k}" for k in range(6)]
    text = declared(**dict.fromkeys(successors, "1..6"), **dict.fromkeys(legs, "0..50"), total="0..999")
    text += call("pyfzn_circuit", successors, 1)
    for k in range(6):
        text += call(
            "array_int_element", successors[k], [1 if j // 3 == k // 3 else 50 for j in range(6)], legs[k]
        )
    assert [bound_by(RelaxedSearch, text + summed([1] * 6, legs), turns) for turns in (1, 2)] == [6, 104]


def test_every_row_holds_in_every_solution():
    checked = 0
    for seed in seeds(150):
        text = random_general(seed, 3)
        search = search_of(text[: text.index("solve")] + "solve satisfy;", seed=seed, auditor=None)
        if not search.problem.engine.consistent:
            continue
        listing = search_of(text[: text.index("solve")] + "solve satisfy;", seed=seed, auditor=None)
        rows = rows_of(search.state).all
        for solution in itertools.islice(listing.solutions(), 40):
            same = [(view, bound) for view, bound in enumerate(solution)]
            bounds = search.problem.context.probe(same, [view for row in rows for _, view in row.terms])
            for terms, limit, is_equation in rows:
                low, high = (sum(weight * bounds[view][side] for weight, view in terms) for side in (0, 1))
                assert high <= limit and (low == limit or not is_equation), text
                checked += 1
    assert checked > 100 * len(seeds(150))


@pytest.mark.parametrize("subsolver", [CoreSearch, RelaxedSearch])
def test_a_subsolver_alone_never_passes_the_optimum(subsolver):
    reached = 0
    for seed in seeds(200):
        text = random_general(seed, 4 + seed % 2)
        plain = search_of(text, auditor=None)
        if found := [values[plain.problem.objective] for values in plain.solutions()]:
            bound = bound_by(subsolver, text, 30)
            assert bound <= found[-1], text
            reached += bound == found[-1]
    assert reached > len(seeds(200)) / 4


def test_optima_when_all_subsolvers_take_turns(monkeypatch):
    """Against a plain search, which the tests of the propagators hold to brute force."""
    claims, names = Counter(), set()

    def auditor(claim, *rest):
        claims[claim[0]] += 1
        check_inference(claim, *rest)

    def optimum(search):
        search.runner.exchange = lambda _: names.add(search.runner.name.split(":")[0])
        found = [values[search.problem.objective] for values in search.solutions()]
        assert search.exhausted
        return found[-1:]

    texts = [random_general(seed, 4 + seed % 2) for seed in range(max(100, len(seeds(100))))]
    plain = [optimum(search_of(text, auditor=None)) for text in texts]
    monkeypatch.setattr("fzn_solver.search.scheduler.Scheduler._share", take_turns)
    for seed, text in enumerate(texts):
        assert optimum(search_of(text, free=True, seed=seed, auditor=auditor)) == plain[seed], text
    assert names >= {"cores", "relaxation", "lns", "bound probing", "objective first"}
    assert claims["combination"] > 20


@pytest.mark.parametrize(
    ("multiplier", "terms", "limit"),
    [(2, [(2, 2), (2, 4)], 1), (2, [(2, 2), (3, 4)], 2), (-2, [(2, 3), (2, 5)], -2)],
)
def test_a_combination_that_does_not_follow_is_rejected(multiplier, terms, limit):
    def check(multiplier, terms, limit):
        claim = ("combination", [(multiplier, [(1, 2), (1, 4)], 1, False)], terms, limit)
        check_inference(claim, [(view, 5) for _, view in terms], (0, 1), lambda view: 0 if view < 2 else -9)

    check(2, [(2, 2), (2, 4)], 2)
    with pytest.raises(InternalError):
        check(multiplier, terms, limit)


def test_probing_finds_failed_literals_and_common_bounds():
    text = "var bool: p; var bool: q; var bool: r; var 0..9: x;"
    text += call("bool_clause", ["p", "q"], []) + call("bool_clause", ["p"], ["q"])
    text += call("int_lin_le_imp", [1, -1], ["y", "x"], -3, "r") + call("bool_not", "r", "s")
    text += call("int_lin_le_imp", [1, -1], ["y", "x"], -5, "s")
    problem = posted("var bool: s; var 0..9: y;" + text + "solve satisfy;")
    views = {x.name: problem.context.view(x) for x in problem.model.variables}
    assert problem.propagate(0) and problem.engine.lower(views["x"]) == 0
    Prober(problem.engine).probe_booleans(10**6)
    assert [problem.engine.lower(views[name]) for name in "px"] == [1, 3]


def test_probing_loses_no_solution():
    successes = 0
    for seed in range(max(10, len(seeds(10)))):
        rng, names = random.Random(seed), [f"b{k}" for k in range(50)]
        text = "".join(f"var bool: {name} :: output_var;" for name in names)
        for size in [2] * 30 + [3] * 130:
            own, cut = rng.sample(names, size), sum(rng.random() < 0.5 for _ in range(size))
            text += call("bool_clause", own[:cut], own[cut:])
        plain, search = (search_of(text + "solve satisfy;", auditor=None) for _ in range(2))
        search.cdcl.restart(search.state.free_branchers, [])
        search.cdcl.search(30, 10**9)
        search.cdcl.restart([], [])
        prober = Prober(search.problem.engine)
        successes += prober.probe_booleans(10**6)
        assert sorted(map(search.problem.values, search.solutions())) == sorted(
            map(plain.problem.values, plain.solutions())
        )
    assert successes > 5
