"""Each rule finds the same schedule in its wording, and none in a near miss."""

import random
from functools import partial

import pytest
from support import wordings
from support.generating import seeds
from support.plants import Plant
from support.solving import assert_exact, model_of, posted, solutions
from support.tasks import call, declared

from fzn_solver.structure.recovery import recover


def described(text, protected=()):
    model = model_of(text)
    return recover(model, [x for x in model.variables if x.name in protected])


def resources_in(text):
    """Each as its capacity, and the start, length and demand of each use."""
    resources = described(text).schedule.posted_resources()
    return sorted(
        (
            resource.capacity,
            sorted((str(u.task.start), str(u.interval().length), u.demand) for u in resource.uses),
        )
        for resource in resources
    )


def shop(seed, wording, most_modes, **options):
    plant = Plant(seed, 12, machines=2, most_modes=most_modes, shortest=2)
    plant.add_machines(wording, **options)
    machines = [
        [(x.start, str(x.times[m]), 1) for x in plant.operations if m in x.times] for m in plant.machines
    ]
    return plant.text(f"minimize {plant.objective('makespan')}"), sorted((1, sorted(own)) for own in machines)


@pytest.mark.parametrize("spelling", wordings.PAIRS, ids=lambda spelling: spelling.__name__)
def test_every_spelling_of_a_pair_gives_the_machines(spelling):
    for seed in range(6):
        text, machines = shop(seed, wordings.each_machine, 1, spelling=spelling)
        assert resources_in(text) == machines, seed
        left = {constraint.name for constraint in described(text).constraints}
        assert left <= {"int_lin_le", "int_le"} or spelling is wordings.greatest_gap


@pytest.mark.parametrize("wording", wordings.MACHINES, ids=lambda wording: wording.__name__)
def test_every_wording_of_a_choice_gives_the_modes(wording):
    for seed in range(10):
        text, machines = shop(seed, wording, 2)
        starts = [(capacity, [start for start, _, _ in uses]) for capacity, uses in resources_in(text)]
        assert starts == [(capacity, [start for start, _, _ in uses]) for capacity, uses in machines], seed
        assert resources_in(text) == machines, seed
        assert all(task.presence is True for task in described(text).schedule.tasks), seed


@pytest.mark.parametrize("wording", wordings.LOADS, ids=lambda wording: wording.__name__)
def test_every_wording_of_a_load_gives_the_cumulative(wording):
    for seed in range(8):
        plant = Plant(seed, 6, most_modes=1, shortest=2, longest=4)
        tasks = [(x.start, x.length, 2 + k % 2) for k, x in enumerate(plant.operations)]
        wording(plant.flat, tasks, 5, plant.top)
        ((capacity, uses),) = resources_in(plant.text())
        assert (capacity, [use for use in uses if use[0][0] == "v"]) == (
            5,
            sorted((s, str(d), h) for s, d, h in tasks),
        )


THREE = "".join(f"var 0..5: {name} :: output_var;" for name in "abc")


def pairs(spell):
    return THREE + "".join(spell(x, y) for x, y in ("ab", "ac", "bc"))


def clause_of(x, y, *, form="imp", gaps=(2, 2), first=None, second=None, signs=(True, True), more=()):
    flags = [x + y, y + x]
    text = declared(**dict.fromkeys(flags, "bool"))
    text += call(f"int_lin_le_{form}", *(first or ([1, -1], [x, y])), -gaps[0], flags[0])
    text += call(f"int_lin_le_{form}", *(second or ([1, -1], [y, x])), -gaps[1], flags[1])
    literals = list(zip(flags, signs, strict=True))
    return text + call(
        "bool_clause", [f for f, s in literals if s] + list(more), [f for f, s in literals if not s]
    )


def big_m_of(x, y, *, big=9, second_flag=None, domain="0..1"):
    flag = f"{x}{y}"
    text = declared(**{flag: domain, f"{flag}2": "0..1"})
    text += call("int_lin_le", [1, -1, big], [x, y, flag], big - 2)
    return text + call("int_lin_le", [1, -1, -big], [y, x, flag + (second_flag or "")], -2)


NEAR_MISSES = {
    "a negated half flag": partial(clause_of, signs=(True, False)),
    "a negative gap": partial(clause_of, gaps=(4, -1)),
    "a factor": lambda x, y: clause_of(x, y, first=([2, -1], [x, y])),
    "a sum": lambda x, y: clause_of(x, y, first=([1, 1], [x, y])),
    "the same way twice": lambda x, y: clause_of(x, y, second=([1, -1], [x, y]), form="reif"),
    "a repeated start": lambda x, y: (
        clause_of(x, x + "" if x != "a" else y, first=([1, -1], [x, x])) if x == "a" else ""
    ),
    "two free flags": partial(big_m_of, second_flag="2"),
    "a flag with three values": partial(big_m_of, domain="0..2"),
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_near_misses_of_a_pair(name):
    text = pairs(NEAR_MISSES[name]) + "solve satisfy;"
    assert resources_in(text) == []
    assert_exact(text) if name in ("a negative gap", "a factor") else None
    assert len(described(text).constraints) == len(model_of(text).constraints)


def test_a_big_m_that_is_too_small_still_limits_the_distance():
    text = pairs(partial(big_m_of, big=6)) + "solve satisfy;"
    assert len(resources_in(text)) == 1
    assert {max(row.values()) - min(row.values()) for row in solutions(text)} == {4}


def test_a_flag_that_matters_stays():
    text = pairs(big_m_of).replace("var 0..1: ab;", "var 0..1: ab :: output_var;")
    assert len(described(text + "solve satisfy;", ["ab"]).constraints) == 2
    assert all(row["ab"] == (row["a"] < row["b"]) for row in solutions(text + "solve satisfy;"))
    assert solutions(text + "solve maximize ab;")[-1]["ab"] == 1


def test_an_excuse_that_is_no_choice_makes_no_machine():
    text = "var 0..9999: z; var bool: far;" + call("int_le_imp", 5000, "z", "far")
    assert resources_in(text + pairs(partial(clause_of, more=["far"])) + "solve satisfy;") == []


def test_completion_times_become_starts():
    lengths = {"a": 1, "b": 2, "c": 3}
    text = pairs(lambda x, y: clause_of(x, y, gaps=(lengths[y], lengths[x]))) + "solve satisfy;"
    ((_, uses),) = resources_in(text)
    assert (sorted(length for _, length, _ in uses), described(text).schedule.separations) == (
        ["1", "2", "3"],
        [],
    )
    assert_exact(text)


def test_unequal_gaps_are_set_ups():
    text = pairs(lambda x, y: clause_of(x, y, gaps=(3 if x + y == "ab" else 1, 1))) + "solve satisfy;"
    ((first, second, setups, _),) = described(text).schedule.separations
    assert {
        (str(use.task.start), setup.constant) for use, setup in zip((first, second), setups, strict=True)
    } == {
        ("a", 2),
        ("b", 0),
    }
    assert_exact(text)


@pytest.mark.parametrize(
    ("heights", "lengths"), [([1, 2, 1], [2, 2, 2]), ([1, "h", 1], [2, 2, 2]), ([1, 1, 1], [2, "n", 2])]
)
def test_near_misses_of_rows_of_rectangles(heights, lengths):
    text = THREE.replace("0..5", "0..2") + declared(h="0..1", n="-1..2", y="1..2")
    text += call("fzn_diffn", list("abc"), [1, "y", 2], lengths, heights) + "solve satisfy;"
    assert (resources_in(text), len(described(text).schedule.packings)) == ([], 1)
    assert_exact(text)


def test_a_start_that_is_another_only_sometimes_keeps_its_own():
    text = declared(s="0..3", v="0..3", m="1..3", p="bool", q="bool") + call("int_le_reif", "m", 2, "p")
    text += call("int_eq_reif", "m", 1, "q") + call("int_eq_imp", "v", "s", "q")
    text += call("pyfzn_disjunctive_opt", ["p", True], ["v", 1], [2, 2]) + "solve satisfy;"
    assert "v" in {str(task.start) for task in described(text).schedule.tasks}
    assert_exact(text.replace(": s;", ": s :: output_var;").replace(": m;", ": m :: output_var;"))


@pytest.mark.parametrize(
    "wording", [wordings.each_time, wordings.each_task], ids=lambda wording: wording.__name__
)
@pytest.mark.parametrize("fault", ["a missing row", "a wrong demand"])
def test_near_misses_of_a_load(wording, fault):
    plant = Plant(1, 4, most_modes=1, shortest=3, longest=3)
    plant.flat.constraints.clear()
    plant.flat.chance = lambda probability: False
    wording(plant.flat, [(x.start, 3, 2) for x in plant.operations], 5, plant.top)
    rows = [row for row in plant.flat.constraints if row[0] == "int_lin_le"]
    if fault == "a missing row":
        plant.flat.constraints.remove(rows[len(rows) // 2])
    else:
        rows[len(rows) // 2][1][0] = 1
    whole = [
        uses for _, uses in resources_in(plant.text()) if sum(start[0] == "v" for start, _, _ in uses) == 4
    ]
    assert whole == []


def test_counting_values_is_no_load():
    plant = Plant(1, 4, most_modes=1)
    wordings.each_time(plant.flat, [(x.start, 1, 2) for x in plant.operations], 5, plant.top)
    assert resources_in(plant.text()) == []


def test_explanations_hold_in_every_wording():
    for seed in seeds(40):
        rng = random.Random(seed)
        plant = Plant(seed, 5, machines=2)
        plant.add_machines(rng.choice(wordings.MACHINES))
        plant.add_machines(
            wordings.each_machine, spelling=rng.choice(wordings.PAIRS), setups=partial(rng.randint, 0, 2)
        )
        plant.add_load(rng.choice(wordings.LOADS))
        text = plant.text(f"minimize {plant.objective('tardiness')}")
        assert bool(solutions(text, seed=seed, free=True)) == posted(text).propagate(10**6)


@pytest.mark.parametrize("place", [0, 150, 300])
def test_a_machine_is_found_among_many_other_disjunctions(place):
    text = "".join(f"var 0..99: s{k};" for k in range(6))
    pairs = [(f"s{a}", f"s{b}", "int_lin_le_reif", -3) for a in range(6) for b in range(a)]
    others = [(f"x{k}", f"x{k + 1}", "int_lin_eq_reif", 3) for k in range(300)]
    text += "".join(f"var 0..99: x{k};" for k in range(301))
    text += "".join(f"var bool: p{k}; var bool: q{k};" for k in range(315))
    for k, (a, b, name, gap) in enumerate(others[:place] + pairs + others[place:]):
        text += call(name, [1, -1], [a, b], gap, f"p{k}") + call(name, [1, -1], [b, a], gap, f"q{k}")
        text += call("bool_clause", [f"p{k}", f"q{k}"], [])
    assert resources_in(text + "solve satisfy;") == [(1, [(f"s{k}", "3", 1) for k in range(6)])]


@pytest.mark.parametrize(("copy", "shown"), [("X_INTRODUCED_1_", "a"), ("named", "named")])
def test_a_nameless_copy_of_a_start_is_described_as_the_start(copy, shown):
    text = f"var 0..9: a; var 0..9: b; var 0..9: {copy};" + call("int_eq", copy, "a")
    text += call("fzn_disjunctive", [copy, "b"], [2, 3]) + "solve satisfy;"
    assert resources_in(text) == [(1, sorted([(shown, "2", 1), ("b", "3", 1)]))]
