"""Puts a whole state in place: a first one, or that of a solution from elsewhere."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import itemgetter

from cython import address, declare
from cython.cimports.fzn_solver.heuristics.model.records import DECISION
from cython.cimports.fzn_solver.native import INF, i32, vector

from fzn_solver.heuristics.model.editing import Editor
from fzn_solver.heuristics.model.penalties import Penalties
from fzn_solver.polling import polled
from fzn_solver.structure.graph.nodes import Graph, GraphNode, Op

NARROW = 20  # a decision with more values starts at its least, which more often fits than a random one


class Loader:
    def __init__(
        self, graph: Graph, editor: Editor, penalties: Penalties, permutations: list[list[int]]
    ) -> None:
        self.graph = graph
        self.editor = editor
        self.penalties = penalties
        self.permutations = permutations
        self.compiled = editor.graph
        self.evaluation = editor.evaluation
        self.values = editor.values

    def start(self, decisions: list[int]) -> None:
        """Give the plain decisions and the permutations a first value, and evaluate the graph."""
        for node in polled(decisions):
            record = address(self.compiled.nodes[node])
            if record.high - record.low < NARROW:
                self.values.decide(node, self.editor.value_within(node, record.low, record.high))
        self._arrange({})
        self._wait_for_ideals()
        for node in range(self.compiled.nodes.size()):
            record = address(self.compiled.nodes[node])
            if record.op == DECISION and not self.compiled.allows(node, record.raw):
                self.values.set_excess(node, 1)
        for number in range(self.compiled.resources.size()):
            self.compiled.resources[number].is_dormant = True
        self.evaluation.refresh(INF)
        if self.graph.ideals:
            self._order_by(self.graph.ideals)
            self.evaluation.propagate()
        for number in range(self.compiled.blocks.size()):  # by the earliest times, whatever the resources
            self.evaluation.order.sort_by_time(number)
        for number in range(self.compiled.resources.size()):
            self.compiled.resources[number].is_dormant = False
        self.evaluation.refresh(INF)

    def _wait_for_ideals(self) -> None:
        for node, ideal in polled(self.graph.ideals.items()):
            self.editor.ideals[node.number] = ideal
            self.editor.set_floor(node.number, ideal)
        self.editor.float_raised()

    def _arrange(self, given: Mapping[int, int]) -> None:
        """Give the cells of each permutation their given values, and any other the first that is left and fits."""
        for cells, arrangement in zip(self.permutations, self.graph.arrangements, strict=True):
            left = dict.fromkeys(sorted(set(arrangement.values) - {given.get(cell) for cell in cells}))
            for cell in polled(cells):
                value = given[cell] if cell in given else self._take_fitting(cell, left)
                self.values.decide(cell, value)

    def _take_fitting(self, cell: int, left: dict[int, None]) -> int:
        value = next(iter(left))
        for other in left:
            if self.compiled.allows(cell, other):
                value = other
                break
        del left[value]
        return value

    def load(self, solution: Sequence[int]) -> None:
        """Take the value of each counterpart. A derived node keeps its own as a floor only where that pays."""
        given = {own.node: value for own, value in zip(self.graph.counterparts, solution, strict=True)}
        given.update({node: recovery(given) for node, recovery in self.graph.recoveries.items()})
        derived = [node.number for node in given if node.op is Op.DERIVED]
        for node, value in polled(given.items()):
            record = address(self.compiled.nodes[node.number])
            if node.op is Op.DERIVED:
                self.values.decide(record.data, min(max(value, node.low), node.high))
                self.values.decide(record.data + 1, record.low)
            elif node.op is Op.DECISION:
                self.values.decide(node.number, min(max(value, node.low), node.high))
        self._arrange({node.number: value for node, value in given.items()})
        self.editor.tours.follow_successors()
        self._order_by(given)
        self.evaluation.propagate()
        self.evaluation.commit()
        if not self._drops_floors(derived):
            for number in polled(derived):
                if not self._drops_floors([number]):
                    self.editor.raised.push_back(number)
            self.editor.float_raised()

    def _order_by(self, given: Mapping[GraphNode, int]) -> None:
        """List the tasks by their starts, and then the other nodes, which are hoisted to where they are needed."""
        bookings = [own for resource in self.graph.resources for own in resource.bookings]
        starts = sorted([own.start for own in bookings], key=itemgetter(2))
        offsets = {start[0]: start[2] for start in starts}  # the greatest, since a set-up begins earlier
        instants = {own.start[0] for own in bookings if own.length[1:] == (0, 0)}
        order = declare(vector[i32])
        for block in self.graph.blocks:
            keys = [
                (
                    node.op is not Op.DERIVED or (node not in given and node not in offsets),
                    given.get(node, node.low) + offsets.get(node, 0),
                    node not in instants,
                    node.number,
                )
                for node in block
            ]
            for key in sorted(keys):
                order.push_back(key[3])
        self.evaluation.order.replace(address(order))

    def _drops_floors(self, derived: list[int]) -> bool:
        """Drop the floors of some nodes unless that costs anything, and return whether they are gone."""
        checkpoint, energy = self.evaluation.checkpoint(), self.penalties.energy()
        violations: i32 = self.values.violated.size()
        for node in derived:
            self.values.decide(self.compiled.nodes[node].data, self.compiled.nodes[node].low)
        self.evaluation.propagate()
        is_free = self.penalties.energy() <= energy and self.values.violated.size() <= violations
        if not is_free:
            self.evaluation.undo(address(checkpoint))
        self.evaluation.commit()
        return is_free
