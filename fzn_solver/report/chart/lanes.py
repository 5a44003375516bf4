"""Joins the machines that recovery has made of pairs of tasks, where they are only pieces of one machine.

Recovery covers the pairs with cliques. If a model leaves some pairs out, as it may within a job, there are many
cliques, and a lane for each would show the same tasks again and again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise

from fzn_solver.flatzinc.model import Expr, value_of
from fzn_solver.structure.cliques import components
from fzn_solver.structure.schedule import Kind, Resource, Separation, Use

MOST_LANES_OF_A_TASK = 2  # as in an open shop: its machine and its job
LEAST_SHARE_OF_PAIRS = 0.8  # two kinds of resource, with two of each, already keep 3/4 of the pairs apart
PARTLY_DISJUNCTIVE = "partly disjunctive"


def is_spelt_out(resource: Resource) -> bool:
    """Return whether the model states it by plain constraints, and not by a global."""
    return "fzn_" not in resource.sources[0].name


def with_machines_joined(
    resources: Sequence[Resource], separations: Sequence[Separation], values: list[Expr]
) -> list[Resource]:
    """Return the resources in their order, with one in place of all the pieces of a machine."""
    cliques = {k: r for k, r in enumerate(resources) if r.kind == Kind.MACHINE and is_spelt_out(r)}
    pairs = {frozenset((_node(pair.first), _node(pair.second))) for pair in separations if cliques}
    joined = dict(enumerate(resources))
    for group in (group for group in _groups(cliques, pairs) if len(group) > 1):
        pieces = [cliques[k] for k in group]
        uses = _each_once(pieces, values)
        overlaps = _have_overlap(uses, values)
        if not overlaps or _is_tangle(pieces, pairs):
            for k in group:
                del joined[k]
            choices = {piece.chosen_by[1] for piece in pieces if piece.chosen_by}
            chosen_by = next((piece.chosen_by for piece in pieces if piece.chosen_by), None)
            joined[min(group)] = pieces[0]._replace(
                name=PARTLY_DISJUNCTIVE if overlaps else pieces[0].name,
                sources=[source for piece in pieces for source in piece.sources],
                uses=uses,
                chosen_by=chosen_by if len(choices) == 1 else None,
                setups=None,
            )
    return [joined[k] for k in sorted(joined)]


def _node(use: Use) -> Hashable:
    """Return what is the same for a task in one mode, whatever length a clique has given it."""
    return use.task.start, use.interval().presence


def _groups(cliques: dict[int, Resource], pairs: set[frozenset[Hashable]]) -> list[list[int]]:
    """Group the cliques that share tasks, and then the groups between which most pairs are kept apart."""
    home: dict[Hashable, int] = {}
    links = [(k, home.setdefault(_node(use), k)) for k, clique in cliques.items() for use in clique.uses]
    leader = {k: group[0] for group in components(cliques, links) for k in group}
    sizes = Counter(leader[k] for k in home.values())
    between = Counter(frozenset(leader[home[x]] for x in pair) for pair in pairs if pair <= home.keys())
    for ends, count in between.items():
        first, second = min(ends), max(ends)
        if 2 * count >= sizes[first] * sizes[second]:
            links.append((first, second))
    return components(cliques, links)


def _each_once(pieces: list[Resource], values: list[Expr]) -> list[Use]:
    """Return a use for each task. Its length is its least gap to another."""
    shortest: dict[Hashable, Use] = {}
    for use in (use for piece in pieces for use in piece.uses):
        known = shortest.setdefault(_node(use), use)
        if value_of(use.interval().length, values) < value_of(known.interval().length, values):
            shortest[_node(use)] = use
    return list(shortest.values())


def _have_overlap(uses: list[Use], values: list[Expr]) -> bool:
    intervals = (use.interval() for use in uses)
    times = sorted(
        (value_of(x.start, values), value_of(x.length, values))
        for x in intervals
        if value_of(x.presence, values)
    )
    return any(start + length > later for (start, length), (later, _) in pairwise(times))


def _is_tangle(pieces: list[Resource], pairs: set[frozenset[Hashable]]) -> bool:
    """Return whether cliques whose tasks may overlap are too alike, or too many, to be machines of their own."""
    lanes = Counter(_node(use) for piece in pieces for use in piece.uses)
    if lanes.total() > MOST_LANES_OF_A_TASK * len(lanes):
        return True
    bare_pairs = [piece for piece in pieces if len(piece.uses) == 2]
    if 2 * len(bare_pairs) > len(pieces) and max(lanes.values()) > MOST_LANES_OF_A_TASK:
        return True
    apart = {pair for pair in pairs if pair <= lanes.keys()}.union(_pairs_within(pieces))
    return len(apart) >= LEAST_SHARE_OF_PAIRS * len(lanes) * (len(lanes) - 1) / 2


def _pairs_within(pieces: list[Resource]) -> Iterator[frozenset[Hashable]]:
    for piece in pieces:
        yield from map(frozenset, combinations(map(_node, piece.uses), 2))
