"""A small random model around any predicate."""

from functools import partial

from propagators import test_apartness, test_combinatorial, test_plants
from support.generating import RandomModel
from support.tasks import random_call, random_tasks


def _on_tasks(add, model):
    count = model.random.randint(0, 4)
    add(model, [[model.boolean(constant=0.5) for _ in range(count)], *random_tasks(model, count, horizon=7)])


_ON_TASKS = ("disjunctive", "cumulative", "alternative", "span")
_MAKERS = {
    **{name: partial(make, name=name) for name, make in test_apartness.MAKERS.items()},
    "pyfzn_table": partial(test_combinatorial.random_table, repeat=0.1),
    "pyfzn_regular": partial(test_combinatorial.random_regular, repeat=0.1),
    "pyfzn_mdd": partial(test_combinatorial.random_mdd, repeat=0.1),
    "pyfzn_inverse": partial(test_combinatorial.random_inverse, repeat=0.1),
    "pyfzn_circuit": partial(test_combinatorial.random_tour, repeat=0.1),
    "pyfzn_subcircuit": partial(test_combinatorial.random_tour, repeat=0.1),
    "pyfzn_disjunctive_with_setups": partial(_on_tasks, test_plants.random_setups),
    "pyfzn_calendar": partial(_on_tasks, test_plants.random_calendars),
    "pyfzn_stock": partial(_on_tasks, test_plants.random_stock),
}


def add_call(model, row):
    """Mostly with arguments that make sense for the predicate, and else with any of the right types."""
    is_tailored = row.misfit or model.random.random() < 0.7
    if is_tailored and row.name in _MAKERS:
        _MAKERS[row.name](model)
    elif is_tailored and any(word in row.name for word in _ON_TASKS):
        random_call(model, row.name)
    else:
        model.constrain(row.name, *model.arguments(row.signature))


def random_calls(seed, rows):
    model = RandomModel(seed, most_assignments=10**5)
    for row in rows:
        add_call(model, row)
    return _with_objective(model)


def random_tangle(seed, rows):
    """Constraints on a few shared variables, among them Booleans that are also numbers."""
    model = _Tangle(seed, most_assignments=10**9)
    for _ in range(model.random.randint(1, 3)):
        model.constrain("bool2int", model.declare("bool", "bool", 1), model.declare("int", "0..1", 1))
    for row in rows:
        add_call(model, row)
    return _with_objective(model)


class _Tangle(RandomModel):
    def integer(self, low=-3, high=4, **_):
        return super().integer(low, high, constant=0.1, repeat=0.45)

    def boolean(self, **_):
        return super().boolean(constant=0.05, repeat=0.45)


def _with_objective(model):
    """A random weight for each variable draws the search to different corners."""
    cells = list(model.variables["int"])
    for flag in model.variables["bool"]:
        model.constrain("bool2int", flag, number := model.declare("int", "0..1", 1))
        cells.append(number)
    for collection in model.variables["set"]:
        model.constrain("set_card", collection, number := model.declare("int", "0..9", 1))
        cells.append(number)
    if not cells or model.random.random() < 0.25:
        return model.text()
    total = model.declare("int", "-999..999", 1)
    model.constrain("int_lin_eq", [*(model.random.randint(-3, 3) for _ in cells), -1], [*cells, total], 0)
    return model.text(f"{model.random.choice(['minimize', 'maximize'])} {total}")
