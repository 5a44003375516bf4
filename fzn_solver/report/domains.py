"""The domains of the output variables at the root, for --propagate-only."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, ZERO, View, positive
from fzn_solver.flatzinc.model import Expr, IntSet, Variable, kind_of
from fzn_solver.flatzinc.printer import format_set
from fzn_solver.posting.problem import Problem

MOST_VALUES_LISTED = 1000
_TRUTH = {TRUE: "{true}", FALSE: "{false}"}


def format_domains(problem: Problem, steps: Mapping[Variable, Fraction]) -> str:
    """`steps` has what one unit is worth, for each variable that stands for a float."""
    gaps: dict[View, list[tuple[int, int]]] = defaultdict(list)
    for view, low, high in problem.engine.clauses.root_gaps(problem.engine.store):
        gaps[view].append((low, high))
    lines = []
    for output in problem.model.outputs:
        for index, cell in output.cells():
            name = f"{output.name}[{','.join(map(str, index))}]" if index else output.name
            text = _format_float(problem, cell, steps[cell]) if cell in steps else None
            lines.append(f"{name} = {text or _format_domain(problem, cell, gaps)};\n")
    return "".join(lines)


def _format_float(problem: Problem, multiple: Variable, step: Fraction) -> str:
    view, offset = problem.context.affine(multiple)
    low, high = problem.context.lower(view), problem.context.upper(view)
    ends = (str(end) if abs(end) == INFINITY else repr(float((end + offset) * step)) for end in (low, high))
    return "..".join(ends).replace(str(INFINITY), "infinity")


def _format_domain(problem: Problem, cell: Expr, gaps: dict[View, list[tuple[int, int]]]) -> str:
    context = problem.context
    if kind_of(cell) == "bool":
        return _TRUTH.get(context.settled(context.literal(cell)), "{false,true}")
    if isinstance(cell, Variable) and cell.kind == "set":
        states = {value: context.settled(literal) for value, literal in context.members(cell).items()}
        least, most = ([v for v in states if states[v] == TRUE], [v for v in states if states[v] != FALSE])
        return "..".join("{" + ",".join(map(str, members)) + "}" for members in (least, most))
    if kind_of(cell) != "int":
        return format_set(cell) if isinstance(cell, IntSet) else str(cell)
    signed, offset = context.affine(cell) if isinstance(cell, Variable) else (ZERO, cell)
    view = positive(signed)
    removed = IntSet(gaps[view])
    edges = [(-INFINITY - 1, -INFINITY - 1), *removed.ranges, (INFINITY + 1, INFINITY + 1)]
    kept = IntSet(IntSet(edges).gaps()).intersection(IntSet([(context.lower(view), context.upper(view))]))
    kept = kept.mapped(1 if signed == view else -1, offset)
    text = format_set(kept) if kept.size() <= MOST_VALUES_LISTED else repr(kept)
    return text.replace(str(INFINITY), "infinity")
