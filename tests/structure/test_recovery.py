import random

import pytest
from support.generating import RandomModel, seeds
from support.shops import Shop, pairwise
from support.solving import assert_exact, posted, root_bounds, solutions
from support.tasks import call, declared

from fzn_solver.structure.cliques import cover_edges


def findings(text):
    return +posted(text).findings


def test_offsets_and_negations_need_no_variable():
    text = declared(x="0..9", y="{-7,-5,-4,3}", z="0..20") + call("int_lin_eq", [1, 1], ["x", "y"], 1)
    text += call("int_lin_eq", [1, -1], ["z", "y"], 9) + call("int_le", "z", 4) + "solve satisfy;"
    assert findings(text) == {"aliases": 2}
    assert posted(text).engine.view_count() == 4
    assert root_bounds(text.removesuffix("solve satisfy;"))["x"] == (6, 8)


def test_random_chains_of_aliases():
    for seed in seeds(300):
        model = RandomModel(seed)
        cells = [model.integer(constant=0, repeat=0) for _ in range(4)]
        for _ in range(model.random.randint(1, 4)):
            signs = [model.random.choice([1, -1]) for _ in range(2)]
            model.constrain(
                "int_lin_eq", signs, model.random.choices(cells, k=2), model.random.randint(-2, 2)
            )
        model.constrain("bool2int", model.boolean(), model.random.choice(cells))
        model.constrain("set_in", model.random.choice(cells), model.constant_set())
        model.constrain("int_max", *model.random.choices(cells, k=2), model.integer())
        assert_exact(model.text(), seed=seed)


def test_the_cliques_of_an_open_shop_are_its_jobs_and_machines():
    cells = [(job, machine) for job in range(4) for machine in range(5)]
    cliques = cover_edges([(a, b) for a in cells for b in cells if a < b and (a[0] == b[0] or a[1] == b[1])])
    assert sorted(map(len, cliques)) == [4] * 5 + [5] * 4


@pytest.mark.parametrize(
    ("shown", "replaced"),
    [("", {"pairwise disjunctions": 6, "constraints dropped": 18}), (" :: output_var", {})],
)
def test_pairs_become_a_resource(shown, replaced):
    text = declared(**dict.fromkeys("abcd", "0..8")) + "".join(pairwise("abcd", [3] * 4, shown))
    assert findings(text + "solve satisfy;") == {**replaced, "disjunctive resources made of pairs": 1}
    assert root_bounds(text) is None


def test_enumeration_stays_exact_with_uneven_gaps():
    for seed in seeds(60):
        rng = random.Random(seed)
        text = "".join(
            f"var {rng.randint(-1, 1)}..{rng.randint(2, 5)}: {name} :: output_var;" for name in "abcd"
        )
        for pair in rng.sample(["ab", "ac", "ad", "bc", "bd", "cd"], rng.randint(3, 6)):
            text += "".join(
                pairwise(
                    pair, [rng.randint(-1, 3), rng.randint(0, 2)], rng.choice(["", "", " :: output_var"])
                )
            )
        assert_exact(text + "solve satisfy;", seed=seed)


@pytest.mark.parametrize("wording", ["demands", "inlined"])
def test_on_off_demands_become_alternatives(wording):
    shop = Shop(3, 3, 2, [1, 1, 1], most_modes=3, shortest=1)
    problem = posted(shop.text(wording))
    split = {
        use.task for resource in problem.schedule.resources for use in resource.uses if use.mode is not None
    }
    assert len(split) == sum(len(modes) > 1 for modes in shop.modes) > 0
    assert [resource.capacity for resource in problem.schedule.posted_resources()] == [1, 1, 1]


def test_demands_that_can_all_be_off_or_both_on_are_no_alternative():
    text = "var 0..3: s :: output_var; var 0..1: a :: output_var; var 0..1: b :: output_var;"
    text += call("fzn_cumulative", ["s", 1], [2, 2], ["a", 1], 1) + call(
        "fzn_cumulative", ["s", 0], [1, 2], ["b", 1], 1
    )
    for relation in (call("int_lin_le", [1, 1], ["a", "b"], 1), call("int_lin_le", [-1, -1], ["a", "b"], -1)):
        assert "tasks with modes" not in findings(text + relation + "solve satisfy;")
        assert_exact(text + relation + "solve satisfy;")
    exactly_one = text + call("int_lin_eq", [1, 1, 1], ["a", "b", 0], 1) + "solve satisfy;"
    assert findings(exactly_one)["tasks with modes"] == 1
    assert_exact(exactly_one)


def test_a_pool_of_machines_bounds_the_makespan():
    shop = Shop(0, 7, 1, [1, 1])
    shop.modes = [[(3, 0, 1), (3, 1, 1)]] * 7
    text = shop.text("optional", call("int_le", "makespan", 10)).removesuffix("solve minimize makespan;")
    assert root_bounds(text) is None


def test_a_clique_across_resources():
    text = declared(a="0..5", b="0..5", c="0..5", x="0..50")
    text += "".join(
        call("fzn_cumulative", [*pair, "x"], [3, 3, 1], [2, 2, 1], 3) for pair in ("ab", "bc", "ac")
    )
    assert findings(text + "solve satisfy;")["cliques across resources"] == 1
    assert root_bounds(text) is None


@pytest.mark.parametrize(
    ("wording", "capacities", "modes"),
    [
        ("pairwise", [1, 1], 1),
        *((w, c, 2) for w in ("optional", "demands", "inlined") for c in ([1, 1, 1], [3, 2])),
    ],
)
def test_every_wording_has_the_same_optimum(wording, capacities, modes):
    for seed in seeds(12):
        shop = Shop(seed, 3, 2, capacities, modes, shortest=int(wording == "pairwise"))
        assert solutions(shop.text(wording), seed=seed)[-1]["makespan"] == shop.optimum()


def test_the_log_says_what_was_found(pyfzn):
    log = pyfzn(Shop(1, 4, 2, [1, 1], shortest=1).text("pairwise"), "-v").stderr
    assert "presolve found disjunctive resources made of pairs: 2" in log


def modes_text():
    text = declared(s="0..1", d="1..9", p="bool", q="bool", i="0..1", j="0..1", x="0..9", y="0..9")
    text += call("bool2int", "p", "i") + call("bool2int", "q", "j")
    return text + call("pyfzn_alternative", True, "s", "d", ["p", "q"], ["s", "s"], [4, 6])


def test_a_task_needs_its_least_demand_before_a_mode_is_chosen():
    tasks = ["p", "q", True, True], ["s", "s", "x", "y"], [4, 6, 2, 1], [3, 2, 2, 1]
    resource = call("pyfzn_cumulative_opt", *tasks, 3)
    assert root_bounds(modes_text() + resource)["x"] == (4, 9)


def test_a_sum_knows_that_some_mode_is_paid_for():
    budget = call("int_lin_le", [5, 7, 1, 1], ["i", "j", "x", "y"], 9)
    assert root_bounds(modes_text() + budget)["x"] == (0, 4)


def test_random_modes_on_resources_and_in_sums():
    for seed in seeds(100):
        model = RandomModel(seed, most_assignments=10**9)
        rng, rows = model.random, []
        for _ in range(2):
            start, length = model.declare("int", "0..2", 1), model.declare("int", "0..3", 1)
            flags = [model.declare("bool", "bool", 1) for _ in range(2)]
            durations = [rng.randint(0, 3) for _ in flags]
            model.constrain(
                "pyfzn_alternative",
                model.boolean(constant=0.7, repeat=0),
                start,
                length,
                flags,
                [start] * 2,
                durations,
            )
            for flag, duration in zip(flags, durations, strict=True):
                rows.append((flag, start, duration, rng.randint(0, 3), model.declare("int", "0..1", 1)))
                model.constrain("bool2int", flag, rows[-1][-1])
        *columns, counts = map(list, zip(*rows, strict=True))
        model.constrain("pyfzn_cumulative_opt", *columns, rng.randint(2, 4))
        model.constrain(
            rng.choice(["int_lin_le", "int_lin_ne", "int_lin_eq"]),
            [rng.randint(-2, 3) for _ in counts],
            counts,
            2,
        )
        assert_exact(model.text(), seed=seed)


def test_a_switch_that_is_not_zero_or_one_is_no_weight():
    text = "var 0..3: s :: output_var; var {0,2}: a :: output_var; var {0,2}: b :: output_var;"
    text += call("fzn_cumulative", ["s", 9], [1, 2], ["a", 2], 2) + call(
        "fzn_cumulative", ["s", 9], [2, 2], ["b", 2], 2
    )
    text += call("int_lin_eq", [1, 1, 1], ["a", "b", 0], 2) + call(
        "int_lin_le", [1, 1, 2], ["s", "a", "b"], 4
    )
    assert findings(text + "solve satisfy;")["tasks with modes"] == 1
    assert_exact(text + "solve satisfy;")


def test_two_alternatives_of_one_task_on_one_resource():
    text = "var 0..1: s :: output_var;" + "".join(f"var bool: {name} :: output_var;" for name in "pqrt")
    text += "".join(
        call("pyfzn_alternative", True, "s", 2, [*pair], ["s", "s"], [2, 2]) for pair in ("pq", "rt")
    )
    assert_exact(
        text + call("pyfzn_cumulative_opt", [*"pqrt"], ["s"] * 4, [2] * 4, [1, 2, 3, 4], 5) + "solve satisfy;"
    )


def test_a_task_that_may_need_nothing_does_not_fill_a_pool():
    text, uses = "", ([], [])
    for k in range(3):
        text += f"var bool: p{k} :: output_var; var bool: q{k}; var 0..2: r{k} :: output_var;"
        text += call("pyfzn_alternative", True, 0, 2 + k, [f"p{k}", f"q{k}"], [0, 0], [2 + k] * 2)
        for rows, flag in zip(uses, "pq", strict=True):
            rows.append((f"{flag}{k}", 0, 2 + k, f"r{k}"))
    text += "".join(call("pyfzn_cumulative_opt", *map(list, zip(*rows, strict=True)), 1) for rows in uses)
    assert_exact(text + "solve satisfy;")


def test_pairs_written_with_end_variables():
    text = "".join(f"var 0..3: {s} :: output_var; var 0..9: {s}_end :: output_var;" for s in "abc")
    text += "".join(call("int_lin_eq", [1, -1], [f"{s}_end", s], 1) for s in "abc")
    for x, y in ("ab", "ac", "bc"):
        text += f"var bool: {x}{y}; var bool: {y}{x};" + call("array_bool_or", [x + y, y + x], True)
        text += call("int_le_reif", f"{x}_end", y, x + y) + call("int_lt_imp", y, x, y + x)
    assert findings(text + "solve satisfy;")["disjunctive resources made of pairs"] == 1
    assert_exact(text + "solve satisfy;")


@pytest.mark.parametrize(("domain", "bound"), [("{0,1,5}", ("r", 3)), ("{-1,2,3}", (0, "r"))])
def test_a_demand_whose_bound_lies_in_a_hole(domain, bound):
    text = f"var {domain}: r :: output_var;" + call("int_le", *bound)
    assert_exact(text + call("fzn_cumulative", [0, 0], [2, 2], ["r", 1], 3) + "solve satisfy;")


def test_nested_alternatives_take_one_place_in_a_pool():
    text = "var 0..0: s; var 2..4: d; var 0..1: t :: output_var; var 0..1: u; var bool: p :: output_var; var bool: q;"
    text += call("pyfzn_alternative", True, "s", "d", [True], ["t"], [3])
    text += call("pyfzn_alternative", True, "t", 3, [True], ["u"], [3])
    text += call("pyfzn_alternative", True, 0, 2, ["p", "q"], [0, 0], [2, 2])
    text += call("pyfzn_disjunctive_opt", [True, "p"], ["u", 0], [3, 2]) + call(
        "pyfzn_disjunctive_opt", ["q"], [0], [2]
    )
    assert solutions(text + "solve satisfy;") == [{"t": 0, "p": False}]
