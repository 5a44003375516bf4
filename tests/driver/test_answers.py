"""Small models that are easy to get wrong, or to be slow on, with and without free search."""

import pytest
from support.running import statistics
from support.solving import solutions

pytestmark = pytest.mark.parametrize("flags", [[], ["-f"]], ids=["annotated", "free"])
APART = "start[i] + len[i] <= start[j] \\/ start[j] + len[j] <= start[i]"
MINIZINC = {
    "cycle of lengths": (
        """array [1..3] of var int: start; array [1..3] of var int: stop; array [1..3] of var 2..5: len;
        constraint forall (i in 1..3) (start[i] >= 0 /\\ stop[i] = start[i] + len[i]);
        constraint stop[1] <= start[2] /\\ stop[2] <= start[3] /\\ stop[3] <= start[1];
        solve minimize stop[3];""",
        None,
    ),
    "no horizon": (
        f"""array [1..3] of var int: start; array [1..3] of var 2..5: len;
        constraint forall (i in 1..3) (start[i] >= 0) /\\ forall (i, j in 1..3 where i < j) ({APART});
        solve minimize max (i in 1..3) (start[i] + len[i]);""",
        6,
    ),
    "a year in seconds": (
        f"""array [1..6, 1..2] of int: on = [| 30, 40 | 45, 20 | 20, 25 | 60, 70 | 25, 15 | 35, 50 |];
        array [1..6] of var 0..31536000: start; array [1..6] of var 1..2: oven;
        array [1..6] of var int: len = [on[i, oven[i]] | i in 1..6];
        constraint forall (i, j in 1..6 where i < j) (oven[i] = oven[j] -> {APART});
        solve minimize max (i in 1..6) (start[i] + len[i]);""",
        100,
    ),
    "start to start": (
        """include "cumulative.mzn"; array [1..5] of int: d = [5, 4, 6, 7, 5];
        array [1..5] of var 0..3 union 500000..500010: s; var 0..600000: b; var 0..600000: m;
        constraint cumulative(s, d, [1, 1, 1, 1, 1], 4) /\\ cumulative([b, s[1], s[2]], [1, 5, 4], [1, 1, 1], 2);
        constraint forall (i in 1..5) (s[i] <= b /\\ s[i] + d[i] <= m) /\\ b + 1 <= m;
        solve minimize m;""",
        500004,
    ),
    "a search that creeps": (
        """include "disjunctive.mzn"; int: zero = 1767225600; array [1..8] of var zero..zero + 604800: s;
        array [1..8] of int: d = [1800, 3600, 2700, 5400, 900, 7200, 1200, 3000];
        array [1..8] of int: due = [4000, 9000, 6000, 20000, 3000, 15000, 12000, 8000];
        constraint disjunctive(s, d);
        solve :: int_search(s, first_fail, indomain_max)
        minimize sum (i in 1..8) (max(0, s[i] + d[i] - zero - due[i]));""",
        15400,
    ),
    "written for Chuffed and Gecode": (
        """include "globals.mzn"; include "chuffed.mzn"; include "gecode.mzn";
        array [1..3] of var 0..20: s; array [1..3] of var 1..2: m; constraint disjunctive(s, [3, 4, 5]);
        array [1..3] of ann: steps = [int_search([s[i], m[i]], afc_size_max, indomain_min) | i in 1..3];
        solve :: priority_search(s, steps, smallest_largest, complete) minimize max(s);""",
        7,
    ),
    "hourly rates": (
        """array [1..3] of float: rate = [12.5, 14.25, 11.0]; array [1..3, 1..5] of var 0..1: on;
        constraint forall (d in 1..5) (sum(on[.., d]) >= 2) /\\ forall (w in 1..3) (sum(on[w, ..]) <= 4);
        solve minimize sum (w in 1..3, d in 1..5) (7.5 * rate[w] * on[w, d]);""",
        918.75,
    ),
    "a quarter of a sum": (
        "array [1..4] of var 0..10: x; constraint sum(x) = 20 /\\ x[1] >= sum(x) / 4; solve minimize x[1];",
        5,
    ),
    "a mean that is only printed": (
        """array [1..3] of var 0..10: nights; var float: mean;
        constraint sum(nights) = 10 /\\ mean = sum(nights) / 3; solve minimize max(nights);""",
        4,
    ),
    "floats by if, by a list and with a hole": (
        """var 0..9: x; var {1.5, 7.25}: fee; var 0.0..5.0: half; constraint half = x / 2 /\\ half != 2.0;
        var float: cost = if x > 5 then 9.0 elseif x > 3 then half else 8.0 endif;
        solve minimize cost + fee + if x > 4 then 0.25 else 0.5 endif;""",
        4.25,
    ),
    "goals in order": (
        """include "experimental.mzn"; include "disjunctive.mzn";
        array [1..3] of var 0..30: s; array [1..3] of int: d = [4, 3, 2]; constraint disjunctive(s, d);
        var int: late = sum (j in 1..3) (s[j] + d[j] > 3 + j); var int: finish = max (j in 1..3) (s[j] + d[j]);
        solve :: goal_hierarchy([int_min_goal(late), int_min_goal(finish)]) satisfy;
        output ["finish=\\(finish)"];""",
        1,
    ),
}
FLATZINC = {
    "a start is also a demand": (
        """var 0..1: x; var 0..1: y; var 0..9: m :: output_var; constraint int_ne(x, y);
        constraint fzn_cumulative([x, x], [1, 3], [x, y], 1); constraint int_lin_le([1, 3, -1], [x, y, m], 0);
        solve minimize m;""",
        1,
    ),
    "a warm start with a lag": (
        """var 0..2000000: a; var 0..2000000: b; var 0..2000000: c; var 0..2000000: m :: output_var;
        constraint fzn_cumulative([a, b, c], [5, 1, 3], [1, 1, 1], 2); constraint int_le(a, b);
        constraint int_lin_le([1, -1], [a, m], -5); constraint int_lin_le([1, -1], [b, m], -1);
        constraint int_lin_le([1, -1], [c, m], -3);
        solve :: warm_start([a, b, c], [1000000, 1000000, 0]) minimize m;""",
        5,
    ),
    "a shared option": (
        """var 0..3: s; var 3..4: d; var 3..4: e; var bool: p; var 0..0: m :: output_var;
        var 0..3: t; var bool: t1; var bool: t2; var 0..3: u; var bool: u1; var bool: u2;
        var 0..3: v; var bool: v1; var bool: v2;
        constraint pyfzn_alternative(true, s, d, [true], [s], [e]);
        constraint pyfzn_alternative(p, s, d, [true], [s], [e]);
        constraint pyfzn_alternative(true, t, 3, [t1, t2], [t, t], [3, 3]);
        constraint pyfzn_alternative(true, u, 3, [u1, u2], [u, u], [3, 3]);
        constraint pyfzn_alternative(true, v, 3, [v1, v2], [v, v], [3, 3]);
        constraint pyfzn_disjunctive_opt([true, t1, u1, v1], [s, t, u, v], [e, 3, 3, 3]);
        constraint pyfzn_disjunctive_opt([t2, u2, v2], [t, u, v], [3, 3, 3]);
        solve minimize m;""",
        0,
    ),
    "a long history": (
        """var 0..100000: a; var 0..100000: b; var 0..3: d; var 0..3: e; var bool: late;
        var 0..1: m :: output_var; constraint bool2int(late, m);
        constraint fzn_disjunctive_strict([a, b], [d, e]); constraint int_lin_le([-1, -1], [d, e], -1);
        constraint int_lin_le([1, 1, -1], [a, d, b], 0); constraint int_lin_le_imp([1, 1, -1], [b, e, a], 0, late);
        solve maximize m;""",
        0,
    ),
}


@pytest.mark.external
@pytest.mark.parametrize("name", MINIZINC)
def test_through_minizinc(minizinc, name, flags):
    model, optimum = MINIZINC[name]
    output = minizinc(model, "-s", *flags)
    assert ("=====UNSATISFIABLE=====" if optimum is None else "==========") in output
    assert statistics(output).get("objective") == optimum
    assert statistics(output)["propagations"] < 200_000  # nothing creeps
    assert "finish=" not in output or "finish=9\n" in output


@pytest.mark.parametrize("name", FLATZINC)
def test_flatzinc(name, flags):
    model, optimum = FLATZINC[name]
    assert solutions(model, free=bool(flags))[-1] == {"m": optimum}
