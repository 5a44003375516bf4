"""Solutions in the form that MiniZinc reads back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from fzn_solver.flatzinc.model import Expr, IntSet, Model, Output, value_of

SEPARATOR = "----------\n"
COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNKNOWN = "=====UNKNOWN=====\n"
MOST_MEMBERS_LISTED = 100_000


def format_solution(model: Model, values: Sequence[Expr]) -> str:
    return "".join(f"{output.name} = {_format_output(output, values)};\n" for output in model.outputs)


def format_statistics(statistics: Mapping[str, float]) -> str:
    texts = {
        name: f"{value:.4f}" if isinstance(value, float) and not name.startswith("objective") else value
        for name, value in statistics.items()
    }
    return "".join(f"%%%mzn-stat: {name}={text}\n" for name, text in texts.items()) + "%%%mzn-stat-end\n"


def format_core(assumptions: Sequence[Expr]) -> str:
    names = ("false" if cell is False else str(cell) for cell in assumptions)
    return f"%%%mzn-core: [{', '.join(names)}]\n"


def format_set(values: IntSet) -> str:
    if len(values.ranges) == 1:
        return "{}..{}".format(*values.ranges[0])
    if values.size() > MOST_MEMBERS_LISTED:
        return repr(values)
    return "{" + ",".join(map(str, values)) + "}"


def _format_output(output: Output, values: Sequence[Expr]) -> str:
    if output.dimensions is None:
        return _format_value(output.value, values)
    ranges = "".join(f"{low}..{high}, " for low, high in output.dimensions)
    cells = ", ".join([_format_value(cell, values) for cell in output.value])
    return f"array{len(output.dimensions)}d({ranges}[{cells}])"


def _format_value(cell: Expr, values: Sequence[Expr]) -> str:
    value = value_of(cell, values)
    if type(value) is bool:
        return "true" if value else "false"
    if type(value) is int:
        return str(value)
    return format_set(value) if type(value) is IntSet else repr(float(value))
