"""The globals outside scheduling, and the set builtins, as plain functions of values."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence

from fzn_solver.check.builtins import BUILTINS, Definition
from fzn_solver.check.scheduling import Ints
from fzn_solver.flatzinc.model import IntSet


def table(values: Ints, cells: Ints) -> bool:
    width = len(values)
    return any(cells[k : k + width] == values for k in range(0, len(cells), width) if cells[k] == values[0])


def regular(word: Ints, symbols: int, transitions: Ints, state: int, accepting: IntSet) -> bool:
    for symbol in word:
        if state == 0 or not 1 <= symbol <= symbols:
            return False
        state = transitions[(state - 1) * symbols + symbol - 1]
    return state != 0 and state in accepting


def mdd(word: Ints, sources: Ints, labels: Sequence[IntSet], targets: Ints) -> bool:
    """The root is node 1, and node 0 accepts."""
    leaving: dict[int, list[tuple[IntSet, int]]] = {}
    for source, label, target in zip(sources, labels, targets, strict=True):
        leaving.setdefault(source, []).append((label, target))
    nodes = {1}
    for symbol in word:
        nodes = {target for node in nodes for label, target in leaving.get(node, []) if symbol in label}
    return 0 in nodes


def subcircuit(successors: Ints, first: int) -> bool:
    if sorted(successors) != list(range(first, first + len(successors))):
        return False
    unvisited = {node for node, successor in enumerate(successors, first) if successor != node}
    node = min(unvisited, default=None)
    while node in unvisited:
        unvisited.remove(node)
        node = successors[node - first]
    return not unvisited


def circuit(successors: Ints, first: int) -> bool:
    return all(node != successor for node, successor in enumerate(successors, first)) and subcircuit(
        successors, first
    )


def inverse(f: Ints, f_first: int, g: Ints, g_first: int) -> bool:
    return set(enumerate(f, f_first)) == {(i, j) for j, i in enumerate(g, g_first)}


def _on_members(relation: Callable[..., object]) -> Definition:
    return lambda *sets: bool(relation(*map(set, sets)))


COMBINATORIAL: dict[str, Definition] = {
    "fzn_all_different_int": lambda values: len(set(values)) == len(values),
    "pyfzn_table": table,
    "pyfzn_regular": regular,
    "pyfzn_mdd": mdd,
    "pyfzn_circuit": circuit,
    "pyfzn_subcircuit": subcircuit,
    "pyfzn_inverse": inverse,
    "set_eq": operator.eq,
    "set_ne": operator.ne,
    "set_subset": lambda a, b: a.intersection(b) == a,
    "set_superset": lambda a, b: a.intersection(b) == b,
    "set_le": lambda a, b: list(a) <= list(b),
    "set_lt": lambda a, b: list(a) < list(b),
    "set_card": lambda a, size: a.size() == size,
    "set_union": _on_members(lambda a, b, c: a | b == c),
    "set_intersect": _on_members(lambda a, b, c: a & b == c),
    "set_diff": _on_members(lambda a, b, c: a - b == c),
    "set_symdiff": _on_members(lambda a, b, c: a ^ b == c),
    "array_set_element": BUILTINS["array_int_element"],
    "array_var_set_element": BUILTINS["array_int_element"],
}
