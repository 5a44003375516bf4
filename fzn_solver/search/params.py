"""Every tunable of the search, with its meaning. docs/architecture.md says how to override one.

They are named tuples, since importing `dataclasses` would slow every start.
Work is counted in the engine's units, of which a second has about 30 million.
"""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

from fzn_solver.errors import InputError
from fzn_solver.heuristics.params import HeuristicParams

VARIABLE = "PYFZN_PARAMS"
Group = TypeVar("Group", bound=NamedTuple)


class Weight(NamedTuple):
    """How much of the work a subsolver gets, relative to the others."""

    least: float
    most: float
    """The weight falls from `most` to `least` while the subsolver finds no solution."""
    memory: float = 2
    """That fall begins once the run is so many times as old as at the subsolver's last solution."""
    delay: float = 0
    """The work that the others do before its first turn."""
    competes: bool = False
    """Whether it gets less of `most` while others improve the objective faster."""
    least_standing: float = 0.15
    """The share of `most` that it keeps even if it is the slowest."""
    lead: float = 0
    """The work that it may do before the others have a turn."""
    prime: float = 0
    """The age up to which `most` is cut in proportion, which spares a model that is quickly proved."""
    is_eager: bool = False
    """Whether its age counts from the start of the search and not of the phase, and it has its lead at once."""
    trial: float = 0
    """If set, the fall goes by its own work and not the run's, and it has so much of that after its first turn."""
    scale: float = 1
    """Multiplies the weight while the model accepts most solutions of the heuristics, or they have none."""
    scale_if_rejected: float = 1

    def scaled(self, scale: float, if_rejected: float | None = None) -> "Weight":
        return self._replace(scale=scale, scale_if_rejected=scale if if_rejected is None else if_rejected)

    def delayed(self, work: float) -> "Weight":
        return self._replace(delay=self.delay + work)


class Weights(NamedTuple):
    activity: Weight = Weight(1, 1)
    annotated_order: Weight = Weight(0.25, 2, competes=True)
    objective_first: Weight = Weight(0.1, 2, competes=True)
    annotated_lns: Weight = Weight(1, 2)
    probing: Weight = Weight(0.01, 0.01, delay=300_000)
    bound_probing: Weight = Weight(0.02, 0.1)
    cores: Weight = Weight(0.05, 1, delay=300_000, competes=True)
    relaxation: Weight = Weight(0.01, 1, delay=4_000_000, competes=True)
    lns: Weight = Weight(0.5, 3, competes=True)
    local_search: Weight = Weight(
        0.1,
        16,
        memory=3,
        delay=3_000_000,
        competes=True,
        least_standing=0.25,
        lead=1_000_000,
        prime=120_000_000,
        is_eager=True,
        trial=2_000_000,
    )
    heuristic: Weight = Weight(0.1, 0.7)
    """For each unit of the instance's difficulty."""
    dispatching: Weight = Weight(0.02, 0.14)
    """The same for that heuristic, whose gains come early."""
    cyclic_annealing: Weight = Weight(0.01, 0.07)
    """The same for annealing under time lags or blocking, where the engine does better."""


class PlanParams(NamedTuple):
    improving: float = 1.0
    """Scales the weights of LNS and of the heuristics."""
    lns: float = 1.0
    """Scales that of LNS once more."""
    bounding: float = 1.0
    """Scales those of cores, the relaxation and bound probing."""
    relaxation_delay: int = 1000
    """The further work, for each variable, before the relaxation's first turn."""
    local_search_delay: int = 40
    """The same for local search and each constraint, since it first builds its graph."""
    local_search_trial: int = 200
    """Its further trial, for each constraint."""
    loading: int = 2500
    """About the work of loading a constraint. A model that loads slowly has no quick proof to spare."""
    provable_shop: int = 200
    """The modes at which a shop's makespan has difficulty 1, where a proof takes seconds."""
    provable_costs: int = 140
    """The same for a job shop with other costs."""
    provable_project: int = 60
    """The same for any other instance."""
    most_difficulty: float = 20
    """Up to this, difficulty grows with the cube of the size."""
    hopeless_difficulty: float = 8
    """From this on, even a worker whose role is to prove gives the heuristics their full weight."""
    rejected_difficulty: float = 0.2
    """That of an instance whose solutions the model rejects."""
    lead: float = 0.1
    """A heuristic's lead for each pair of modes, since on thousands of tasks one descent takes seconds."""
    turn_per_view: int = 100
    """The least work of a heuristic's turn. Those for large schedules take longer turns."""
    large: int = 1000
    """The activities from which a schedule is improved in windows."""
    project_window: int = 35
    """The activities in a window of the first sweep."""
    shop_window: int = 20
    """The same for a shop, for each machine."""


class SchedulerParams(NamedTuple):
    grace: int = 1_000_000
    """The work for which a subsolver counts as successful from the start."""
    gain_lifetime: float = 0.2
    """For how long a gain counts, as a share of the run's age."""


class LearningParams(NamedTuple):
    first_clause_limit: int = 3000
    """The learnt clauses at which the database is first reduced."""
    clause_limit_growth: int = 100
    longest_backjump: int = 100
    """In levels. A longer one is cut to one level."""


class DescentParams(NamedTuple):
    restart_conflicts: int = 100
    """The unit of the Luby sequence."""
    restart_scale: float = 1.0
    """Scales that unit, for the free search's own descents."""
    rephase_conflicts: int = 800
    """A descent with at least this limit looks for new target phases."""
    decay: float = 0.92
    """Of the activities, at each conflict."""
    episode_work: int = 10_000_000
    """The first limit on an episode's work. It doubles when an episode reaches it without a conflict."""
    step_conflicts: int = 30
    """The conflicts of an attempt at an objective step."""


class OpeningParams(NamedTuple):
    root_work: int = 3_000_000
    """For constructive disjunction at the root."""
    hint_conflicts: int = 1000
    dive_conflicts: int = 50
    """For a dive, and to complete a heuristic's solution."""
    repair_conflicts: int = 300
    """To repair a first schedule that the model rejects."""
    most_work: int = 5_000_000
    """For a dive or a repair."""
    least_conflicts: int = 5
    """Before so many, a dive or a repair may take any work, as it must on a large model."""


class AnnotatedParams(NamedTuple):
    small_gain: float = 0.02
    """A gain is small below this share of the gap."""
    small_gains: int = 8
    """After so many, the search takes objective steps and restarts."""
    relaxed_episodes: int = 4
    """Those of `relax_and_reconstruct` between two complete ones."""


class ProbingParams(NamedTuple):
    turn_work: int = 300_000
    least_turn_work: int = 100_000
    """What a turn is charged if it has little to do."""
    full_yield: float = 0.1
    """The share of successful probes at which probing gets a weight of 1."""


class CoreParams(NamedTuple):
    trial_conflicts: int = 10
    """To raise the bound of one cost. A core among some of the costs gets twice as many."""
    minimising_conflicts: int = 3
    """To drop one member of a core."""
    most_minimised: int = 200
    """A larger core is taken as it is."""
    least_minimising_work: int = 100_000
    restating_gain: float = 0.2
    """The objective is posted again over the new costs when the bound has closed this share of the gap."""
    most_promise: float = 2


class RelaxationParams(NamedTuple):
    most_terms: int = 600_000
    """A larger model has no relaxation."""
    restart_conflicts: int = 50
    root_turn_work: int = 2_000_000
    root_patience: int = 5_000_000
    """The work for which an unsolved root keeps a weight of 1."""
    idle_solves: int = 30
    """A row leaves the program after being slack in so many."""
    least_promise: float = 0.05
    """Its weight if it closes any of the gap."""
    most_promise: float = 1.5
    """Its weight if it closes all of the gap."""


class LnsParams(NamedTuple):
    conflicts: int = 100
    """For one neighbourhood."""
    first_size: int = 20
    growth: float = 1.08
    """Of the size, when a neighbourhood is refuted. It shrinks as much when one runs out of conflicts."""
    memory: float = 0.97
    """Of a neighbourhood's gains and work, at each use."""
    hope: float = 0.3
    """The successes that every neighbourhood is credited with, which keeps all in use."""


class SuggestionParams(NamedTuple):
    turn_work: int = 300_000
    """The least of a heuristic's turn, and the most between two chances to stop."""
    construction_work: int = 9_000_000
    """The most that is spent on a first schedule that fits the instance."""
    rejections: int = 3
    """A heuristic retires when the model has rejected so many of its solutions in a row."""
    walk_per_suggestion: int = 10
    """The work of a turn of local search, relative to that of its last suggestion."""
    first_walk: int = 6_000_000
    """The most work of its first turn, if there is no solution yet."""
    repair_share: float = 0.04
    """Of the work of local search, for the engine's attempts to repair its near misses."""


class PortfolioParams(NamedTuple):
    report_work: int = 500_000
    """Between a worker's reports."""
    longest_shared_clause: int = 6
    extra_literals: int = 12
    """Added to that length, but divided among the workers, since each takes in the clauses of all."""
    most_shared_activities: int = 5000
    """The population of a larger instance is not shared."""


class Params(NamedTuple):
    weights: Weights = Weights()
    plan: PlanParams = PlanParams()
    scheduler: SchedulerParams = SchedulerParams()
    learning: LearningParams = LearningParams()
    descent: DescentParams = DescentParams()
    opening: OpeningParams = OpeningParams()
    annotated: AnnotatedParams = AnnotatedParams()
    bound_probe_conflicts: int = 5
    """For a probe of the objective's bound that takes more than one value."""
    probing: ProbingParams = ProbingParams()
    cores: CoreParams = CoreParams()
    relaxation: RelaxationParams = RelaxationParams()
    lns: LnsParams = LnsParams()
    suggestions: SuggestionParams = SuggestionParams()
    heuristics: HeuristicParams = HeuristicParams()
    portfolio: PortfolioParams = PortfolioParams()
    drop: tuple[str, ...] = ()
    """The subsolvers to leave out of the plan."""


def overridden(params: Group, overrides: Mapping[str, object]) -> Group:
    """Return the parameters with new values for some, which are named by paths such as `lns.growth`."""
    for path, value in overrides.items():
        name, _, rest = path.partition(".")
        change: dict[str, Any] = {name: overridden(getattr(params, name), {rest: value}) if rest else value}
        params = params._replace(**change)
    return params


def configured() -> Params:
    """Return the defaults, with the overrides in the environment, as in `lns.growth=1.2 drop=cores,lns`."""
    settings = os.environ.get(VARIABLE, "").split()
    return overridden(Params(), dict(map(_parsed, settings)))


def _parsed(setting: str) -> tuple[str, object]:
    path, _, text = setting.partition("=")
    if path == "drop":
        return path, tuple(text.replace("_", " ").split(","))
    group: Any = Params()
    *outer, field = path.split(".")
    try:
        for name in outer:
            group = group._asdict()[name]
        kind = type(group).__annotations__[field]
    except (AttributeError, KeyError):
        raise InputError(f"{VARIABLE}: there is no parameter '{path}'") from None
    try:
        return path, {"true": True, "false": False}[text] if kind is bool else {int: int, float: float}[kind](
            text
        )
    except (KeyError, ValueError):
        raise InputError(f"{VARIABLE}: '{text}' is no value for {path}, of type {kind.__name__}") from None
