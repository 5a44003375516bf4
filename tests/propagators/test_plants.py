"""Set-ups, calendars, stocks and large tables: what each must infer, all solutions, and every explanation."""

import itertools

import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, posted, root_bounds, search_of
from support.tasks import call, declared, random_tasks, tight_tasks

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.errors import InputError
from fzn_solver.posting import plants, problem, selection

YES = [True] * 3
DETOUR = [0, 9, 1, 1, 0, 1, 1, 1, 0]  # from type 1 to type 2 is quicker by way of type 3


@pytest.fixture(params=[0, 100], ids=["no pairs", "pairs"])
def pairs(request, monkeypatch):
    monkeypatch.setattr(plants, "MOST_TASKS_WITH_SETUP_PAIRS", request.param)


@pytest.mark.usefixtures("pairs")
def test_a_set_up_counts_unless_a_task_can_come_between():
    def earliest(third, presence=True):
        tasks = [True, True, presence], [0, "b", "c"], [2, 2, 2], [1, 2, 3]
        return root_bounds(
            declared(b="0..30", c=third) + call("pyfzn_disjunctive_with_setups", *tasks, 3, DETOUR)
        )["b"]

    assert earliest("20..30") == earliest("0..30", False) == (11, 30)
    assert earliest("3..3")[0] == 6


def test_set_ups_count_in_an_overload():
    names = [f"s{k}" for k in range(5)]
    machine = call("pyfzn_disjunctive_with_setups", [True] * 5, names, [2] * 5, [1] * 5, 1, [3])
    assert root_bounds(declared(**dict.fromkeys(names, "0..19")) + machine) is None
    assert root_bounds(declared(**dict.fromkeys(names, "0..20")) + machine) is not None


def test_a_calendar_links_the_start_and_the_elapsed_time():
    def bounds(closures=(), **domains):
        return root_bounds(
            declared(**domains) + call("pyfzn_calendar", True, "s", 3, "e", [4, 6], list(closures))
        )

    assert bounds(s="2..5", e="0..9") == {"s": (2, 3), "e": (5, 5)}
    assert bounds(s="2..9", e="0..4") == {"s": (6, 9), "e": (3, 3)}
    assert bounds([7, 8], s="3..9", e="0..9")["s"] == (8, 9)


def test_a_stock_delays_what_takes_and_what_fills():
    def bounds(initial, high, **domains):
        return root_bounds(
            declared(**domains)
            + call("pyfzn_stock", YES[:2], ["a", "b"], [4, 1], [0, -3], [3, 0], initial, 0, high)
        )

    assert bounds(2, 9, a="1..9", b="0..9") == {"a": (1, 5), "b": (5, 9)}
    assert bounds(3, 5, a="0..9", b="7..9")["a"] == (3, 9)


def random_setups(model, tasks):
    rng = model.random
    kinds = [rng.randint(1, 3) for _ in tasks[0]]
    setups = [rng.choice([0, 0, 1, 2, 5]) for _ in range(9)]
    model.constrain("pyfzn_disjunctive_with_setups", *tasks, kinds, 3, setups)


def random_calendars(model, tasks):
    rng = model.random
    breaks = [[rng.randint(-1, 7) for _ in range(2 * rng.randint(0, most))] for most in (3, 1)]
    for task in list(zip(*tasks, strict=True))[:2]:
        model.constrain("pyfzn_calendar", *task, model.integer(-1, 6, constant=0.05), *breaks)


def random_stock(model, tasks):
    rng = model.random
    amounts = [[rng.randint(*span) for _ in tasks[0]] for span in ((-2, 1), (-1, 2))]
    model.constrain("pyfzn_stock", *tasks, *amounts, rng.randint(0, 3), rng.randint(-2, 1), rng.randint(2, 6))


@pytest.mark.usefixtures("pairs")
@pytest.mark.parametrize("add", [random_setups, random_calendars, random_stock])
def test_all_solutions(add):
    for seed in seeds(100):
        model = RandomModel(seed, most_assignments=2000)
        count = model.random.randint(0, 4)
        add(
            model,
            [[model.boolean(constant=0.5) for _ in range(count)], *random_tasks(model, count, horizon=7)],
        )
        assert_exact(model.text(), seed=seed)


@pytest.mark.usefixtures("pairs")
@pytest.mark.parametrize("add", [random_setups, random_stock])
def test_explanations_on_many_tasks(add):
    conflicts = 0
    for seed in seeds(15):
        model = RandomModel(seed, most_assignments=10**9)
        add(model, [[model.boolean(constant=0.7) for _ in range(7)], *tight_tasks(model, 7, 0.8)])
        search = search_of(model.text(), seed=seed)
        for bounds in itertools.islice(search.solutions(), 5):
            SolutionChecker(search.problem.model).check(search.problem.values(bounds))
        conflicts += search.cdcl.conflicts
    assert conflicts > 0


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        ("pyfzn_disjunctive_with_setups([true], [0], [1], [1], 2, [0])", "do not make a square of side 2"),
        ("pyfzn_disjunctive_with_setups([true], [0], [1], [2], 1, [0])", "a type lies outside 1..1"),
        ("pyfzn_disjunctive_with_setups([true], [0], [1], [1], 1, [-1])", "a set-up time lies outside"),
        ("pyfzn_calendar(true, 0, 1, 1, [3], [])", "a break needs a start and an end"),
    ],
)
def test_misshapen_arguments(constraint, message):
    with pytest.raises(InputError, match=message):
        posted(f"constraint {constraint}; solve satisfy;")


@pytest.fixture
def spared_tables(monkeypatch):
    monkeypatch.setattr(problem, "_has_large_setup_tables", lambda *_: True)
    monkeypatch.setattr(selection, "MOST_SPARED_CELLS", 0)


@pytest.mark.usefixtures("spared_tables")
def test_a_spared_table_is_bounds_consistent_with_no_literals():
    text = declared(k="0..9", x="2..6") + call("array_int_element", "k", [9, 1, 5, 3, 4, 0], "x")
    assert root_bounds(text) == {"k": (3, 5), "x": (3, 5)}
    assert posted(text + "solve satisfy;").engine.view_count() <= 6


@pytest.mark.usefixtures("spared_tables")
def test_all_solutions_of_a_spared_table():
    for seed in seeds(200):
        model = RandomModel(seed)
        for _ in range(2):
            cells = [model.random.randint(-3, 4) for _ in range(model.random.randint(0, 6))]
            model.constrain("array_int_element", model.integer(-1, 7), cells, model.integer())
        assert_exact(model.text(), seed=seed)
