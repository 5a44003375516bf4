"""Solutions are always checked, but a proof is not. Here CP-SAT judges optima, bounds and infeasibility."""

import os
from collections import Counter
from functools import partial
from math import inf
from time import monotonic

import pytest
from support import wordings
from support.factories import random_factory
from support.general import random_general, take_turns
from support.generating import seeds
from support.judge import Judge
from support.plants import Plant, random_plant
from support.solving import model_of

from fzn_solver import Status
from fzn_solver.check.solution import SolutionChecker
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import value_of
from fzn_solver.options import Options
from fzn_solver.posting.table import validate
from fzn_solver.run import Run

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
FIRST_SEED = int(os.environ.get("PYFZN_FIRST_SEED", "0"))
MOST_BATCHES = 16
FEWEST_IN_A_BATCH = 4
MOST_UNJUDGED_SHARE = 0.25
SECOND_TRY = 20  # times as long as the first, if that gave neither a solution nor a proof
FLAGS = {"no flag": Options(), "-f": Options(free_search=True), "-p 2": Options(free_search=True, workers=2)}
THRESHOLDS = [
    "posting.resources.MOST_TASKS_WITH_PAIRS",
    "posting.resources.MOST_OPTIONAL_TASKS_WITH_PAIRS",
    "posting.resources.MOST_TASKS_FOR_ENERGY",
    "posting.problem.MOST_PAIRS",
    "learning.longest_backjump=1",
    "plan.large=1",
    "posting.boxes.MOST_BOXES_WITH_PAIRS",
    "structure.implied.MOST_TASKS_FOR_CLIQUES",
    "structure.rules.boxes.MOST_ROWS",
    "structure.tasks.MOST_MODES_WITHOUT_OPTIONS",
]
FACTORY_THRESHOLDS = [
    "posting.plants.MOST_TASKS_WITH_SETUP_PAIRS",
    "posting.problem.MOST_TABLE_CELLS",
    "posting.selection.MOST_SPARED_CELLS",
]
MOST_TASKS_SURE_TO_END = 4


@pytest.fixture(autouse=True)
def forking(monkeypatch):
    """In spite of the judge's threads, since only a fork inherits the patches."""
    monkeypatch.setattr("fzn_solver.search.portfolio.pools.can_fork", lambda: True)


def lower(patch, threshold):
    """A parameter comes with its value, and a constant is set to 1."""
    if "=" in threshold:
        patch.setenv("PYFZN_PARAMS", threshold)
    else:
        patch.setattr(f"fzn_solver.{threshold}", 1)


def batches(count):
    """Parametrises a test by lists of seeds. None is empty, and each has a few if there are enough."""
    chosen = [FIRST_SEED + seed for seed in seeds(count)]
    number = min(MOST_BATCHES, max(1, len(chosen) // FEWEST_IN_A_BATCH))
    return pytest.mark.parametrize("batch", [chosen[k::number] for k in range(number)], ids=range(number))


def run_on(model, options, seconds):
    """Gives the run, and its checked solutions."""
    run = Run(model, options, monotonic(), pytest.fail)
    deadline = monotonic() + seconds
    return run, [run.values() for _ in run.solutions(lambda: monotonic() > deadline)]


def is_well_formed(text):
    """A mutation may spoil a matrix of set-up times."""
    model = model_of(text)
    try:
        for constraint in model.constraints:
            validate(model, constraint)
    except InputError:
        return False
    return True


def cost(model, objective, missing=inf):
    return missing if objective is None else -objective if model.goal == "maximize" else objective


def verdict_on(model, seconds, presolves=True, planted=None):
    """The cost of the judge's checked solution, and whether it has a proof.

    With planted values, by name, it only completes those, and so proves nothing about the model.
    """
    cp_sat = Judge(model)
    for variable in model.variables:
        if planted and variable.name in planted:
            cp_sat.cp.add(cp_sat.variables[variable.index] == planted[variable.name])
    verdict = cp_sat.solve(seconds, presolves)
    if verdict == (None, False):  # which would judge nothing
        verdict = cp_sat.solve(SECOND_TRY * seconds, presolves)
    is_proved = verdict.is_proved and not planted
    if verdict.values is None:
        return inf, is_proved
    SolutionChecker(model).check(verdict.values)
    return cost(model, value_of(model.objective, verdict.values)), is_proved


def judge(text, seed, seconds, must_end, planted=None):
    """Returns whether the case was really judged: pyfzn claimed a bound, and CP-SAT had a solution or a proof."""
    model = model_of(text)
    theirs, is_proved = verdict_on(model, 60 if planted else seconds, planted=planted)
    is_boxed = all(variable.domain is not None or variable.kind == "bool" for variable in model.variables)
    costs, bounds = [], []
    for name, options in FLAGS.items():
        run, _ = run_on(model, options._replace(seed=seed), 60 if must_end and is_boxed else seconds)
        ours, status, place = cost(model, run.best()), run.status(), f"seed {seed}, {name}"
        bound = inf if status == Status.UNSATISFIABLE else cost(model, run.bound(), -inf)
        if is_proved and ours < theirs:  # CP-SAT's presolve can lose solutions of a maximum of differences
            theirs, is_proved = verdict_on(model, seconds, presolves=False)
        assert bound <= theirs, f"{place}: a false proof\n{text}"
        assert not (is_proved and is_boxed and ours < theirs), f"{place}: the judge is wrong\n{text}"
        assert not (must_end and is_boxed) or bound == ours, f"{place}: no end\n{text}"
        costs.append(ours)
        bounds.append(bound)
    assert max(bounds) <= min(costs), f"seed {seed}: one run refutes the solution of another\n{text}"
    return max(bounds) > -inf and (theirs < inf or is_proved)


def assert_enough_judged(judged):
    """Takes what `judge` returned, by seed."""
    missed = [seed for seed, is_judged in judged.items() if not is_judged]
    assert judged, "there was no case"
    assert len(missed) <= MOST_UNJUDGED_SHARE * len(judged), (
        f"of {len(judged)} cases, {missed} were not judged"
    )


@batches(200)
def test_optima(batch, monkeypatch):
    """Every fifth case has one threshold of size lowered to next to nothing."""
    judged = {}
    for seed in batch:
        with monkeypatch.context() as patch:
            if seed % 5 == 0:
                lower(patch, THRESHOLDS[seed // 5 % len(THRESHOLDS)])
            if seed % 3 == 0:
                patch.setattr("fzn_solver.search.scheduler.Scheduler._share", take_turns)
            text, count = random_plant(seed)
            judged[seed] = judge(text, seed, 0.3, count <= MOST_TASKS_SURE_TO_END)
    assert_enough_judged(judged)


@batches(80)
def test_optima_of_factories(batch, monkeypatch):
    judged = {}
    for seed in batch:
        text, count = random_factory(seed)
        if not is_well_formed(text):
            continue
        with monkeypatch.context() as patch:
            if seed % 4 == 0:
                for threshold in FACTORY_THRESHOLDS:
                    lower(patch, threshold)
            if seed % 3 == 0:
                patch.setattr("fzn_solver.search.scheduler.Scheduler._share", take_turns)
            judged[seed] = judge(text, seed, 0.3, count <= MOST_TASKS_SURE_TO_END)
    assert_enough_judged(judged)


@batches(80)
def test_optima_of_general_models(batch, monkeypatch):
    monkeypatch.setattr("fzn_solver.search.scheduler.Scheduler._share", take_turns)
    judged = {}
    for seed in batch:
        monkeypatch.setattr("fzn_solver.posting.linear.FEWEST_TERMS_FOR_BLOCKS", 40 if seed % 3 else 6)
        monkeypatch.setenv("PYFZN_PARAMS", f"learning.longest_backjump={100 if seed % 4 else 1}")
        judged[seed] = judge(random_general(seed, 4 + seed % 7), seed, 0.3, False)
    assert_enough_judged(judged)


@batches(8)
def test_workers_that_load_the_model(batch, monkeypatch):
    """One that numbered its variables differently would be refused, with a warning."""
    monkeypatch.setattr("fzn_solver.search.portfolio.pools.can_fork", lambda: False)
    judged = {}
    for seed in batch:
        text, _ = (random_plant if seed % 2 else random_factory)(seed)
        if is_well_formed(text):
            judged[seed] = judge(text, seed, 1.5, False)
    assert_enough_judged(judged)


@batches(120)
def test_enumerations(batch):
    """No solution is listed twice, and CP-SAT finds none beside them."""
    for seed in batch:
        text, _ = random_plant(seed, is_tiny=True)
        model = model_of(text)
        shown = model.output_variables()
        options = Options(all_solutions=True, most_solutions=1500, free_search=seed % 2 == 0, seed=seed)
        run, found = run_on(model, options, 60)
        rows = [tuple(int(values[variable.index]) for variable in shown) for values in found]
        assert len(rows) == len(set(rows)), f"seed {seed}\n{text}"
        if len(rows) < options.most_solutions:
            cp_sat = Judge(model)
            cp_sat.forbid(shown, rows)
            assert (run.stage.search.exhausted, cp_sat.solve(60)) == (True, (None, True)), (
                f"seed {seed}\n{text}"
            )


@pytest.mark.parametrize(
    ("count", "machines", "most_modes", "wording"),
    [
        (210, 1, 1, wordings.demands),
        (100, 2, 2, wordings.alternatives),
        (100, 2, 2, wordings.same_machine),
        (520, 30, 1, wordings.rectangles),
    ],
)
def test_past_the_real_thresholds(count, machines, most_modes, wording):
    """CP-SAT alone finds no solution of these in time, so each has one planted."""
    for seed in seeds(1)[:5]:
        plant, loads = Plant(seed, count, machines=machines, most_modes=most_modes), []
        plant.add_machines(wording)
        if count > 500:
            plant.add_load(partial(noted_load, loads))
        text = plant.text(f"minimize {plant.objective('makespan')}")
        assert judge(text, seed, 1, False, list_schedule(plant, loads)), f"seed {seed} was not judged"


def noted_load(loads, flat, tasks, capacity, top):
    loads.append((capacity, {start: (length, demand) for start, length, demand in tasks}))
    wordings.global_load(flat, tasks, capacity, top)


def list_schedule(plant, loads):
    """Starts and machines by name. The longest jobs go first, and each operation where it ends soonest."""
    planted, usage = {}, Counter()

    def needs(operation, machine, start):
        """For each instant on each resource, the demand and the capacity."""
        yield from ((("machine", machine, start + k), 1, 1) for k in range(operation.times[machine]))
        for number, (capacity, tasks) in enumerate(loads):
            length, demand = tasks.get(operation.start, (0, 0))
            yield from ((("load", number, start + k), demand, capacity) for k in range(length))

    def earliest_end(operation, machine, start):
        while any(usage[key] + demand > room for key, demand, room in needs(operation, machine, start)):
            start += 1
        return start + operation.times[machine]

    for job in sorted(plant.jobs, key=len, reverse=True):
        end = 0
        for operation in job:
            end, machine = min(
                (earliest_end(operation, machine, end), machine) for machine in operation.times
            )
            start = end - operation.times[machine]
            usage.update({key: demand for key, demand, _ in needs(operation, machine, start)})
            planted |= {operation.start: start, operation.machine: machine}
    return planted
