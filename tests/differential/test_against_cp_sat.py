"""Solutions are always checked, but a proof is not. Here CP-SAT judges optima, bounds and infeasibility."""

import os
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
BATCHES = 16
FLAGS = {"no flag": Options(), "-f": Options(free_search=True), "-p 2": Options(free_search=True, workers=2)}
THRESHOLDS = [
    "posting.resources.MOST_TASKS_WITH_PAIRS",
    "posting.resources.MOST_OPTIONAL_TASKS_WITH_PAIRS",
    "posting.resources.MOST_TASKS_FOR_ENERGY",
    "posting.problem.MOST_PAIRS",
    "search.cdcl.LONGEST_BACKJUMP",
    "search.improvers.makespan.LARGE",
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
    monkeypatch.setattr("fzn_solver.search.portfolio.crews.can_fork", lambda: True)


def batch_of(number, count):
    return [FIRST_SEED + seed for seed in seeds(count)][number::BATCHES]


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


def verdict_on(model, seconds, presolves=True):
    """The cost of the judge's checked solution, and whether it has a proof."""
    verdict = Judge(model).solve(seconds, presolves)
    if verdict.values is None:
        return inf, verdict.is_proved
    SolutionChecker(model).check(verdict.values)
    return cost(model, value_of(model.objective, verdict.values)), verdict.is_proved


def judge(text, seed, seconds, must_end):
    model = model_of(text)
    theirs, is_proved = verdict_on(model, seconds)
    is_boxed = all(variable.domain is not None or variable.kind == "bool" for variable in model.variables)
    for name, options in FLAGS.items():
        run, _ = run_on(model, options._replace(seed=seed), 60 if must_end and is_boxed else seconds)
        ours, status, place = cost(model, run.best()), run.status(), f"seed {seed}, {name}"
        bound = inf if status == Status.UNSATISFIABLE else cost(model, run.bound(), -inf)
        if is_proved and ours < theirs:  # CP-SAT's presolve can lose solutions of a maximum of differences
            theirs, is_proved = verdict_on(model, seconds, presolves=False)
        assert bound <= theirs, f"{place}: a false proof\n{text}"
        assert not (is_proved and is_boxed and ours < theirs), f"{place}: the judge is wrong\n{text}"
        assert not (must_end and is_boxed) or bound == ours, f"{place}: no end\n{text}"


@pytest.mark.parametrize("batch", range(BATCHES))
def test_optima(batch, monkeypatch):
    """Every fifth case has one threshold of size lowered to next to nothing."""
    for seed in batch_of(batch, 200):
        with monkeypatch.context() as patch:
            if seed % 5 == 0:
                patch.setattr(f"fzn_solver.{THRESHOLDS[seed // 5 % len(THRESHOLDS)]}", 1)
            if seed % 3 == 0:
                patch.setattr("fzn_solver.search.free.share", take_turns)
            text, count = random_plant(seed)
            judge(text, seed, 0.3, count <= MOST_TASKS_SURE_TO_END)


@pytest.mark.parametrize("batch", range(BATCHES))
def test_optima_of_factories(batch, monkeypatch):
    for seed in batch_of(batch, 80):
        text, count = random_factory(seed)
        if not is_well_formed(text):
            continue
        with monkeypatch.context() as patch:
            if seed % 4 == 0:
                for threshold in FACTORY_THRESHOLDS:
                    patch.setattr(f"fzn_solver.{threshold}", 1)
            if seed % 3 == 0:
                patch.setattr("fzn_solver.search.free.share", take_turns)
            judge(text, seed, 0.3, count <= MOST_TASKS_SURE_TO_END)


@pytest.mark.parametrize("batch", range(BATCHES))
def test_optima_of_general_models(batch, monkeypatch):
    monkeypatch.setattr("fzn_solver.search.free.share", take_turns)
    for seed in batch_of(batch, 80):
        monkeypatch.setattr("fzn_solver.posting.linear.FEWEST_TERMS_FOR_BLOCKS", 40 if seed % 3 else 6)
        monkeypatch.setattr("fzn_solver.search.cdcl.LONGEST_BACKJUMP", 100 if seed % 4 else 1)
        judge(random_general(seed, 4 + seed % 7), seed, 0.3, False)


@pytest.mark.parametrize("batch", range(BATCHES))
def test_workers_that_load_the_model(batch, monkeypatch):
    """One that numbered its variables differently would be refused, with a warning."""
    monkeypatch.setattr("fzn_solver.search.portfolio.crews.can_fork", lambda: False)
    for seed in batch_of(batch, 8):
        text, _ = (random_plant if seed % 2 else random_factory)(seed)
        if is_well_formed(text):
            judge(text, seed, 1.5, False)


@pytest.mark.parametrize("batch", range(BATCHES))
def test_enumerations(batch):
    """No solution is listed twice, and CP-SAT finds none beside them."""
    for seed in batch_of(batch, 120):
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
    for seed in seeds(1)[:5]:
        plant = Plant(seed, count, machines=machines, most_modes=most_modes)
        plant.add_machines(wording)
        plant.add_load(wordings.global_load) if count > 500 else None
        judge(plant.text(f"minimize {plant.objective('makespan')}"), seed, 1, False)
