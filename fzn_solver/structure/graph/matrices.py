"""Finds the matrices of Booleans in which each row and each column has exactly one that holds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from fzn_solver.polling import checkpoint, polled
from fzn_solver.structure.graph.nodes import GraphNode, Operand

LEAST_ROWS = 3
Lines: TypeAlias = Mapping[Operand, list[Operand]]
"""For each requirement that exactly one of some truths holds, those truths."""


class Matrix(NamedTuple):
    lines: list[Operand]
    """The requirements on its rows and columns."""
    rows: list[dict[int, Operand]]
    """The truths of each row by their column, counted from 0. Some may be missing."""

    def is_of_successors(self) -> bool:
        """Return whether the diagonal is missing, as it is where a cell says that one stop follows another."""
        return all(k not in row for k, row in enumerate(self.rows))


def matrices_in(lines: Lines) -> Iterator[Matrix]:
    """Rows and columns keep the order in which the model states them."""
    lines_of: dict[GraphNode, list[Operand]] = {}
    for line, truths in polled(lines.items()):
        for node, _, _ in truths:
            lines_of.setdefault(node, []).append(line)
    ranks, seen = {line: k for k, line in enumerate(lines)}, set[Operand]()
    for first in polled(lines):
        if first not in seen:
            is_row = _sides_from(first, lines, lines_of)
            seen.update(is_row)
            connected = sorted(is_row, key=ranks.__getitem__)
            rows, columns = ([lines[x] for x in connected if is_row[x] == side] for side in (True, False))
            if cells := _cells_of(rows, columns):
                yield Matrix(connected, cells)


def _sides_from(
    first: Operand, lines: Lines, lines_of: Mapping[GraphNode, list[Operand]]
) -> dict[Operand, bool]:
    """Return the lines that are connected to one, each with whether it would be a row if that one is."""
    is_row, pending, passed = {first: True}, [first], set[GraphNode]()
    for line in pending:  # which grows
        checkpoint()
        nodes = [node for node, _, _ in lines[line] if node not in passed]
        passed.update(nodes)
        for other in (other for node in nodes for other in lines_of[node] if other not in is_row):
            is_row[other] = not is_row[line]
            pending.append(other)
    return is_row


def _cells_of(rows: list[list[Operand]], columns: list[list[Operand]]) -> list[dict[int, Operand]]:
    """Return each row by column, or nothing unless the matrix is square and each truth has one cell of its own."""
    column_of = {truth: k for k, column in enumerate(columns) for truth in column}
    truths = [truth for row in rows for truth in row]
    is_once = len({node for node, _, _ in truths}) == len(truths) == sum(map(len, columns))
    if not (len(rows) == len(columns) >= LEAST_ROWS and is_once and column_of.keys() == set(truths)):
        return []
    cells = [{column_of[truth]: truth for truth in row} for row in rows]
    return cells if sum(map(len, cells)) == len(truths) else []
