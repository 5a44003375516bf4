"""Local search on a graph, as the subsolver uses it: values go in, and values come out."""

from __future__ import annotations

from collections.abc import Sequence

from cython import address, declare
from cython.cimports.fzn_solver.heuristics.model.records import DECISION, DERIVED, DORMANT
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.heuristics.model.annealing import ModelAnnealing
from fzn_solver.heuristics.model.compiled import CompiledGraph
from fzn_solver.heuristics.model.cooling import Cooling
from fzn_solver.heuristics.model.cutoff import Cutoff
from fzn_solver.heuristics.model.dice import Dice
from fzn_solver.heuristics.model.dormancy import Dormancy
from fzn_solver.heuristics.model.editing import Editor
from fzn_solver.heuristics.model.evaluation import Evaluation
from fzn_solver.heuristics.model.guided import GuidedMoves
from fzn_solver.heuristics.model.inspection import Inspection
from fzn_solver.heuristics.model.list_moves import ListMoves
from fzn_solver.heuristics.model.loading import Loader
from fzn_solver.heuristics.model.moves import MoveMix
from fzn_solver.heuristics.model.penalties import Penalties
from fzn_solver.heuristics.model.recreation import Recreation
from fzn_solver.heuristics.model.tours import Tours
from fzn_solver.heuristics.model.value_moves import ValueMoves
from fzn_solver.heuristics.params import LocalSearchParams
from fzn_solver.heuristics.random import Random
from fzn_solver.structure.graph.nodes import Arrangement, Graph, Op, PushKind

TICKS_PER_WORK = declare(i64, 2)  # the search counts its work more finely than the engine


class LocalSearch:
    """Values are those of the graph's counterparts, in their order."""

    def __init__(self, graph: Graph, random: Random, params: LocalSearchParams) -> None:
        self.graph = graph
        self.news: Sequence[int] | None = None
        self.compiled = CompiledGraph(graph)
        tours = Tours(graph.rings, self.compiled, Dice(random))
        permutations = [self._with_holders(arrangement) for arrangement in graph.arrangements]
        self.evaluation = Evaluation(graph, self.compiled)
        self.editor = Editor(self.evaluation, tours, permutations, [node.number for node in graph.labels])
        decisions = [
            node.number
            for node in graph.nodes
            if node.op is Op.DECISION and node.low < node.high and self.editor.is_plain(node.number)
        ]
        tasks = {own.start[0].number for resource in graph.resources for own in resource.bookings}
        tasks |= {push.target.number for push in graph.pushes if push.kind is PushKind.IF_EARLIER}
        penalties = Penalties(self.evaluation, params.smoothing, params.penalties)
        missing = tours.begin(self.evaluation.values)
        self.loader = Loader(graph, self.editor, penalties, permutations)
        self.loader.start(decisions)
        missing.sort(key=lambda stop: self._urgency_of(stop))
        on_values = ValueMoves(
            GuidedMoves(self.editor), decisions + [x.number for x in graph.labels], graph.grids
        )
        places = {task.number: place.number for task, place in graph.places.items()}
        on_list = ListMoves(self.editor, sorted(tasks), places)
        mix = MoveMix(on_values, on_list, Recreation(tours, penalties, missing), params)
        size = len(decisions) + len(tasks) + tours.visits.size() + sum(map(len, permutations)) + 1
        dormancy, reported = (
            Dormancy(self.evaluation, params.trust),
            [own.node.number for own in graph.counterparts],
        )
        self.annealing = ModelAnnealing(
            mix, dormancy, Cooling(size, params), Cutoff(params.given_up), reported
        )

    def _urgency_of(self, stop: i32) -> tuple[int, int]:
        """Return the latest time of a visit, and its place in the list."""
        time = address(self.editor.tours.stops[stop].time)
        node = address(self.compiled.nodes[time.node])
        return (0 if self.graph.resources else time.scale * node.high + time.offset), node.position

    def _with_holders(self, arrangement: Arrangement) -> list[int]:
        """Return a permutation's cells, and then a new decision to hold each value that they leave over."""
        cells, values = arrangement
        holders = [self.compiled.add_node(DECISION, min(values), max(values)) for _ in values[len(cells) :]]
        return [cell.number for cell in cells] + holders

    def run(self, work: i64) -> i64:
        """Search for about so much work, in the engine's units, and return the work that was done."""
        began = self.evaluation.values.work
        if self.annealing.cooling.is_over():
            self._take_up_news()
            self.annealing.begin_cycle()
        self.annealing.run(work * TICKS_PER_WORK)
        return (self.evaluation.values.work - began) // TICKS_PER_WORK

    def adopt(self, solution: Sequence[int], objective: int, limits: Sequence[int]) -> None:
        """Note a solution from elsewhere. The walk may cool first, unless an earlier goal has fallen."""
        self.news, self.news_objective = solution, objective
        is_urgent = False
        for node, limit in zip(self.graph.limits, limits, strict=True):
            record = address(self.compiled.nodes[node.number])
            if limit < record.high:
                record.high, is_urgent = max(limit, record.low), True
                self.evaluation.values.settle(node.number, record.raw)
                self._forget_best()
        if is_urgent:
            self._take_up_news()

    def _take_up_news(self) -> None:
        if self.news is not None and self.news_objective < self.annealing.best_objective:
            self.annealing.mix.recreation.missing.clear()
            self.loader.load(self.news)
            own_gain = self.annealing.cooling.gain
            self.annealing.offer()
            self.annealing.cooling.gain = own_gain
            self.news = None

    def _forget_best(self) -> None:
        self.annealing.best_objective, self.annealing.best.is_set = INF, False
        self.annealing.last_sound.is_set = False

    def retract_best(self) -> bool:
        """Go on from a best solution that the model has rejected. Return whether a dormant check was to blame."""
        self.annealing.best.restore()
        self._forget_best()
        return self.annealing.dormancy.review()

    def is_building(self) -> bool:
        return not self.annealing.mix.recreation.missing.empty()

    def best_objective(self) -> int | None:
        return self.annealing.best_objective if self.annealing.best.is_set else None

    def best(self) -> list[int | None]:
        """Return the values of the best solution. Those that nothing but dormant checks reads are None."""
        return self.annealing.best.report()

    def take_near_miss(self) -> list[int | None]:
        """Return the same for the state that has come nearest to a better solution since the last call, if any."""
        has_one, self.annealing.fewest_violations = self.annealing.fewest_violations < INF, INF
        return self.annealing.near_miss.report() if has_one else []

    def moves(self) -> int:
        return self.annealing.moves

    def inspect(self) -> Inspection:
        """Return the present state, so that it can be held against a fresh evaluation."""
        nodes, count = self.evaluation.nodes, len(self.graph.nodes)
        derived = [k for k in range(count) if nodes[k].op == DERIVED]
        return Inspection(
            values=[nodes[k].raw if nodes[k].op == DECISION else nodes[k].value for k in range(count)],
            dormant={k for k in range(count) if nodes[k].state == DORMANT},
            floors={k: (nodes[nodes[k].data].value, nodes[nodes[k].data + 1].value) for k in derived},
            order=[self.compiled.order[k] for k in range(self.compiled.order.size())],
            dormant_resources={
                k for k in range(self.compiled.resources.size()) if self.compiled.resources[k].is_dormant
            },
            violations={k: nodes[k].excess for k in self.evaluation.values.violated if k < count},
            is_sound=self.evaluation.values.violated.empty(),
        )
