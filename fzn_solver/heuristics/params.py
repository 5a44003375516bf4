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


class LocalSearchParams(NamedTuple):
    hot: float = 0.15
    """The share of the uphill moves that is accepted when a cycle begins."""
    cold: float = 0.0002
    """The share at which it ends."""
    first_cycle: float = 50
    """Its moves for each decision."""
    growth: float = 1.8
    """Of the length, from one cycle to the next."""
    smoothing: float = 1
    """The weight of a maximum's norm, beside the maximum itself."""
    own_rise: float = 0.02
    """Of the weight of the one violated node, in each period."""
    rise: float = 0.01
    """Of all weights, in a period that ends with a violation."""
    fall: float = 0.01
    """The same for one that ends with none."""
    repairs: int = 8
    """The most that follow a move, each for a violation that it has caused."""
    least_share: float = 0.02
    """Of the work, for a kind of move that earns nothing, relative to the best kind."""
    memory: float = 0.97
    """Of a kind's rewards, at each change of the mix."""
    focus: float = 0.8
    warm: float = 0.02
    frozen: float = 0.0003
    thaw: int = 0
    hastening: float = 1.01
    evening: float = 0.7
    first_weight: float = 0.01
    lightest: float = 2
    patience: int = 100
    stubborn_rise: float = 0.15
    trust: int = 300
    """The evaluations without a violation after which a check falls dormant."""


class HeuristicParams(NamedTuple):
    tabu: TabuParams = TabuParams()
    genetic: GeneticParams = GeneticParams()
    annealing: AnnealingParams = AnnealingParams()
    windows: WindowParams = WindowParams()
    local_search: LocalSearchParams = LocalSearchParams()
    breeders: int = 1
    """How many workers share a population, which is larger by that factor."""
