"""Random moves on plain decisions, on the user's arrays of them, and on permutations."""

from __future__ import annotations

from collections.abc import Sequence

from cython import address, bint, cast, declare
from cython.cimports.fzn_solver.heuristics.model.records import DERIVED, DORMANT, NONE, OF_NODE
from cython.cimports.fzn_solver.heuristics.model.value_moves import (
    REVERSE_CELLS,
    SHIFT_CELL,
    SHIFT_VALUE,
    SWAP_CELLS,
    GridPlace,
)
from cython.cimports.fzn_solver.native import i32, i64, vector

from fzn_solver.heuristics.model.guided import GuidedMoves
from fzn_solver.structure.graph.nodes import Grid

LONGEST_FILL = declare(i32, 5)
LEAST_TERMS = declare(i32, 3)
LONGEST_ASCENT = declare(i32, 4)
PARTNER_SAMPLES = declare(i32, 4)


class ValueMoves:
    """Each returns whether it has changed anything."""

    def __init__(self, guided: GuidedMoves, decisions: Sequence[int], grids: Sequence[Grid]) -> None:
        self.guided = guided
        self.editor = guided.editor
        self.dice = guided.dice
        self.nodes = guided.nodes
        self.all_decisions = cast(vector[i32], decisions)
        self.places.resize(guided.graph.nodes.size(), GridPlace(NONE, 0, 0, 0))
        for width, cells in grids:
            first: i32 = self.cells.size()
            for cell in cells:
                if cell and self.places[cell.number].cell == NONE:
                    self.places[cell.number] = GridPlace(self.cells.size(), first, first + len(cells), width)
                self.cells.push_back(cell.number if cell else 0)

    def note_dormant(self) -> None:
        self.decisions.clear()
        for node in self.all_decisions:
            if self.nodes[node].state != DORMANT:
                self.decisions.push_back(node)

    def any_decision(self) -> i32:
        """Return a decision, half of the time one that has a part in a violation."""
        violated = address(self.editor.values.violated)
        if not violated.empty() and self.dice.one_in(2):
            node = self.guided.decision_for(violated[0][self.dice.below(violated.size())])
            if node != NONE and (self.nodes[node].op != DERIVED or self.editor.is_floating[node]):
                return node
        return self.decisions[self.dice.below(self.decisions.size())]

    def change(self) -> bint:
        node = self.any_decision()
        return self.editor.assign(node, self.editor.other_value(node), True)

    def swap(self) -> bint:
        """Swap the values of two decisions: in one row or one column, if they are in an array."""
        node = self.any_decision()
        place = address(self.places[node])
        column: i32 = (place.cell - place.first) % max(place.width, 1)
        for _ in range(PARTNER_SAMPLES):
            if place.cell == NONE:
                other = self.decisions[self.dice.below(self.decisions.size())]
            elif place.width == place.last - place.first or self.dice.one_in(2):
                other = self.cells[place.cell - column + self.dice.below(place.width)]
            else:
                other = self.cells[
                    place.first
                    + column
                    + place.width * self.dice.below((place.last - place.first) // place.width)
                ]
            if self.editor.exchange(node, other):
                return True
        return False

    def swap_with_mate(self) -> bint:
        """Swap the values of two decisions that have a part in one sum."""
        node = self.any_decision()
        total = address(self.nodes[self.sum_over(node)])
        for _ in range(PARTNER_SAMPLES if total.last - total.first >= LEAST_TERMS else 0):
            other = self.editor.decision_behind(
                self.editor.graph.operands[self.dice.between(total.first, total.last - 1)].node
            )
            if other != NONE and self.editor.exchange(node, other):
                return True
        return False

    def sum_over(self, node: i32) -> i32:
        """Walk up from a node at random, and return the first with many operands, or else the last."""
        for _ in range(LONGEST_ASCENT):
            record = address(self.nodes[node])
            if record.last - record.first >= LEAST_TERMS or record.sums == record.end:
                break
            # A check of two decisions leads nowhere, so tests are preferred.
            first, last = (
                (record.equalities, record.others)
                if record.equalities < record.others and not self.dice.one_in(4)
                else (record.sums, record.end)
            )
            k: i32 = self.dice.between(first, last - 1)
            if k >= record.others and self.editor.values.listeners[k].number != OF_NODE:
                break
            node = self.editor.values.listeners[k].item
        return node

    def swap_stretches(self, is_across: bint) -> bint:
        """Swap a stretch of a row with the same stretch of another row, or else with another of its own."""
        place = address(self.places[self.any_decision()])
        if place.cell == NONE:
            return False
        column: i32 = (place.cell - place.first) % place.width
        row: i32 = place.cell - column
        length: i32 = self.dice.span(place.width if is_across else max(place.width // 2, 1))
        column = max(min(column - self.dice.below(length), place.width - length), 0)
        other: i32 = row + self.dice.below(place.width - length + 1)
        if is_across:
            other = (
                place.first
                + column
                + place.width * self.dice.below((place.last - place.first) // place.width)
            )
        has_moved: bint = False
        for k in range(length if other >= row + column + length or other + length <= row + column else 0):
            has_moved |= self.editor.exchange(self.cells[row + column + k], self.cells[other + k])
        return has_moved

    def fill_stretch(self) -> bint:
        """Give a few neighbouring cells of a row one value."""
        node = self.any_decision()
        place = address(self.places[node])
        if place.cell == NONE:
            return False
        row: i32 = place.cell - (place.cell - place.first) % place.width
        length: i32 = self.dice.between(2, LONGEST_FILL)
        first: i32 = max(place.cell - self.dice.below(length), row)
        value = self.nodes[node].value if self.dice.one_in(3) else self.editor.other_value(node)
        has_moved: bint = False
        for cell in range(first, min(first + length, row + place.width)):
            has_moved |= self.editor.assign(self.cells[cell], value, True)
        return has_moved

    def exchange_values(self) -> bint:
        """In one row, give all cells that have one value another, and perhaps the other way round too."""
        node = self.any_decision()
        place = address(self.places[node])
        if place.cell == NONE:
            return False
        row: i32 = place.cell - (place.cell - place.first) % place.width
        old, new, is_mutual = self.nodes[node].value, self.editor.other_value(node), self.dice.one_in(2)
        has_moved: bint = False
        for cell in range(row, row + place.width):
            value = self.nodes[self.cells[cell]].value
            if value == old or (value == new and is_mutual):
                has_moved |= self.editor.assign(self.cells[cell], old + new - value, True)
        self.editor.values.work += place.width // 3
        return has_moved

    def permute(self, kind: i32) -> bint:
        """Change a permutation between two positions, or between two values."""
        permutation: i32 = self.dice.below(self.editor.permutations.size())
        count: i32 = self.editor.permutations[permutation].size()
        first: i32 = self.dice.below(count)
        last: i32 = self.dice.below(count) if self.dice.one_in(2) else first + self.dice.step(count)
        if last == first or not 0 <= last < count:
            return False
        first, last = min(first, last), max(first, last)
        self.editor.plan_permutation(permutation)
        planned = address(self.editor.planned)
        if kind in (SWAP_CELLS, REVERSE_CELLS):
            for k in range(1 if kind == SWAP_CELLS else (last - first + 1) // 2):
                planned[0][first + k], planned[0][last - k] = planned[0][last - k], planned[0][first + k]
        elif kind == SHIFT_VALUE:
            mover: i32 = first if self.dice.one_in(2) else last
            old, new = planned[0][mover], planned[0][first + last - mover]
            holes: i64 = max(old, new) - min(old, new) + 1
            for k in range(count):
                if min(old, new) <= planned[0][k] <= max(old, new):
                    planned[0][k] = new if k == mover else planned[0][k] + (1 if new < old else -1)
                    holes -= 1
            if holes > 0:  # a value would move into one, which a constant may hold
                return False
        else:
            size: i32 = 1 if kind == SHIFT_CELL else self.dice.span(last - first)
            self.editor.shift_planned(first, last, size if self.dice.one_in(2) else last + 1 - first - size)
        return self.editor.apply_permutation(permutation)
