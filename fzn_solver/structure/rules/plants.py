"""The predicates for set-ups, calendars and stocks. Their constraints stay, and post what is their own."""

from __future__ import annotations

from fzn_solver.flatzinc.model import Constraint, Expr, rows_of
from fzn_solver.structure.breaks import instants_of
from fzn_solver.structure.draft import LARGEST_NUMBER, Claim, Claimed, Draft
from fzn_solver.structure.normal.linear import ALWAYS, ZERO, number
from fzn_solver.structure.rules.resources import claims_of
from fzn_solver.structure.schedule import Change, Kind, Resource, Role, Stock


def recover(draft: Draft) -> None:
    sums = draft.form.sums
    for source in sums.named("pyfzn_disjunctive_with_setups"):
        _machine(draft, source, *source.args)
    for source in sums.named("pyfzn_stock"):
        _stock(draft, source, *source.args)
    calendars = {
        (tuple(source.args[4]), tuple(source.args[5])): source for source in sums.named("pyfzn_calendar")
    }
    for (pauses, closures), source in calendars.items():
        ranges = [r for r in instants_of(pauses + closures).ranges if max(map(abs, r)) < LARGEST_NUMBER]
        claims = [Claim(number(first), number(last - first + 1)) for first, last in ranges]
        draft.resources.append(Claimed(Resource(Kind.LANE, "breaks", [source], role=Role.DRAWN), claims))


def _machine(draft: Draft, source: Constraint, *args: Expr) -> None:
    """Each task is followed by at least its shortest set-up, so it may as well last that much longer."""
    *columns, types, count, cells = args
    draft.require_non_negative(columns[2], source)
    claims, rows = claims_of(draft, *columns), rows_of(count, cells)
    machine = Resource(Kind.MACHINE, "disjunctive", [source])
    stated = machine._replace(positions=range(len(claims)))
    draft.resources.append(Claimed(stated, claims, ([kind - 1 for kind in types], rows)))
    padded = []
    for position, (claim, own) in enumerate(zip(claims, types, strict=True)):
        least = min((rows[own - 1][kind - 1] for k, kind in enumerate(types) if k != position), default=0)
        if (
            claim.when is ALWAYS
            and not claim.length.terms
            and claim.length.constant > 0
            and least < LARGEST_NUMBER
        ):
            padded.append(claim._replace(length=claim.length.shifted(least)))
    if len(padded) > 2 and not set(padded) <= set(claims):
        draft.resources.append(Claimed(machine._replace(role=Role.IMPLIED), padded))


def _stock(draft: Draft, source: Constraint, *args: Expr) -> None:
    """An upper limit is a lower one on the room that is left."""
    presences, starts, lengths, at_starts, at_ends, initial, low, high = args
    changes = [
        Change(draft.cell(draft.read(start)), delay, amount, presence)
        for presence, start, length, *amounts in zip(
            presences, starts, lengths, at_starts, at_ends, strict=True
        )
        for delay, amount in zip((ZERO, draft.read(length)), amounts, strict=True)
        if amount
    ]
    resource = Resource(
        Kind.STOCK, "stock", [source], role=Role.DRAWN, stock=Stock(initial - low, changes, low)
    )
    draft.resources.append(Claimed(resource._replace(capacity=high), []))
    if initial + sum(change.amount for change in changes if change.amount > 0) > high:
        room = Stock(high - initial, [change._replace(amount=-change.amount) for change in changes])
        draft.resources.append(Claimed(resource._replace(role=Role.IMPLIED, stock=room), []))
