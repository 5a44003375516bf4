"""What annealing minimises: the objective, its smoothing, and the violations at weights that adapt."""

from __future__ import annotations

from cython import address, bint, declare, double
from cython.cimports.fzn_solver.heuristics.model.records import is_sum, value_of
from cython.cimports.fzn_solver.native import INF, exp, i32, i64, sqrt

from fzn_solver.heuristics.model.evaluation import Evaluation
from fzn_solver.heuristics.params import PenaltyParams
from fzn_solver.structure.graph.smoothing import NORM_UNIT

HEAVIEST = declare(double, 1e6)  # of a weight, in temperatures
RANGES = declare(double, 10.0)  # of the objective, that a weight may have beyond that
STIFFENING = declare(double, 3.0)
MEMORY = declare(double, 0.95)  # of the counts of moves, in each period
HASTIEST = declare(double, 20.0)
DRIFT = declare(double, 1.5)  # by which the common factor may move before it is folded into the weights


class Penalties:
    """A weight rises while its node is violated (Morris, The breakout method, 1993). All fall while none is."""

    def __init__(self, evaluation: Evaluation, smoothing: double, params: PenaltyParams) -> None:
        self.evaluation = evaluation
        self.graph = evaluation.graph
        self.values = evaluation.values
        self.smoothing = smoothing / NORM_UNIT
        self.rise, self.fall, self.hastening, self.frozen = (
            params.rise,
            params.fall,
            params.haste,
            params.frozen,
        )
        self.own_rise, self.stubborn_rise, self.patience = (
            params.own_rise,
            params.stubborn_rise,
            params.patience,
        )
        self.most_periods, self.warm_fall = params.lost, params.warm_fall
        self.lightest, self.haste = params.lightest, 1
        top = address(self.graph.nodes[self.graph.objective.node])
        self.range = abs(self.graph.objective.scale * (top.high - top.low))
        self.factor = max(params.first * self.range, 1.0)
        for node in range(self.graph.nodes.size()):
            record = address(self.graph.nodes[node])
            step: i64 = INF
            for k in range(record.first, record.last if is_sum(record.op) else record.first):
                step = min(step, max(self.graph.operands[k].scale, -self.graph.operands[k].scale))
            self.units.push_back(1.0 if step == INF else 1.0 / step)
        self.values.weights = self.units

    def objective(self) -> i64:
        return value_of(self.values.nodes, address(self.graph.objective))

    def cost(self) -> double:
        return self.objective() + self.smoothing * value_of(self.values.nodes, address(self.graph.smoothing))

    def energy(self) -> double:
        return (0 if self.ignores_cost else self.cost()) + self.factor * self.values.penalty

    def is_stubborn(self) -> bint:
        return self.violated_periods > self.patience

    def observe(self, is_accepted: bint, weight: double) -> None:
        """Count a move that raises the penalty."""
        self.worsening += weight
        self.accepted += weight * is_accepted

    def adapt(self, temperature: double, is_hot: bint) -> None:
        violated = address(self.values.violated)
        self.violated_periods = 0 if violated.empty() else self.violated_periods + 1
        self.adapt_factor(self.fall if is_hot else self.warm_fall)
        growth: double = exp(
            (self.stubborn_rise if self.is_stubborn() else self.own_rise) / sqrt(max(violated.size(), 1))
        )
        for node in violated[0]:
            self.values.weights[node] = growth * self.values.weights[node]
            # At the limit, the others fall instead, so that the weights still tell what is hard.
            self.factor = min(self.factor, self.heaviest(temperature) / self.values.weights[node])
        if not 1 / DRIFT < self.factor < DRIFT:
            self.fold(temperature)
        self.values.weigh()

    def adapt_factor(self, fall: double) -> None:
        """A frozen walk gains nothing by higher weights on all. With no violation it gains by lower ones, and fast."""
        is_sound: bint = self.values.violated.empty()
        is_frozen: bint = self.accepted <= self.frozen * self.worsening
        direction: i32 = -1 if is_sound else 0 if is_frozen else 1
        is_steady: bint = direction == self.direction and (is_frozen or not is_sound)
        self.haste = min(self.haste * self.hastening, HASTIEST) if is_steady else 1
        self.factor *= exp(self.haste * direction * (fall if is_sound else self.rise))
        self.direction = direction
        self.accepted, self.worsening = MEMORY * self.accepted, MEMORY * self.worsening

    def heaviest(self, temperature: double) -> double:
        """Return a weight that no gain in the objective can outweigh."""
        return HEAVIEST * temperature + RANGES * self.range

    def is_lost(self) -> bint:
        return self.violated_periods > self.most_periods

    def stiffen(self) -> None:
        """Make it harder to stray, and give the next stray longer to find its way back."""
        self.factor *= STIFFENING
        self.violated_periods, self.most_periods = 0, self.most_periods + self.patience

    def fold(self, temperature: double) -> None:
        """Move the common factor into the weights, and keep those within reach of the temperature."""
        for node in range(self.units.size()):
            weight = max(
                self.factor * self.values.weights[node], self.lightest * temperature * self.units[node]
            )
            self.values.weights[node] = min(weight, self.heaviest(temperature))
        self.factor = 1
        self.values.work += self.units.size() // 3
