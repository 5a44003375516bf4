"""Finds the circuits and the permutations that the moves keep true, and the arrays that are only views of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from fzn_solver.flatzinc.model import Constraint, IntSet, Model
from fzn_solver.polling import polled
from fzn_solver.structure.graph.expressions import bounds, shifted
from fzn_solver.structure.graph.groups import Groups
from fzn_solver.structure.graph.nodes import Arrangement, GraphNode, Operand, Ring
from fzn_solver.structure.graph.rows import comparand_of, equation_of, literals_of

CIRCUITS = ("pyfzn_circuit", "pyfzn_subcircuit")
MOST_VALUES_PER_CELL = 2  # of an all_different that is kept as a permutation
LEAST_STOPS = 3


class SequenceFinder:
    def __init__(self, groups: Groups) -> None:
        self._groups = groups
        self._graph = groups.graph
        self._scattered: dict[GraphNode, list[GraphNode]] = {}
        """For each index, the arrays whose cell there is in an equation."""
        self._recurrences: dict[GraphNode, set[tuple[int, int, int]]] = {}
        """For each index, its offset, and the position and array size of each cell that it is compared with."""

    def take_all(self, model: Model, constraints: Sequence[Constraint]) -> set[Constraint]:
        """Take circuits, then other successors, then permutations as annotated. Return what is now kept true."""
        graph = self._graph
        found = [(c, c.args[0]) for c in constraints if c.name in (*CIRCUITS, "fzn_all_different_int")]
        found += [(c, c.args[k]) for c in constraints if c.name == "pyfzn_inverse" for k in (0, 2)]
        candidates = [(constraint, graph.each(cells)) for constraint, cells in polled(found)]
        if candidates and any(node.array for node in graph.nodes):
            self._note_elements()
        # The model yields its annotations from last to first.
        ranks = {graph.known(x)[0]: k for k, x in enumerate(model.annotated_variables(only_hints=False))}

        def priority(candidate: tuple[Constraint, list[Operand]]) -> tuple[bool, bool, int]:
            constraint, cells = candidate
            rank = max([ranks.get(node, -1) for node, scale, _ in cells if scale], default=-1)
            return constraint.name not in CIRCUITS, self._first_stop(cells) is None, -rank

        taken = [c for c, cells in polled(sorted(candidates, key=priority)) if self._takes(c, cells)]
        return {constraint for constraint in taken if constraint.name != "pyfzn_inverse"}

    def _note_elements(self) -> None:
        positions: dict[GraphNode, dict[GraphNode, int]] = {}
        for requirement in polled(self._graph.requirements):
            equation = equation_of(requirement)
            elements = [(x.array, x.operands[0]) for x in equation.terms if x.array] if equation else []
            for array, (index, _, _) in elements if len(elements) == 1 else ():
                self._scattered.setdefault(index, []).append(array)
            for row in filter(None, map(comparand_of, literals_of(requirement))):
                terms = row.opened().terms
                for array, (index, _, offset) in ((x.array, x.operands[0]) for x in terms if x.array):
                    if array not in positions:
                        positions[array] = {cell: k for k, (cell, _, _) in enumerate(array.operands)}
                    own = [positions[array][node] for node in terms if node in positions[array]]
                    self._recurrences.setdefault(index, set()).update(
                        (offset, k, len(array.operands)) for k in own
                    )

    def _takes(self, constraint: Constraint, cells: list[Operand]) -> bool:
        groups = self._groups
        if not groups.are_open(cells) or any(scale not in (0, 1) for _, scale, _ in cells):
            return False
        first = constraint.args[1] if constraint.name in CIRCUITS else self._first_stop(cells)
        successors = [] if first is None else [shifted(cell, -first) for cell in cells]
        ring = Ring(successors, constraint.name == "pyfzn_subcircuit", constraint.name not in CIRCUITS)
        if _can_be_kept(ring):
            groups.rings.append(ring)
        elif constraint.name not in CIRCUITS and (arrangement := _arrangement_of(cells)):
            groups.arrangements.append(arrangement)
        else:
            return False
        self._admit([node for node, scale, _ in cells if scale])
        return True

    def _first_stop(self, cells: list[Operand]) -> int | None:
        """If distinct cells are successors, return the value that means the first of them.

        They are if most index an array in a comparison with their own cell of that array.
        """
        firsts = Counter(
            offset - index_offset
            for k, (node, _, offset) in enumerate(cells)
            for index_offset, position, size in self._recurrences.get(node, ())
            if (position, size) == (k, len(cells))
        )
        return next((first for first, count in firsts.most_common(1) if 2 * count > len(cells)), None)

    def _admit(self, nodes: list[GraphNode]) -> None:
        groups = self._groups
        groups.members.update(nodes)
        arrays = Counter(array for node in nodes for array in self._scattered.get(node, ()))
        for array in (array for array, count in arrays.items() if 2 * count > len(array.operands)):
            cells = [
                cell for cell, _, _ in array.operands if groups.is_free(cell) and cell not in groups.views
            ]
            groups.views.update(dict.fromkeys(cells, array))


def _can_be_kept(ring: Ring) -> bool:
    """Return whether each successor stays in range, and the fixed ones neither merge nor close a cycle."""
    stops = range(len(ring.successors))
    spans = [bounds(successor) for successor in ring.successors]
    if len(stops) < LEAST_STOPS or not all(low in stops and high in stops for low, high in spans):
        return False
    fixed = {stop: after for stop, (_, scale, after) in enumerate(ring.successors) if not scale}
    unseen = {stop for stop, after in fixed.items() if stop != after or not ring.is_partial}
    for stop in unseen - set(fixed.values()):
        while stop in unseen:
            unseen.remove(stop)
            stop = fixed[stop]
    return not unseen and len(set(fixed.values())) == len(fixed)


def _arrangement_of(cells: list[Operand]) -> Arrangement | None:
    nodes, fixed = [x for x, scale, _ in cells if scale], [offset for _, scale, offset in cells if not scale]
    offsets = {offset for _, scale, offset in cells if scale}
    pool = IntSet(limits for node in nodes for limits in node.domain().ranges)
    if len(offsets) > 1 or len(set(fixed)) < len(fixed) or pool.size() > MOST_VALUES_PER_CELL * len(cells):
        return None
    values = sorted(set(pool) - {value - min(offsets) for value in fixed})
    return Arrangement(nodes, values) if 2 <= len(nodes) <= len(values) else None
