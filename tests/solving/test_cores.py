import random

import pytest
from support.generating import RandomModel, seeds
from support.running import pigeons
from support.solving import brute_force, model_of, posted

from fzn_solver.search.assuming import Assuming
from fzn_solver.search.cdcl import Outcome
from fzn_solver.solving.cores import core_of
from fzn_solver.solving.shrinking import Shrinking, Verdict

CONDITIONS = [
    ("int_le_reif", "var int, var int, var bool"),
    ("int_ne_imp", "var int, var int, var bool"),
    ("int_lin_le_imp", "int[n], var int[n], int, var bool"),
    ("int_lin_eq_reif", "int[n], var int[n], int, var bool"),
    ("bool_not", "var bool, var bool"),
    ("pyfzn_disjunctive_opt", "var bool[n], var int[n], var int[n]"),
]


def random_case(seed):
    """The text, and a test of whether some of its Booleans can all hold."""
    model = RandomModel(seed, most_assignments=1500)
    for _ in range(5):
        name, signature = model.random.choice(CONDITIONS)
        model.constrain(name, *model.arguments(signature, repeat=0.5))
    text = model.text()
    solutions = brute_force(text)
    return text, lambda chosen: any(all(values[x.name] for x in chosen) for values in solutions)


@pytest.mark.parametrize("summarises", [False, True])
def test_each_core_of_the_engine_is_infeasible(summarises):
    narrower = 0
    for seed in seeds(200):
        text, can_hold = random_case(seed)
        problem, rng = posted(text, summarises=summarises), random.Random(seed)
        booleans = [x for x in problem.model.variables if x.kind == "bool"]
        search = Assuming(problem, booleans)
        for _ in range(6):
            assumed = rng.sample(booleans, rng.randint(len(booleans) // 2, len(booleans)))
            outcome = search.solve(assumed, 10**9)
            assert (outcome == Outcome.SOLUTION) == can_hold(assumed), text
            if outcome != Outcome.SOLUTION:
                core = search.core(assumed, outcome)
                assert not can_hold(core), text
                narrower += 0 < len(core) < len(assumed)
    assert narrower > len(seeds(200)) / 10


def test_the_core_of_assumptions_is_minimal():
    for seed in seeds(300):
        text, can_hold = random_case(seed)
        model = model_of(text)
        if not can_hold(booleans := [x for x in model.variables if x.kind == "bool"]):
            core = core_of(model, booleans, lambda: False)
            assert not can_hold(core), text
            assert all(can_hold(set(core) - {member}) for member in core), text


def test_shrinking_keeps_what_it_could_not_test_and_retries_what_was_too_hard():
    def test(subset, effort):
        if 3 not in subset:
            return Verdict.UNTESTABLE
        if 5 not in subset and effort < 100:
            return Verdict.TOO_HARD
        return subset if {1, 8} <= set(subset) else Verdict.FEASIBLE

    shrinking = Shrinking(list(range(10)))
    shrinking.run(test, 1)
    assert (shrinking.members, shrinking.needed, shrinking.is_minimal()) == ([1, 3, 8], {1, 8}, False)


ASSUMING = """var 1..9: x :: output_var; var bool: low; var bool: odd; var bool: high;
constraint int_le_imp(x, 3, low); constraint int_ne_imp(x, 2, odd); constraint int_le_imp(7, x, high);"""


@pytest.mark.parametrize("flags", [[], ["-p", "2"]])
@pytest.mark.parametrize(
    ("items", "output"),
    [
        ("constraint fzn_assume([low, odd, high]); solve satisfy;", "%%%mzn-core: [low, high]\n=====UNSAT"),
        ("solve :: assume([high, true, low]) minimize x;", "%%%mzn-core: [high, low]\n=====UNSAT"),
        ("constraint fzn_assume([odd, false]); solve satisfy;", "%%%mzn-core: [false]\n=====UNSAT"),
        (
            "constraint fzn_assume([odd]); constraint int_lt(x, x); solve satisfy;",
            "%%%mzn-core: []\n=====UNSAT",
        ),
        ("constraint fzn_assume([low, odd]); solve maximize x;", "x = 3;\n----------\n=========="),
    ],
)
def test_the_command(pyfzn, items, output, flags):
    assert pyfzn(ASSUMING + items, *flags).stdout.startswith(output)


def test_a_search_that_is_stopped_leaves_a_true_core():
    model = model_of(
        f"{pigeons(30)} var bool: a; var bool: b; constraint int_le_imp(top, 29, b); solve satisfy;"
    )
    polls = iter(range(50))
    assert model.variables[-1] in core_of(model, model.variables[-2:], lambda: next(polls, None) is None)
