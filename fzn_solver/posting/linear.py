"""Posts linear constraints as the cheapest thing that states them: a bound, a clause, an edge or a sum."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from math import gcd, isqrt
from typing import TypeAlias

from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, Literal, View, minus, negation, positive
from fzn_solver.posting.encoder import Encoder, OutOfRange
from fzn_solver.propagators.at_most_one import AtMostOne
from fzn_solver.propagators.linear import LinearAtMost
from fzn_solver.propagators.not_equal import LinearNotEqual

Terms: TypeAlias = list[tuple[int, View]]
"""Pairs of a coefficient and a view."""

MOST_PAIRWISE_EXCLUSIONS = 5
FEWEST_TERMS_FOR_BLOCKS = 40
LARGEST_SUM = 2**125
LARGEST_SPELLED_OUT_DOMAIN = 200


def simplified(encoder: Encoder, terms: Iterable[tuple[int, View]], constant: int) -> tuple[Terms, int]:
    """Positive coefficients on distinct, unfixed variables, and the right-hand side that goes with them."""
    merged: dict[View, int] = {}
    for coefficient, view in terms:
        low = encoder.lower(view)
        if low == encoder.upper(view):
            constant -= coefficient * low
        else:
            own = positive(view)
            merged[own] = merged.get(own, 0) + (coefficient if own == view else -coefficient)
    return [(c, view) if c > 0 else (-c, minus(view)) for view, c in merged.items() if c], constant


def negated(terms: Terms) -> Terms:
    return [(coefficient, minus(view)) for coefficient, view in terms]


def at_most(encoder: Encoder, terms: Terms, limit: int, guard: Literal = TRUE) -> None:
    """guard -> sum <= limit."""
    if encoder.settled(guard) == FALSE:
        return
    terms, limit = simplified(encoder, terms, limit)
    if len(terms) <= 1:
        encoder.implies(guard, _bound(encoder, terms, limit))
        return
    terms, divisor = _reduced(terms)
    limit //= divisor
    if all([encoder.upper(view) < INFINITY for _, view in terms]):
        excess = sum([c * encoder.upper(view) for c, view in terms]) - limit
        if excess <= 0:
            return
        if excess <= min(terms)[0]:  # it is enough that one term stays below its top
            below = [encoder.at_most(view, encoder.upper(view) - 1) for _, view in terms]
            encoder.clause([negation(guard), *below])
            return
    if len(terms) > 2 and guard == TRUE and _allows_one_rise(encoder, terms, limit):
        at_most_one(encoder, [(view, encoder.upper(view)) for _, view in terms])
    elif len(terms) == 2 and terms[0][0] == terms[1][0] and abs(limit) < INFINITY:
        encoder.difference(terms[0][1], -limit, minus(terms[1][1]), guard)
    elif not (len(terms) == 3 and guard == TRUE and _as_big_m(encoder, sorted(terms), limit)):
        _check_range(encoder, terms, limit)
        encoder.engine.post(LinearAtMost(terms, limit, guard))


def _allows_one_rise(encoder: Encoder, terms: Terms, limit: int) -> bool:
    """Whether all views have two values, and the sum has room for any one of them to rise, but for no two."""
    for coefficient, view in terms:
        if encoder.upper(view) - encoder.lower(view) != 1 or not encoder.is_bounded(view):
            return False
        limit -= coefficient * encoder.lower(view)
    return max(terms)[0] <= limit < 2 * min(terms)[0]


def at_most_one(encoder: Encoder, literals: Sequence[Literal]) -> None:
    if len(literals) <= MOST_PAIRWISE_EXCLUSIONS:
        for a, b in combinations(literals, 2):
            encoder.implies(a, negation(b))
    else:
        encoder.engine.post(AtMostOne(list(literals)))


def _as_big_m(encoder: Encoder, terms: Terms, limit: int) -> bool:
    """`x - y + M * flag <= limit` is an edge for each value of the flag. False if the terms are not that."""
    (a, x), (b, y), (big, flag) = terms
    low = encoder.lower(flag)
    if (
        not a == b == 1 < big
        or encoder.upper(flag) != low + 1
        or abs(limit) + big * (abs(low) + 1) >= INFINITY
    ):
        return False
    at_most(encoder, [(1, x), (1, y)], limit - big * low)
    at_most(encoder, [(1, x), (1, y)], limit - big * (low + 1), (flag, low + 1))
    return True


def equal(encoder: Encoder, terms: Terms, total: int, guard: Literal = TRUE) -> None:
    terms, total = simplified(encoder, terms, total)
    if len(terms) <= 1 and guard != TRUE:
        encoder.implies(guard, _equality(encoder, terms, total))
    elif terms and total % _reduced(terms)[1]:
        encoder.enforce(negation(guard))
    else:
        terms = _in_blocks(encoder, terms) if guard == TRUE else terms
        at_most(encoder, terms, total, guard)
        at_most(encoder, negated(terms), -total, guard)


def _in_blocks(encoder: Encoder, terms: Terms) -> Terms:
    """A long sum as one of partial sums, which clauses can then speak of."""
    if len(terms) < FEWEST_TERMS_FOR_BLOCKS or not all([encoder.is_bounded(view) for _, view in terms]):
        return terms
    ranges = [c * (encoder.upper(view) - encoder.lower(view)) for c, view in terms]
    blocks = [terms[ranges.index(max(ranges))]]
    rest = [term for term in terms if term not in blocks]
    if sum([c * max(-encoder.lower(view), encoder.upper(view)) for c, view in rest]) >= INFINITY // 4:
        return terms
    size = isqrt(len(rest)) + 1
    for first in range(0, len(rest), size):
        block, unit = _reduced(rest[first : first + size])
        part = encoder.new_int(
            sum([c * encoder.lower(v) for c, v in block]), sum([c * encoder.upper(v) for c, v in block])
        )
        equal(encoder, [*block, (-1, part)], 0)
        blocks.append((unit, part))
    return blocks


def not_equal(encoder: Encoder, terms: Terms, forbidden: int, guard: Literal = TRUE) -> None:
    if encoder.settled(guard) == FALSE:
        return
    terms, forbidden = simplified(encoder, terms, forbidden)
    if len(terms) <= 1:
        encoder.implies(guard, negation(_equality(encoder, terms, forbidden)))
        return
    if len(terms) == 2:
        for _, view in terms:
            spell_out(encoder, view)
    _check_range(encoder, terms, forbidden)
    encoder.engine.post(LinearNotEqual(encoder.engine.values, terms, forbidden, guard))


def spell_out(encoder: Encoder, view: View) -> None:
    """Give each value of a small domain its literal, so that it can be removed on its own."""
    if positive(view) not in encoder.spelled_out:
        encoder.spelled_out.add(positive(view))
        if encoder.engine.domain_size(view) <= LARGEST_SPELLED_OUT_DOMAIN:
            encoder.value_literals(view)


def at_most_literal(encoder: Encoder, terms: Terms, limit: int, given: Literal | None = None) -> Literal:
    """A literal that holds exactly when sum <= limit: an existing one, or else `given` or a new one."""
    terms, limit = simplified(encoder, terms, limit)
    if len(terms) <= 1:
        return _bound(encoder, terms, limit)
    literal = given or encoder.new_bool()
    at_most(encoder, terms, limit, literal)
    at_most(encoder, negated(terms), -limit - 1, negation(literal))
    return literal


def equal_literal(encoder: Encoder, terms: Terms, total: int, given: Literal | None = None) -> Literal:
    terms, total = simplified(encoder, terms, total)
    if len(terms) <= 1:
        return _equality(encoder, terms, total)
    literal = given or encoder.new_bool()
    equal(encoder, terms, total, literal)
    not_equal(encoder, terms, total, negation(literal))
    return literal


def _bound(encoder: Encoder, terms: Terms, limit: int) -> Literal:
    if not terms:
        return TRUE if limit >= 0 else FALSE
    return encoder.at_most(terms[0][1], limit // terms[0][0])


def _equality(encoder: Encoder, terms: Terms, total: int) -> Literal:
    if not terms:
        return TRUE if total == 0 else FALSE
    value, remainder = divmod(total, terms[0][0])
    return FALSE if remainder else encoder.equals(terms[0][1], value)


def _reduced(terms: Terms) -> tuple[Terms, int]:
    divisor = gcd(*[coefficient for coefficient, _ in terms])
    return terms if divisor == 1 else [(c // divisor, view) for c, view in terms], divisor


def _check_range(encoder: Encoder, terms: Terms, constant: int) -> None:
    largest = abs(constant) + sum([c * max(-encoder.lower(view), encoder.upper(view)) for c, view in terms])
    if largest >= LARGEST_SUM or max(terms)[0] > INFINITY:
        raise OutOfRange("can reach sums beyond 125 bits; give its variables smaller domains")
