"""`forall (m) (a before b on m) \\/ forall (m) (b before a on m)`, which is too large to resolve."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fzn_solver.flatzinc.model import Constraint, Expr, Variable
from fzn_solver.structure.normal.elimination import is_order
from fzn_solver.structure.normal.form import NormalForm
from fzn_solver.structure.normal.linear import Condition
from fzn_solver.structure.normal.logic import Clause
from fzn_solver.structure.normal.sums import CONDITIONALS, Sums

LEAST_MACHINES = 3


class SharedOrder(NamedTuple):
    sources: list[Constraint]
    clauses: list[Clause]  # one for each machine


def shared_orders(form: NormalForm) -> Iterator[SharedOrder]:
    sums = form.sums
    for source in sums.named("bool_clause", "array_bool_or") if "array_bool_and" in sums.by_name else []:
        if len(source.args[0]) != 2 or source.args[1:] not in ([], [[]], [True]):
            continue
        these, those = (_orders_under(sums, flag) for flag in source.args[0])
        by_times = {frozenset(order.sum.variables()): order for order in those.values()}
        partners = [(order, by_times.get(frozenset(order.sum.variables()))) for order in these.values()]
        clauses: list[Clause] = [(order, other) for order, other in partners if other]
        if len(clauses) == len(these) >= LEAST_MACHINES:
            yield SharedOrder([source, *these, *those], clauses)


def _orders_under(sums: Sums, flag: Expr) -> dict[Constraint, Condition]:
    """Those that hold if the flag, a conjunction, does."""
    cells = [
        cell for gate in _guarded_by(sums, flag) if gate.name == "array_bool_and" for cell in gate.args[0]
    ]
    sources = [use for cell in cells for use in _guarded_by(sums, cell) if use.name in CONDITIONALS]
    return {source: order for source in sources if is_order(order := sums.comparison(source))}


def _guarded_by(sums: Sums, flag: Expr) -> list[Constraint]:
    uses = sums.uses(sums.aliases.leader(flag)) if type(flag) is Variable else []
    return [use for use in uses if use.args[-1] is flag]
