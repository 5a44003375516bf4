"""The globals outside scheduling, as truths."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from fzn_solver.flatzinc.model import Expr, IntSet, rows_of
from fzn_solver.structure.graph.builtins import Rule
from fzn_solver.structure.graph.expressions import bounds, shifted
from fzn_solver.structure.graph.nodes import Op, Operand
from fzn_solver.structure.graph.translation import Translation

SMALL_TABLE = 4096  # cells of a dense table that any constraint may have
SPARSEST_TABLE = 20  # further cells for each that the constraint has itself


def count_is_zero(graph: Translation, op: Op, operands: Sequence[Operand], constant: int = 0) -> Operand:
    return graph.at_most(graph.node(op, operands, constant, 0, len(operands)), graph.false)


def _circuit(graph: Translation, cells: list[Expr], first: int, is_partial: bool = False) -> Operand:
    successors = [shifted(cell, -first) for cell in graph.each(cells)]
    inside = [graph.is_between(successor, 0, len(cells) - 1) for successor in successors]
    return graph.all_of([*inside, count_is_zero(graph, Op.STRAYS, successors, is_partial)])


def _inverse(graph: Translation, f: list[Expr], f_first: int, g: list[Expr], g_first: int) -> Operand:
    """Both directions are stated, so that either array can be derived from the other."""
    if len(f) != len(g):
        return graph.false
    truths = []
    for cells, first, others, others_first in ((f, f_first, g, g_first), (g, g_first, f, f_first)):
        for position, cell in enumerate(graph.each(cells), first):
            index = shifted(cell, -others_first)
            truths.append(graph.is_between(index, 0, len(others) - 1))
            truths.append(graph.equal(graph.element(index, graph.array_of(others)), graph.constant(position)))
    return graph.all_of(truths)


def _accepts(
    graph: Translation, word: list[Operand], symbols: int, moves: list[int], state: Operand, final: IntSet
) -> Operand:
    """Run an automaton whose states and symbols count from 0, and whose failing moves lead to -1.

    A symbol that fails is skipped, so that each fault counts once.
    """
    holds = [int(target >= 0) for target in moves]
    targets = [target if target >= 0 else k // symbols for k, target in enumerate(moves)]
    truths: list[Operand] = []
    for symbol in word:
        move = graph.sum((symbols, 1), (state, symbol))
        truths += graph.is_between(symbol, 0, symbols - 1), graph.lookup(move, holds)
        state = graph.lookup(move, targets)
    return graph.all_of([*truths, graph.is_in(state, final)])


def _regular(
    graph: Translation, word: list[Expr], symbols: int, transitions: list[int], start: int, final: IntSet
) -> Operand:
    if not start or (word and not transitions):
        return graph.false
    letters, moves = [shifted(cell, -1) for cell in graph.each(word)], [state - 1 for state in transitions]
    return _accepts(graph, letters, symbols, moves, graph.constant(start - 1), final.mapped(1, -1))


def _mdd(
    graph: Translation, word: list[Expr], sources: list[int], labels: list[IntSet], targets: list[int]
) -> Operand:
    """Where two edges from a node share a symbol, only the last is followed."""
    letters = graph.each(word)
    if not letters or not sources:
        return graph.false
    span = IntSet([(min(bounds(x)[0] for x in letters), max(bounds(x)[1] for x in letters))])
    alphabet = IntSet(limits for label in labels for limits in label.ranges).intersection(span)
    if not alphabet.ranges:
        return graph.false
    low, high = alphabet.ranges[0][0], alphabet.ranges[-1][1]
    symbols, states = high - low + 1, max(1, *sources, *targets) + 1
    if symbols * states > SMALL_TABLE + SPARSEST_TABLE**2 * len(sources):
        return graph.true  # which leaves it to the engine
    moves = [-1] * (symbols * states)
    for source, label, target in zip(sources, labels, targets, strict=True):
        for symbol in label.intersection(span):
            moves[source * symbols + symbol - low] = target
    return _accepts(graph, [shifted(x, -low) for x in letters], symbols, moves, graph.true, IntSet.of([0]))


def table(graph: Translation, cells: list[Expr], entries: list[int]) -> Operand:
    """A dense table is one lookup. A sparse one gets a decision for its row."""
    operands = graph.each(cells)
    spans = [range(low, high + 1) for low, high in map(bounds, operands)]
    rows = [row for row in rows_of(len(cells), entries) if all(map(range.__contains__, spans, row))]
    if not rows:
        return graph.false
    sizes = [span.stop - span.start for span in spans]
    if prod(sizes) > SMALL_TABLE + SPARSEST_TABLE * len(entries):
        row = graph.row_decision(operands, rows), 1, 0
        columns = [graph.lookup(row, column) for column in zip(*rows, strict=True)]
        return graph.all_of(map(graph.equal, operands, columns))
    strides = [prod(sizes[k + 1 :]) for k in range(len(sizes))]
    origin = sum(stride * span.start for stride, span in zip(strides, spans, strict=True))
    holds = [0] * prod(sizes)
    for own in rows:
        holds[sum(map(int.__mul__, strides, own)) - origin] = 1
    return graph.lookup(graph.sum(strides, operands, -origin), holds)


COMBINATORIAL: dict[str, Rule] = {
    "fzn_all_different_int": lambda graph, cells: count_is_zero(graph, Op.DUPLICATES, graph.each(cells)),
    "pyfzn_circuit": _circuit,
    "pyfzn_subcircuit": lambda graph, cells, first: _circuit(graph, cells, first, is_partial=True),
    "pyfzn_inverse": _inverse,
    "pyfzn_regular": _regular,
    "pyfzn_mdd": _mdd,
    "pyfzn_table": table,
}
