"""All rows of the relaxation. Only those that have been violated of late are active in the simplex."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cython import address, bint, cast, declare, double, pointer
from cython.cimports.fzn_solver.engine.literal import opposite, variable_of, view_of
from cython.cimports.fzn_solver.engine.records import NONE, Term
from cython.cimports.fzn_solver.native import (
    INF,
    Keyed,
    fabs,
    floor,
    i32,
    i64,
    i128,
    keyed,
    sort,
    sqrt,
    vector,
    wide,
)
from cython.cimports.fzn_solver.search.relaxation.pool import COSTS, Entry, Header

from fzn_solver.polling import polled

if TYPE_CHECKING:
    from fzn_solver.posting.linearising.rows import Row
    from fzn_solver.search.relaxation.highs import Simplex

LEAST_VIOLATION = declare(double, 1e-4)
LARGEST_COEFFICIENT = declare(double, 2.0**58)  # of a combination
FINEST_UNIT = declare(double, 2.0**40)


class RowPool:
    def __init__(self, rows: list[Row]) -> None:
        self.rows: list[Row] = []
        for row in polled(rows):
            for _, view in row.terms:
                self.columns.resize(max(self.columns.size(), variable_of(view) + 1), NONE)
                if self.columns[variable_of(view)] == NONE:
                    self.columns[variable_of(view)] = self.views.size()
                    self.views.push_back(view_of(variable_of(view)))
            self.add(row)
        self.sums.resize(self.views.size(), 0)

    def column_of(self, view: i32) -> int:
        return self.columns[variable_of(view)] if variable_of(view) < self.columns.size() else NONE

    def add(self, row: Row) -> None:
        """It may speak only of variables that have columns."""
        self.entries.resize(self.entries.size() + 1)
        header = Header(row.limit, 1, 0, 0, row.is_equation, False)
        coefficient: i64
        view: i32
        for coefficient, view in row.terms:
            column = self.columns[variable_of(view)]
            self.entries.back().push_back(
                Entry(coefficient if view == self.views[column] else -coefficient, column)
            )
            header.norm = max(header.norm, coefficient)
            header.length += cast(double, coefficient) * coefficient
        header.length = sqrt(header.length)
        self.headers.push_back(header)
        self.waiting_entries += len(row.terms)
        self.rows.append(row)

    def active_rows(self) -> list[int]:
        return list(self.active)

    def activate(self, row: i32, simplex: Simplex) -> None:
        header = address(self.headers[row])
        header.is_active, header.idleness = True, 0
        self.active.push_back(row)
        self.waiting_entries -= self.entries[row].size()
        columns = [entry.column for entry in self.entries[row]]
        simplex.add_row(
            columns, [entry.coefficient for entry in self.entries[row]], header.limit, header.is_equation
        )

    def retire(self, patience: i32, point: Sequence[float], simplex: Simplex) -> None:
        """Take out the inequalities that have been idle for long, and have room at the last optimum."""
        if not point:
            return
        idle = []
        kept: i32 = 0
        for position in range(self.active.size()):
            row = self.active[position]
            header = address(self.headers[row])
            is_idle: bint = header.idleness >= patience and not header.is_equation
            if (
                is_idle
                and sum([e.coefficient * point[e.column] for e in self.entries[row]]) < header.limit - 1e-3
            ):
                header.is_active = False
                self.waiting_entries += self.entries[row].size()
                idle.append(position)
            else:
                self.active[kept] = row
                kept += 1
        self.active.resize(kept)
        if idle:
            simplex.drop_rows(idle)

    def find_violated(self, point: pointer[vector[double]]) -> None:
        """Fill `violated`, with the deepest cut first."""
        self.violated.clear()
        for row in range(COSTS + 1, self.headers.size()):
            header = address(self.headers[row])
            if header.is_active:
                continue
            excess: double = -header.limit
            for entry in self.entries[row]:
                excess += entry.coefficient * point[0][entry.column]
            excess = fabs(excess) if header.is_equation else excess
            if excess > LEAST_VIOLATION * header.length:
                self.violated.push_back(keyed(-cast(i64, 1e6 * excess / header.length), row))
        sort(self.violated.begin(), self.violated.end())

    def round_multipliers(
        self, floats: pointer[vector[double]], with_costs: bint, whole: pointer[vector[Keyed]]
    ) -> None:
        """Scale them as far as a machine word allows. Any whole multipliers with the right signs are sound."""
        total: double = self.headers[COSTS].norm if with_costs else 0
        for position in range(floats.size()):
            header = address(self.headers[self.active[position]])
            header.idleness = header.idleness + 1 if floats[0][position] == 0 else 0
            total += fabs(floats[0][position]) * header.norm
        whole.clear()
        if not 0 < total < LARGEST_COEFFICIENT:  # which also turns away what is not a number
            return
        unit = floor(min(LARGEST_COEFFICIENT / total, FINEST_UNIT))
        if with_costs:
            whole.push_back(keyed(cast(i64, unit), COSTS))
        for position in range(floats.size()):
            row, multiplier = self.active[position], cast(i64, floor(unit * floats[0][position] + 0.5))
            if multiplier > 0 or (multiplier < 0 and self.headers[row].is_equation):
                whole.push_back(keyed(multiplier, row))

    def combine(self, multipliers: pointer[vector[Keyed]], terms: pointer[vector[Term]]) -> i128:
        """Add up the rows exactly. Fills `terms`, and gives the limit."""
        limit: i128 = 0
        for multiplier in multipliers[0]:
            limit += wide(multiplier.first) * self.headers[multiplier.second].limit
            for entry in self.entries[multiplier.second]:
                self.sums[entry.column] += multiplier.first * entry.coefficient
        terms.clear()
        for column in range(self.sums.size()):
            total, view = self.sums[column], self.views[column]
            if total != 0:
                terms.push_back(Term(total, INF, view) if total > 0 else Term(-total, INF, opposite(view)))
                self.sums[column] = 0
        return limit
