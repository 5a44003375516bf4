"""Finds the constraints that moves can keep true: choices of one, rows of tables, circuits and permutations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Model, rows_of
from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import bounds, is_least, negation, shifted, span_of
from fzn_solver.structure.graph.grids import coordinates, grids_of
from fzn_solver.structure.graph.nodes import Arrangement, GraphNode, Grid, Op, Operand, Ring
from fzn_solver.structure.graph.rows import comparand_of, literals_of
from fzn_solver.structure.graph.translation import Translation

CIRCUITS = ("pyfzn_circuit", "pyfzn_subcircuit")
MOST_VALUES_PER_CELL = 2  # of an all_different that is kept as a permutation
LEAST_CHOICES = 3  # fewer Booleans are a choice only if they sum to one
NOTHING = 0  # the value of a choice of at most one that takes none


class Groups:
    """Each decision joins at most one group. An array that a group indexes by equations is only a view of it."""

    def __init__(self, graph: Translation, model: Model, starts: set[GraphNode]) -> None:
        self.rings: list[Ring] = []
        self.arrangements: list[Arrangement] = []
        self.members: set[GraphNode] = set()
        """The decisions that only their group's moves may change."""
        self.views: dict[GraphNode, GraphNode] = {}
        """For each cell of a view, its array."""
        self._graph = graph
        self._model = model
        self._starts = starts
        self._recurrences: dict[GraphNode, set[tuple[int, int, int]]] = {}
        self._scattered: dict[GraphNode, list[GraphNode]] = {}

    def is_free(self, node: GraphNode) -> bool:
        return node.op is Op.DECISION and node not in self.members and node is not self._graph.zero

    def _are_open(self, operands: Iterable[Operand]) -> bool:
        """Return whether those that are not constant are distinct decisions that nothing else wants."""
        nodes = [node for node, scale, _ in operands if scale]
        is_open = all(self.is_free(x) and x not in self.views and x not in self._starts for x in nodes)
        return is_open and len(set(nodes)) == len(nodes) > 0

    def grids(self) -> list[Grid]:
        return grids_of(self._graph, self._model, lambda node: self.is_free(node) and node not in self._starts)

    def take_tables(self, tables: list[Constraint]) -> list[Constraint]:
        """Make the cells of a table the columns of one row, unless it shares them. Return the other tables."""
        graph, others = self._graph, []
        uses = Counter(node for table in tables for node, scale, _ in graph.each(table.args[0]) if scale)
        for table in polled(tables):
            cells = graph.each(table.args[0])
            is_own = self._are_open(cells) and all(uses[node] < 2 and abs(scale) < 2 for node, scale, _ in cells)
            domains = [x.domain().mapped(a, b) if a else IntSet.of([b]) for x, a, b in cells] if is_own else []
            rows = rows_of(len(cells), table.args[1]) if is_own else []
            rows = [row for row in rows if all(map(IntSet.__contains__, domains, row))]
            if len(rows) < 2:
                others.append(table)
                continue
            row = graph.row_decision(cells, rows), 1, 0
            for (node, scale, offset), column in zip(cells, zip(*rows, strict=True), strict=True):
                if scale:
                    node.op, node.operands, node.allowed = Op.LOOKUP, [row], None
                    node.table = [scale * (value - offset) for value in column]
        return others

    def take_choices(self) -> None:
        """Make Booleans of which exactly one holds, and then those of which at most one does, one decision."""
        graph = self._graph
        found = []
        for is_exact in (True, False):
            for requirement in polled(list(graph.requirements)):
                truths = self._exclusive_truths(requirement, is_exact)
                if truths and self._are_open(truths):
                    del graph.requirements[requirement]
                    self.members.update(node for node, _, _ in truths)
                    found.append((truths, is_exact))
        numbers = coordinates(graph, self._model, [[node for node, _, _ in truths] for truths, _ in found])
        for (truths, is_exact), own in zip(polled(found), numbers, strict=True):
            self._choose_among(dict(zip(own, truths, strict=True)), is_exact)

    def _exclusive_truths(self, requirement: Operand, is_exact: bool) -> list[Operand]:
        if requirement[0].op is not (Op.IS_ZERO if is_exact else Op.AT_MOST_ZERO) or requirement[0].parts:
            return []
        row = comparand_of(requirement)
        if row is None or not all(abs(a) == 1 and x.is_boolean() and not x.allowed for x, a in row.terms.items()):
            return []
        low, high = span_of(row.terms, row.constant)
        if len(row.terms) < LEAST_CHOICES and not (is_exact and len(set(row.terms.values())) == 1):
            return []
        if low == -1 and (is_exact or all(weight > 0 for weight in row.terms.values())):
            return [negation(is_least(*term)) for term in row.terms.items()]
        return [is_least(*term) for term in row.terms.items()] if is_exact and high == 1 else []

    def _choose_among(self, truths: dict[int, Operand], is_exact: bool) -> None:
        graph = self._graph
        choice = graph.decision(IntSet.of([*truths, *([] if is_exact else [NOTHING])]))
        graph.recoveries[choice] = partial(_chosen, truths)
        graph.choices.add(choice)
        for value, (node, sign, offset) in truths.items():
            if (sign, offset) == (1, 0):
                node.op, node.operands, node.constant = Op.EQUALS, [(choice, 1, 0)], value
            else:
                test = graph.new(Op.EQUALS, [(choice, 1, 0)], value, 0, 1)
                node.op, node.operands, node.constant = Op.SUM, [(test, sign, 0)], -sign * offset

    def take_sequences(self, constraints: Sequence[Constraint]) -> set[Constraint]:
        """Take circuits, and then permutations, in the order of the annotations. Return what is kept true."""
        graph, kept = self._graph, set()
        self._note_scatters()
        ranks = {graph.known(x)[0]: k for k, x in enumerate(self._model.annotated_variables(only_hints=False))}
        candidates = [(c, c.args[0]) for c in constraints if c.name in (*CIRCUITS, "fzn_all_different_int")]
        candidates += [(c, c.args[k]) for c in constraints if c.name == "pyfzn_inverse" for k in (0, 2)]
        if any(c.name not in CIRCUITS for c, _ in candidates) and any(node.array for node in graph.nodes):
            self._note_recurrences()

        def priority(candidate: tuple[Constraint, list[Expr]]) -> tuple[bool, bool, int]:
            own = [ranks.get(node, -1) for node, scale, _ in graph.each(candidate[1]) if scale]
            return candidate[0].name not in CIRCUITS, self._first_stop(graph.each(candidate[1])) is None, -max(own, default=-1)

        for constraint, cells in polled(sorted(candidates, key=priority)):
            operands = graph.each(cells)
            if not self._are_open(operands) or any(scale not in (0, 1) for _, scale, _ in operands):
                continue
            if self._take_ring(constraint, operands) if constraint.name in CIRCUITS else self._take_cycles(operands) or self._arrange(operands):
                self._admit([node for node, scale, _ in operands if scale])
                kept |= {constraint} if constraint.name != "pyfzn_inverse" else set()
        return kept

    def _take_ring(self, circuit: Constraint, cells: list[Operand]) -> bool:
        successors, is_partial = [shifted(cell, -circuit.args[1]) for cell in cells], "sub" in circuit.name
        for node, scale, offset in successors:
            if scale and (node.low + offset, node.high + offset) != (0, len(cells) - 1):
                return False
        if len(cells) < 3 or not _are_paths([offset if not a else None for _, a, offset in successors], is_partial):
            return False
        self.rings.append(Ring(successors, is_partial))
        return True

    def _first_stop(self, cells: list[Operand]) -> int | None:
        """If distinct cells are successors, return the value that means the first of them.

        They are if most index an array in a comparison with their own cell of that array.
        """
        firsts = Counter(offset - own[0] for k, (x, scale, offset) in enumerate(cells) if scale == 1 for own in self._recurrences.get(x, ()) if own[1:] == (k, len(cells)))
        return next((first for first, count in firsts.most_common(1) if 2 * count > len(cells)), None)

    def _take_cycles(self, cells: list[Operand]) -> bool:
        if (first := self._first_stop(cells)) is None:
            return False
        successors, stops = [shifted(cell, -first) for cell in cells], range(len(cells))
        if not all(end in stops for successor in successors for end in bounds(successor)):
            return False
        if not _are_paths([offset if not scale else None for _, scale, offset in successors], False):
            return False
        self.rings.append(Ring(successors, is_partial=False, may_split=True))
        return True

    def _arrange(self, cells: list[Operand]) -> bool:
        nodes, fixed = [x for x, scale, _ in cells if scale], [offset for _, scale, offset in cells if not scale]
        offsets = {offset for _, scale, offset in cells if scale}
        pool = IntSet(limits for node in nodes for limits in node.domain().ranges)
        if len(offsets) > 1 or len(set(fixed)) < len(fixed) or pool.size() > MOST_VALUES_PER_CELL * len(cells):
            return False
        values = sorted(set(pool) - {value - min(offsets) for value in fixed})
        if not 2 <= len(nodes) <= len(values):
            return False
        self.arrangements.append(Arrangement(nodes, values))
        return True

    def _note_scatters(self) -> None:
        """For each index, note the arrays whose cell there an equation sets, other than from their own cells."""
        for requirement in polled(self._graph.requirements):
            row = comparand_of(requirement) if requirement[0].op in (Op.EQUALS, Op.IS_ZERO) else None
            elements = [node for node in row.terms if node.array] if row and row.is_equation else []
            if len(elements) == 1 and elements[0].array:
                self._scattered.setdefault(elements[0].operands[0][0], []).append(elements[0].array)

    def _note_recurrences(self) -> None:
        """For each index, note its offset, and the position and the size of each array's cell that it is compared with."""
        positions: dict[GraphNode, dict[GraphNode, int]] = {}
        for requirement in polled(self._graph.requirements):
            for row in filter(None, map(comparand_of, literals_of(requirement))):
                terms = row.opened().terms
                for array, (index, _, offset) in ((node.array, node.operands[0]) for node in terms if node.array):
                    if array not in positions:
                        positions[array] = {cell: k for k, (cell, _, _) in enumerate(array.operands)}
                    own = {(offset, positions[array][x], len(array.operands)) for x in terms if x in positions[array]}
                    self._recurrences.setdefault(index, set()).update(own)

    def _admit(self, nodes: list[GraphNode]) -> None:
        self.members.update(nodes)
        arrays = Counter(array for node in nodes for array in self._scattered.get(node, ()))
        for array in (array for array, count in arrays.items() if 2 * count > len(array.operands)):
            self.views.update((x, array) for x, _, _ in array.operands if self.is_free(x) and x not in self.views)


def _are_paths(successors: list[int | None], may_loop: bool) -> bool:
    """Return whether the fixed successors lie within range, do not merge, and close no cycle."""
    fixed = {stop: after for stop, after in enumerate(successors) if after is not None}
    if len(set(fixed.values())) < len(fixed) or not set(fixed.values()) <= set(range(len(successors))):
        return False
    unseen = {stop for stop, after in fixed.items() if stop != after or not may_loop}
    for stop in unseen - set(fixed.values()):
        while stop in unseen:
            unseen.remove(stop)
            stop = fixed[stop]
    return not unseen


def _chosen(truths: Mapping[int, Operand], values: Mapping[GraphNode, int]) -> int:
    return next((k for k, (x, scale, offset) in truths.items() if scale * values.get(x, 0) + offset), NOTHING)
