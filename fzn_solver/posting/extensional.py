"""table, regular and mdd, as clauses on which unit propagation removes every unsupported value.

See Bacchus, GAC via unit propagation, 2007, and Abío, Gange, Mayer-Eichberger and Stuckey, On CNF
encodings of decision diagrams, 2016.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import compress

from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, Literal, View, negation
from fzn_solver.flatzinc.model import Expr, IntSet
from fzn_solver.polling import polled
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import Encoder, Selection
from fzn_solver.posting.predicate import Phase, Predicate, misfit_rows
from fzn_solver.posting.selection import require_support

Layer = dict[int, dict[int, set[int]]]
"""For each node, the nodes that it leads to, each with the values that lead there."""
MOST_SYMBOLS = 1_000_000


def _live_columns(encoder: Encoder, views: list[View], cells: list[int]) -> list[list[int]]:
    """The columns of the distinct rows whose values are all still possible."""
    columns = [cells[k :: len(views)] for k in range(len(views))]
    for k, view in enumerate(views):
        dead = {value for value in set(columns[k]) if not _may_take(encoder, view, value)}
        if dead:
            keep = [value not in dead for value in columns[k]]
            columns = [list(compress(column, keep)) for column in columns]
    rows = dict.fromkeys(zip(*columns, strict=True))
    return [list(column) for column in zip(*rows, strict=True)] or columns


def _may_take(encoder: Encoder, view: View, value: int) -> bool:
    """A value beyond the engine's range is open to an unbounded view, so that no proof rests on that range."""
    if abs(value) >= INFINITY:
        return encoder.equals(view, value) != FALSE
    return encoder.engine.contains(view, value)


def _post_table(context: Context, args: list[Expr], cells: list[int]) -> None:
    views = context.views(args)
    _table(context, views, _live_columns(context, views, cells))


def _table(encoder: Encoder, views: list[View], columns: list[list[int]]) -> None:
    """A literal per row, which supports its values. With two columns, each value stands for its rows."""
    for view, column in zip(views, columns, strict=True):
        encoder.confine(view, IntSet.of(set(column)))
    taken = [
        {v: encoder.equals(view, v) for v in sorted(set(column))}
        for view, column in zip(views, columns, strict=True)
    ]
    if len(views) == 2:
        supporters = [[taken[1 - k][v] for v in columns[1 - k]] for k in range(2)]
    else:
        chosen = [encoder.new_bool() for _ in columns[0]]
        supporters = [chosen] * len(views)
        encoder.selections.append(Selection(chosen, list(zip(views, columns, strict=True))))
        for literals, column in zip(taken, columns, strict=True):
            for literal, value in zip(chosen, column, strict=True):
                encoder.implies(literal, literals[value])
    for view, column, literals_by_row in zip(views, columns, supporters, strict=True):
        supports: dict[int, list[Literal]] = {}
        for value, literal in zip(column, literals_by_row, strict=True):
            supports.setdefault(value, []).append(literal)
        require_support(encoder, view, supports)


def _post_regular(
    context: Context, args: list[Expr], symbols: int, transitions: list[int], initial: int, accepting: IntSet
) -> None:
    def follow(state: int, symbol: int) -> list[int]:
        target = transitions[(state - 1) * symbols + symbol - 1]
        return [target] if target else []

    _diagram(context, context.views(args), IntSet([(1, symbols)]), initial, follow, accepting)


def _post_mdd(context: Context, args: list[Expr], *edges: Expr) -> None:
    leaving: dict[int, list[tuple[IntSet, int]]] = {}
    for source, label, target in zip(*edges, strict=True):
        leaving.setdefault(source, []).append((label, target))

    def follow(node: int, symbol: int) -> list[int]:
        return [target for label, target in leaving.get(node, []) if symbol in label]

    alphabet = IntSet(bounds for label in edges[1] for bounds in label.ranges)
    _diagram(context, context.views(args), alphabet, 1, follow, IntSet([(0, 0)]))


def _diagram(
    encoder: Encoder,
    views: list[View],
    alphabet: IntSet,
    root: int,
    follow: Callable[[int, int], list[int]],
    accepting: IntSet,
) -> None:
    layers: list[Layer] = []
    nodes, known = {root}, dict[tuple[int, ...], Layer]()
    for view in views:
        encoder.confine(view, alphabet)
        if not encoder.engine.consistent:
            return
        # A symbol beyond the engine's range leaves an unbounded view with too many values to list.
        symbols = tuple(encoder.values_of(view) if encoder.is_bounded(view) else polled(alphabet))
        layers.append(_layer(nodes, symbols, follow, known.setdefault(symbols, {})))
        nodes = {target for targets in layers[-1].values() for target in targets}
    names = dict.fromkeys((node for node in nodes if node in accepting), 0)
    for k in reversed(range(len(layers))):
        layers[k], names = _reduced(layers[k], names)
    if not names:
        encoder.clause([])
        return
    literals = {0: TRUE}
    for view, layer in zip(views, layers, strict=True):
        literals = _encode_layer(encoder, view, layer, literals)


def _layer(
    nodes: set[int], symbols: Sequence[int], follow: Callable[[int, int], list[int]], known: Layer
) -> Layer:
    """`known` has the nodes that were met before with these symbols."""
    for node in sorted(nodes - known.keys()):
        known[node] = {}
        for symbol in polled(symbols):
            for target in follow(node, symbol):
                known[node].setdefault(target, set()).add(symbol)
    return {node: known[node] for node in sorted(nodes) if known[node]}


def _reduced(layer: Layer, next_names: dict[int, int]) -> tuple[Layer, dict[int, int]]:
    """Drop the dead ends, and give nodes with the same future one name, counted from 0."""
    reduced: Layer = {}
    names, futures = {}, dict[object, int]()
    for node, targets in layer.items():
        edges: dict[int, set[int]] = {}
        for target, symbols in targets.items():
            if target in next_names:
                edges.setdefault(next_names[target], set()).update(symbols)
        if edges:
            future = frozenset((target, frozenset(symbols)) for target, symbols in edges.items())
            names[node] = futures.setdefault(future, len(futures))
            reduced[names[node]] = edges
    return reduced, names


def _encode_layer(
    encoder: Encoder, view: View, layer: Layer, literals: dict[int, Literal]
) -> dict[int, Literal]:
    """Gives the literals of the next layer's nodes."""
    entering: dict[int, list[Literal]] = {}
    supports: dict[int, list[Literal]] = {}
    for node, targets in layer.items():
        edges = [literals[node] if len(targets) == 1 else encoder.new_bool() for _ in targets]
        encoder.clause([negation(literals[node]), *edges])
        for edge, (target, symbols) in zip(edges, targets.items(), strict=True):
            encoder.implies(edge, literals[node])
            encoder.clause([negation(edge), *(encoder.equals(view, symbol) for symbol in symbols)])
            entering.setdefault(target, []).append(edge)
            for symbol in symbols:
                supports.setdefault(symbol, []).append(edge)
    require_support(encoder, view, supports)
    return {target: encoder.disjunction(edges) for target, edges in entering.items()}


def _misfit_regular(
    args: Expr, symbols: int, transitions: list[int], initial: int, accepting: IntSet
) -> str | None:
    if cause := misfit_rows(symbols, transitions):
        return cause
    states = len(transitions) // symbols
    if not 1 <= initial <= states or not all(0 <= target <= states for target in transitions):
        return f"a state lies outside 1..{states}"
    return None


def _misfit_mdd(args: Expr, sources: list[int], labels: list[IntSet], targets: list[int]) -> str | None:
    return f"a label has over {MOST_SYMBOLS} values" if any(s.size() > MOST_SYMBOLS for s in labels) else None


PREDICATES = [
    Predicate(
        "pyfzn_table", "var int[], int[]", _post_table, Phase.SUMS, lambda x, t: misfit_rows(len(x), t)
    ),
    Predicate("pyfzn_regular", "var int[], int, int[], int, set", _post_regular, Phase.SUMS, _misfit_regular),
    Predicate("pyfzn_mdd", "var int[], int[n], set[n], int[n]", _post_mdd, Phase.SUMS, _misfit_mdd),
]
