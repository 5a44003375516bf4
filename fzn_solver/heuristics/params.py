"""The tunables of the heuristics, with their meanings. They are part of the search's parameters."""

from typing import NamedTuple


class PopulationParams(NamedTuple):
    size: int
    largest_size: int
    generations: int
    """After so many with no gain, it starts again at twice the size."""
    kinship: float
    """Two schedules are kin if their starts differ, on average, by at most this share of the makespan."""


class TabuParams(NamedTuple):
    tenure: int = 6
    """The least number of moves for which an order stays forbidden."""
    mode_tenure: int = 8
    patience: int = 10
    """The moves with no gain, for each activity, that end a walk."""
    population: PopulationParams = PopulationParams(4, 64, 10, 0.005)


class GeneticParams(NamedTuple):
    mutations: int = 3
    """The activities that are moved in a child, on average."""
    packs_loads: bool = True
    """Whether small resources share a machine word."""
    population: PopulationParams = PopulationParams(80, 400, 60, 0.02)


class AnnealingParams(NamedTuple):
    hot: float = 0.1
    """The share of the uphill moves that is accepted when a cycle begins."""
    warm: float = 0.03
    """The same for a cycle that moves activities, after one that moved jobs."""
    cold: float = 0.003
    """The share at which a cycle ends."""
    heat: float = 1.0
    """Scales `hot` for the cycles that start from the best schedule."""
    first_cycle: float = 100
    """Its steps for each activity. Each later cycle is twice as long."""
    insertions: float = 0.5
    """The share of the moves that insert an activity where it fits well, if there are set-ups or modes."""
    choices: float = 0.35
    """The share of the other moves that change a mode or a wait."""


class WindowParams(NamedTuple):
    size_growth: float = 1.15
    """Of a window, from one sweep to the next."""
    effort: int = 1500
    """The work for each activity of a window, in the first sweep."""
    effort_growth: float = 1.5
    most_effort: int = 1_000_000
    population: int = 5
    """Of the genetic search in the first sweep. It grows with the root of the effort."""


class PenaltyParams(NamedTuple):
    """The weights change once in each period of 100 moves."""

    first: float = 0.01
    """The first weight of a violation, as a share of the objective's range."""
    rise: float = 0.015
    """Of all weights, after a period that ends with a violation."""
    fall: float = 0.005
    """The same after one that ends with none."""
    warm_fall: float = 0.02
    """The same in a warm cycle, which so crosses more violations."""
    haste: float = 1.01
    """By this factor, those steps grow while they keep their direction."""
    frozen: float = 0.0003
    """All weights rise only while at least this share of the moves that violate more is accepted."""
    own_rise: float = 0.04
    """Of the weight of a violated node, if it is the only one."""
    stubborn_rise: float = 0.15
    """The same once there have been violations for `patience` periods."""
    patience: int = 100
    lost: int = 400
    """After so many periods with violations, the walk returns to its last state with none."""
    lightest: float = 0.5
    """The least weight, in temperatures."""


class LocalSearchParams(NamedTuple):
    hot: float = 0.06
    """The share of the objective's rises that is accepted when a hot cycle begins, by their sum."""
    warm: float = 0.02
    """The same for a warm cycle, by their number."""
    cold: float = 0.0002
    """The share at which a cycle ends, by their number."""
    first_cycle: float = 50
    """Its moves for each decision."""
    growth: float = 1.6
    """Of the length, from one cycle to the next."""
    smoothing: float = 2
    """The weight of a maximum's norm, beside the maximum itself."""
    repairs: int = 8
    """The most that follow a move, each for a violation that it has caused."""
    focus: float = 0.5
    """A kind of move gets work in proportion to this power of its reward per work."""
    least_share: float = 0.02
    """Of the work, for a kind that earns nothing, relative to the best kind."""
    memory: float = 0.97
    """Of a kind's rewards, at each change of the mix."""
    given_up: float = 0.15
    """Of the moves that would be accepted, the share that is given up for its delay."""
    trust: int = 300
    """The evaluations without a violation after which a check falls dormant."""
    penalties: PenaltyParams = PenaltyParams()


class HeuristicParams(NamedTuple):
    tabu: TabuParams = TabuParams()
    genetic: GeneticParams = GeneticParams()
    annealing: AnnealingParams = AnnealingParams()
    windows: WindowParams = WindowParams()
    local_search: LocalSearchParams = LocalSearchParams()
    breeders: int = 1
    """How many workers share a population, which is larger by that factor."""
