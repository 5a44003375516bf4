"""Products, quotients and powers, split into a magnitude for a propagator and a sign for clauses."""

from __future__ import annotations

from itertools import product

from fzn_solver.engine.literals import FALSE, INFINITY, TRUE, ZERO, Literal, View, minus, negation
from fzn_solver.flatzinc.model import Expr
from fzn_solver.posting import linear
from fzn_solver.posting.context import Context
from fzn_solver.posting.encoder import Encoder
from fzn_solver.posting.predicate import Phase, Predicate
from fzn_solver.posting.selection import maximum
from fzn_solver.propagators.power import Power
from fzn_solver.propagators.product import Product


def absolute(encoder: Encoder, x: View, result: View) -> None:
    encoder.enforce(encoder.at_least(result, 0))
    maximum(encoder, result, [x, minus(x)])
    for side in (x, minus(x)):
        encoder.difference(result, 0, side, encoder.at_least(side, 0))


def magnitude(encoder: Encoder, x: View) -> View:
    if encoder.lower(x) >= 0 or encoder.upper(x) <= 0:
        return x if encoder.lower(x) >= 0 else minus(x)
    result = encoder.new_int(0, max(-encoder.lower(x), encoder.upper(x)))
    absolute(encoder, x, result)
    return result


def times(encoder: Encoder, x: View, y: View, z: View) -> None:
    for a, b in ((x, y), (y, x)):
        if encoder.is_fixed(a):
            linear.equal(encoder, [(encoder.lower(a), b), (-1, z)], 0)
            return
    _follow_signs(encoder, x, y, z)
    sizes = [magnitude(encoder, view) for view in ((x, z) if x == y else (x, y, z))]
    if x == y:
        encoder.enforce(encoder.at_least(z, 0))
        encoder.engine.post(Power(sizes[0], encoder.constant(2), sizes[1]))
    else:
        encoder.engine.post(Product(*sizes))


def _follow_signs(encoder: Encoder, x: View, y: View, z: View) -> None:
    """z is zero or has the sign of x * y."""
    for flip_x, flip_y in product((False, True), repeat=2):
        a, b = minus(x) if flip_x else x, minus(y) if flip_y else y
        result = minus(z) if flip_x != flip_y else z
        encoder.clause([encoder.at_most(a, -1), encoder.at_most(b, -1), encoder.at_least(result, 0)])


def _divide(encoder: Encoder, dividend: View, divisor: View, quotient: View, remainder: View) -> None:
    """For views that are not negative."""
    encoder.enforce(encoder.at_least(divisor, 1))
    encoder.difference(remainder, 1, divisor)
    multiple = encoder.new_int(0, encoder.upper(dividend))
    times(encoder, quotient, divisor, multiple)
    linear.equal(encoder, [(1, multiple), (1, remainder), (-1, dividend)], 0)


def _post_div(context: Context, *args: Expr) -> None:
    x, y, z = context.views(args)
    _follow_signs(context, x, y, z)
    _divide(context, magnitude(context, x), magnitude(context, y), magnitude(context, z), context.new_int(0))


def _post_mod(context: Context, *args: Expr) -> None:
    x, y, z = context.views(args)
    _follow_signs(context, x, context.constant(1), z)
    _divide(context, magnitude(context, x), magnitude(context, y), context.new_int(0), magnitude(context, z))


def _post_pow(context: Context, *args: Expr) -> None:
    """With a negative exponent the result is 1 div x ** -y."""
    x, y, z = context.views(args)
    base, size = magnitude(context, x), magnitude(context, z)
    inverted = context.at_most(y, -1)
    exponent, power = y, size
    if inverted != FALSE:
        exponent, power = context.new_int(0, max(context.upper(y), 0)), context.new_int(0)
        maximum(context, exponent, [y, ZERO])
        context.equal(power, size, negation(inverted))
        context.implies(inverted, context.at_least(base, 1))
        context.implies(inverted, context.at_most(size, 1))
        context.clause([negation(inverted), context.at_most(base, 1), context.at_most(size, 0)])
        context.clause([negation(inverted), context.at_least(base, 2), context.at_least(size, 1)])
    context.engine.post(Power(base, exponent, power))
    below_zero = context.at_most(x, -1)
    is_negative = FALSE if below_zero == FALSE else context.conjunction([below_zero, _is_odd(context, y)])
    context.implies(is_negative, context.at_most(z, 0))
    context.implies(negation(is_negative), context.at_least(z, 0))


def _is_odd(encoder: Encoder, view: View) -> Literal:
    if encoder.is_fixed(view):
        return TRUE if encoder.lower(view) % 2 else FALSE
    odd = encoder.new_bool()
    linear.equal(encoder, [(2, encoder.new_int(-INFINITY, INFINITY)), (1, odd[0]), (-1, view)], 0)
    return odd


def _post_plus(context: Context, *args: Expr) -> None:
    linear.equal(context, list(zip((1, 1, -1), context.views(args), strict=True)), 0)


_THREE = "var int, var int, var int"
PREDICATES = [
    Predicate("int_abs", "var int, var int", lambda c, *args: absolute(c, *c.views(args))),
    Predicate("int_plus", _THREE, _post_plus),
    Predicate("int_times", _THREE, lambda c, *args: times(c, *c.views(args)), Phase.NONLINEAR),
    Predicate("int_div", _THREE, _post_div, Phase.NONLINEAR),
    Predicate("int_mod", _THREE, _post_mod, Phase.NONLINEAR),
    Predicate("int_pow", _THREE, _post_pow, Phase.NONLINEAR),
    Predicate("int_pow_fixed", "var int, int, var int", _post_pow, Phase.NONLINEAR),
]
