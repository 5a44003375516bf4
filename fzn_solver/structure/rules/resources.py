"""The globals that put tasks on a resource."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import repeat

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet
from fzn_solver.polling import polled
from fzn_solver.structure.draft import Claim, Claimed, Draft, takes_nothing
from fzn_solver.structure.normal.linear import ALWAYS, NEVER, ONE, ZERO, Condition, Relation
from fzn_solver.structure.schedule import Kind, Resource, Role


def recover(draft: Draft) -> None:
    for source in draft.form.aliases.remaining:
        if reader := READERS.get(source.name):
            is_optional = source.name.startswith("pyfzn_")
            reader(draft, source, *([] if is_optional else [[True] * len(source.args[0])]), *source.args)


def claims_of(draft: Draft, presences: list[Expr], *columns: list[Expr]) -> list[Claim]:
    """Takes the starts, the lengths, and perhaps the demands."""
    whens = [ALWAYS if presence is True else draft.read_truth(presence) for presence in polled(presences)]
    starts, lengths, *demands = ([*map(draft.read, polled(column))] for column in columns)
    return [*map(Claim, polled(starts), lengths, demands[0] if demands else repeat(ONE), whens)]


def add_resource(draft: Draft, resource: Resource, claims: list[Claim], first: int = 0) -> None:
    """Takes a claim for each of the global's starts, from the one at position `first` on."""
    kept = {
        k: claim for k, claim in enumerate(claims, first) if not takes_nothing(claim, resource.ignores_empty)
    }
    draft.resources.append(Claimed(resource._replace(positions=list(kept)), list(kept.values())))


def _disjunctive(draft: Draft, source: Constraint, *columns: list[Expr]) -> None:
    draft.restated.add(source)
    draft.require_non_negative(columns[2], source)
    resource = Resource(Kind.MACHINE, "disjunctive", [source], ignores_empty="strict" not in source.name)
    add_resource(draft, resource, claims_of(draft, *columns))


def _cumulative(draft: Draft, source: Constraint, *args: Expr) -> None:
    draft.restated.add(source)
    *columns, capacity = args
    if columns[0]:
        draft.require_non_negative([*columns[2], *columns[3], capacity], source)
        resource = Resource(Kind.CAPACITY, "cumulative", [source], capacity=draft.cell(draft.read(capacity)))
        add_resource(draft, resource, claims_of(draft, *columns))


def _cumulatives(draft: Draft, source: Constraint, *args: Expr) -> None:
    """With nothing optional or negative, it is a cumulative for each machine."""
    *columns, machines, capacities, is_upper, first = args
    claims, timing = claims_of(draft, *columns), draft.form.timing
    amounts = [*(claim.demand for claim in claims), *map(draft.read, capacities)]
    is_plain = (
        is_upper
        and all(claim.when is ALWAYS for claim in claims)
        and min(map(timing.least, amounts), default=0) >= 0
    )
    if is_plain:
        draft.restated.add(source)
        draft.require_non_negative(columns[2], source)
        for machine in machines:
            draft.add("set_in", [machine, IntSet([(first, first + len(capacities) - 1)])], source.offset)
    for number, capacity in enumerate(capacities, first):
        chooser = next((machine for machine in machines if not isinstance(machine, int)), number)
        resource = Resource(Kind.CAPACITY, "machine", [source], (), draft.cell(draft.read(capacity)))
        resource = resource._replace(
            role=Role.POSTED if is_plain else Role.DRAWN, is_upper=is_upper, chosen_by=(chooser, number)
        )
        add_resource(draft, resource, on_machine(draft, claims, machines, number))


def on_machine(draft: Draft, claims: list[Claim], machines: list[Expr], number: int) -> list[Claim]:
    """The claims, each only while its machine has this number."""
    sums, own, never = draft.form.sums, [], Claim(ZERO, ZERO, when=NEVER)
    for claim, machine in polled(zip(claims, machines, strict=True)):
        total = sums.of(machine).shifted(-number)
        if any(-weight * total.constant not in sums.domain(variable) for variable, weight in total.terms):
            own.append(never)
            continue
        here = sums.simplified(Condition(total, Relation.EQUAL))
        is_optional = claim.when is not ALWAYS and here is not NEVER
        own.append(claim._replace(condition=draft.flag(here)) if is_optional else claim._replace(when=here))
    return own


def _lane(name: str, draft: Draft, source: Constraint, *columns: list[Expr], first: int = 0) -> None:
    add_resource(
        draft, Resource(Kind.LANE, name, [source], role=Role.DRAWN), claims_of(draft, *columns[:3]), first
    )


def _two_lanes(draft: Draft, source: Constraint, *columns: list[Expr]) -> None:
    _lane("disjoint_tasks", draft, source, *columns[:3])
    _lane("disjoint_tasks", draft, source, *columns[3:], first=len(columns[0]))


_ON_TASKS = {
    "disjunctive": _disjunctive,
    "disjunctive_strict": _disjunctive,
    "cumulative": _cumulative,
    "cumulatives": _cumulatives,
}
READERS: dict[str, Callable[..., None]] = {
    **{f"fzn_{name}": reader for name, reader in _ON_TASKS.items()},
    **{f"pyfzn_{name}_opt": reader for name, reader in _ON_TASKS.items()},
    **{
        f"pyfzn_{name}": partial(_lane, name)
        for name in ("disjunctive_or_same_start", "disjunctive_or_same_end", "coloured_cumulative")
    },
    "pyfzn_disjoint_tasks": _two_lanes,
}
