"""The standard problems as people word them. Each takes its family's data, and has the same optimum."""

from __future__ import annotations

_JOB_SHOP = r"""include "globals.mzn";
int: jobs; int: machines; set of int: Op = 1..jobs * machines;
array [1..jobs, 1..machines] of int: machine; array [1..jobs, 1..machines] of int: duration;
array [Op] of int: on = array1d(machine); array [Op] of int: d = array1d(duration);
int: horizon = sum(d); array [Op] of var TIME: s;
constraint forall (o in Op) (s[o] >= 0) /\ forall (o in Op where o mod machines != 0) (s[o] + d[o] <= s[o + 1]);
solve minimize max (o in Op where o mod machines = 0) (s[o] + d[o]);
"""
_EACH_PAIR = "constraint forall (a, b in Op where a < b /\\ on[a] = on[b]) ({});"
_FIRST, _SECOND = "s[a] + d[a] <= s[b]", "s[b] + d[b] <= s[a]"
_APART = rf"({_FIRST} \/ {_SECOND})"
_PAIRS = {
    "either": _APART,
    "negated": r"not (s[a] < s[b] + d[b] /\ s[b] < s[a] + d[a])",
    "implied": f"s[a] + d[a] > s[b] -> {_SECOND}",
    "exclusive": f"({_FIRST}) xor ({_SECOND})",
    "counted": f"bool2int({_FIRST}) + bool2int({_SECOND}) >= 1",
    "if-flag": f"let {{ var bool: y }} in if y then {_FIRST} else {_SECOND} endif",
    "if-earlier": f"if s[a] < s[b] then {_FIRST} else {_SECOND} endif",
    "earlier-implies": rf"(s[a] <= s[b] -> {_FIRST}) /\ (s[b] <= s[a] -> {_SECOND})",
    "flag-implies": rf"let {{ var bool: y }} in (y -> {_FIRST}) /\ (not y -> {_SECOND})",
    "flag-equals": rf"let {{ var bool: y }} in (y <-> {_FIRST}) /\ (not y <-> {_SECOND})",
    "number-implies": rf"let {{ var 1..2: y }} in (y = 1 -> {_FIRST}) /\ (y = 2 -> {_SECOND})",
    "big-m": rf"let {{ var 0..1: y }} in {_FIRST} + horizon * (1 - y) /\ {_SECOND} + horizon * y",
    "two-flags": rf"""let {{ var 0..1: y; var 0..1: z }} in y + z = 1 /\
        {_FIRST} + 2 * horizon * (1 - y) /\ {_SECOND} + 2 * horizon * (1 - z)""",
    "some-flag": rf"""let {{ var bool: y; var bool: z }} in y + z >= 1 /\
        {_FIRST} + 2 * horizon * (1 - y) /\ {_SECOND} + 2 * horizon * (1 - z)""",
    "max-min": "max(s[a], s[b]) >= min(s[a] + d[a], s[b] + d[b])",
    "max-gap": "max(s[b] - s[a] - d[a], s[a] - s[b] - d[b]) >= 0",
}
_MACHINES = {
    "global": """constraint forall (m in 1..machines) (
        disjunctive([s[o] | o in Op where on[o] = m], [d[o] | o in Op where on[o] = m]));""",
    **{name: _EACH_PAIR.format(text) for name, text in _PAIRS.items()},
    "both-ways": f"constraint forall (a, b in Op where a != b /\\ on[a] = on[b]) {_APART};",
    "ends": "array [Op] of var int: e; constraint forall (o in Op) (e[o] = s[o] + d[o]);"
    + _EACH_PAIR.format(r"e[a] <= s[b] \/ e[b] <= s[a]"),
    "order-matrix": "array [Op, Op] of var 0..1: y;"
    + _EACH_PAIR.format(rf"{_FIRST} + 99999 * (1 - y[a, b]) /\ {_SECOND} + 99999 * y[a, b]")
    + "constraint forall (a, b in Op where a >= b \\/ on[a] != on[b]) (y[a, b] = 0);",
    "rectangles": "constraint diffn(s, on, d, [1 | o in Op]);",
    "demands": "constraint forall (m in 1..machines) (cumulative(s, d, [bool2int(on[o] = m) | o in Op], 1));",
    "each-time": r"""constraint forall (m in 1..machines, t in 0..horizon) (
        sum (o in Op where on[o] = m) (s[o] <= t /\ t < s[o] + d[o]) <= 1);""",
}

_FLEXIBLE = r"""include "globals.mzn";
int: operations; int: machines; int: modes; set of int: Op = 1..operations; set of int: M = 1..machines;
array [Op] of int: job; array [1..modes] of int: mode_operation;
array [1..modes] of int: mode_machine; array [1..modes] of int: mode_duration;
array [Op] of set of int: own = [{k | k in 1..modes where mode_operation[k] = o} | o in Op];
array [Op, M] of int: time = array2d(Op, M,
  [sum (k in own[o] where mode_machine[k] = m) (mode_duration[k]) | o in Op, m in M]);
array [Op] of set of int: able = [{mode_machine[k] | k in own[o]} | o in Op];
array [M] of set of int: users = [{o | o in Op where m in able[o]} | m in M];
int: horizon = sum (o in Op) (max(time[o, ..])); array [Op] of var TIME: s;
constraint forall (o in Op) (s[o] >= 0);
constraint forall (o in 1..operations - 1 where job[o] = job[o + 1]) (s[o] + d[o] <= s[o + 1]);
solve minimize max (o in Op) (s[o] + d[o]);
"""
_ON = "array [Op] of var M: on; constraint forall (o in Op) (on[o] in able[o]);"
_LOOKED_UP = _ON + "array [Op] of var int: d = [time[o, on[o]] | o in Op];"
_LENGTHS = "array [Op] of var 0..max(mode_duration): d;"
_FLAGS = """array [Op, M] of var bool: x; constraint forall (o in Op) (sum(x[o, ..]) = 1);
    constraint forall (o in Op, m in M diff able[o]) (not x[o, m]);
    array [Op] of var int: d = [sum (m in M) (time[o, m] * x[o, m]) | o in Op];"""
_RIVALS = "constraint forall (a, b in Op where a < b /\\ able[a] intersect able[b] != {{}}) ({});"
_SAME_MACHINE = _RIVALS.format(f"on[a] = on[b] -> {_APART}")
_EACH_MACHINE = "constraint forall (m in M, a, b in users[m] where a < b) ({});"
_ON_EACH = "constraint forall (m in M where card(users[m]) > 0) ({});"
_TIMES_APART = r"(s[a] + time[a, m] <= s[b] \/ s[b] + time[b, m] <= s[a])"
_CHOICES = {
    "global": _LENGTHS
    + """array [1..modes] of var opt TIME: option;
    constraint forall (o in Op) (
        alternative(s[o], d[o], [option[k] | k in own[o]], [mode_duration[k] | k in own[o]]));"""
    + _ON_EACH.format("""disjunctive([option[k] | k in 1..modes where mode_machine[k] = m],
        [mode_duration[k] | k in 1..modes where mode_machine[k] = m])"""),
    "same-machine": _LOOKED_UP + _SAME_MACHINE,
    "other-machine": _LOOKED_UP + _RIVALS.format(rf"on[a] != on[b] \/ {_APART}"),
    "if-same": _LOOKED_UP + _RIVALS.format(f"if on[a] = on[b] then {_APART} else true endif"),
    "overlap": _LOOKED_UP + _RIVALS.format(r"s[a] < s[b] + d[b] /\ s[b] < s[a] + d[a] -> on[a] != on[b]"),
    "implied-lengths": _ON
    + _LENGTHS
    + "constraint forall (o in Op, m in able[o]) (on[o] = m -> d[o] = time[o, m]);"
    + _SAME_MACHINE,
    "table": _ON
    + _LENGTHS
    + """constraint forall (o in Op) (table([on[o], d[o]],
        array2d(1..card(able[o]), 1..2, [if c = 1 then m else time[o, m] endif | m in able[o], c in 1..2])));"""
    + _SAME_MACHINE,
    "mode-index": """array [Op] of var 1..modes: mode; constraint forall (o in Op) (mode[o] in own[o]);
    array [Op] of var int: on = [mode_machine[mode[o]] | o in Op];
    array [Op] of var int: d = [mode_duration[mode[o]] | o in Op];"""
    + _SAME_MACHINE,
    "ends": _LOOKED_UP
    + "array [Op] of var int: e; constraint forall (o in Op) (e[o] = s[o] + d[o]);"
    + _RIVALS.format(r"on[a] = on[b] -> e[a] <= s[b] \/ e[b] <= s[a]"),
    "each-machine": _LOOKED_UP + _EACH_MACHINE.format(rf"on[a] = m /\ on[b] = m -> {_APART}"),
    "each-machine-times": _LOOKED_UP + _EACH_MACHINE.format(rf"on[a] = m /\ on[b] = m -> {_TIMES_APART}"),
    "rectangles": _LOOKED_UP + "constraint diffn(s, on, d, [1 | o in Op]);",
    "upright": _LOOKED_UP + "constraint diffn(on, s, [1 | o in Op], d);",
    "cumulatives": _LOOKED_UP
    + 'include "cumulatives.mzn"; constraint cumulatives(s, d, [1 | o in Op], on, [1 | m in M], true);',
    "demands": _LOOKED_UP + _ON_EACH.format("cumulative(s, d, [bool2int(on[o] = m) | o in Op], 1)"),
    "if-optional": _LOOKED_UP
    + _ON_EACH.format("disjunctive([if on[o] = m then s[o] else <> endif | o in Op], time[.., m])"),
    "if-optional-lengths": _LOOKED_UP
    + _ON_EACH.format("disjunctive([if on[o] = m then s[o] else <> endif | o in Op], d)"),
    "where-optional": _LOOKED_UP
    + _ON_EACH.format("disjunctive([s[o] | o in users[m] where on[o] = m], [time[o, m] | o in users[m]])"),
    "zero-length": _LOOKED_UP + _ON_EACH.format("disjunctive(s, [time[o, m] * (on[o] = m) | o in Op])"),
    "if-zero-length": _LOOKED_UP
    + _ON_EACH.format("disjunctive(s, [if on[o] = m then d[o] else 0 endif | o in Op])"),
    "flags": _FLAGS + _EACH_MACHINE.format(rf"x[a, m] /\ x[b, m] -> {_APART}"),
    "flags-demands": _FLAGS + _ON_EACH.format("cumulative(s, time[.., m], x[.., m], 1)"),
    "flags-optional": _FLAGS
    + _ON_EACH.format("disjunctive([if x[o, m] then s[o] else <> endif | o in Op], time[.., m])"),
    "flags-big-m": _FLAGS
    + _EACH_MACHINE.format(r"""let { var 0..1: y; var int: slack = 2 - x[a, m] - x[b, m] } in
        s[a] + time[a, m] <= s[b] + 2 * horizon * (1 - y + slack) /\
        s[b] + time[b, m] <= s[a] + 2 * horizon * (y + slack)"""),
    "beside-a-span": _LOOKED_UP
    + _ON_EACH.format("cumulative(s, d, [bool2int(on[o] = m) | o in Op], 1)")
    + """array [1..max(job)] of var 0..horizon: begin; array [1..max(job)] of var 0..horizon: length;
    constraint forall (j in array2set(job)) (
      span(begin[j], length[j], [s[o] | o in Op where job[o] = j], [d[o] | o in Op where job[o] = j]));""",
}

_PROJECT = r"""include "globals.mzn";
int: tasks; int: resources; int: arcs; set of int: T = 1..tasks; set of int: R = 1..resources;
array [R] of int: capacity; array [T] of int: duration; array [T, R] of int: demand;
array [1..arcs, 1..2] of int: precedence; array [T] of int: d = duration;
int: horizon = sum(d); array [T] of var TIME: s;
constraint forall (a in 1..arcs) (s[precedence[a, 1]] + d[precedence[a, 1]] <= s[precedence[a, 2]]);
solve minimize max (t in T) (s[t] + d[t]);
"""
_EACH_TIME = "constraint forall (r in R, now in 0..horizon) (sum (t in T) ({}) <= capacity[r]);"
_RUNS = r"(s[t] <= now /\ now < s[t] + d[t])"
_AT_START = r"(s[t] <= s[u] /\ s[u] < s[t] + d[t])"
_LOADS = {
    "global": "constraint forall (r in R) (cumulative(s, d, demand[.., r], capacity[r]));",
    "each-time": _EACH_TIME.format(f"demand[t, r] * {_RUNS}"),
    "each-time-if": _EACH_TIME.format(f"if {_RUNS} then demand[t, r] else 0 endif"),
    "each-time-in": _EACH_TIME.format("demand[t, r] * (s[t] in now - d[t] + 1..now)"),
    "each-time-where": f"""constraint forall (r in R, now in 0..horizon - 1) (
        sum (t in T where {_RUNS}) (demand[t, r]) <= capacity[r]);""",
    "load": f"""array [R, 0..horizon] of var 0..max(capacity): load;
    constraint forall (r in R, now in 0..horizon) (
        load[r, now] = sum (t in T) (demand[t, r] * {_RUNS}) /\\ load[r, now] <= capacity[r]);""",
    "running": f"""array [T, 0..horizon] of var bool: runs;
    constraint forall (t in T, now in 0..horizon) (runs[t, now] <-> {_RUNS});"""
    + _EACH_TIME.format("demand[t, r] * runs[t, now]"),
    "pulses": """array [T, 0..horizon] of var 0..1: begins; constraint forall (t in T) (
        sum(begins[t, ..]) = 1 /\\ s[t] = sum (now in 0..horizon) (now * begins[t, now]));"""
    + _EACH_TIME.format("demand[t, r] * sum (past in max(0, now - d[t] + 1)..now) (begins[t, past])"),
    "each-task": f"""constraint forall (r in R, u in T where d[u] > 0 /\\ demand[u, r] > 0) (
        demand[u, r] + sum (t in T where t != u) (demand[t, r] * {_AT_START}) <= capacity[r]);""",
    "each-start": f"""constraint forall (r in R, u in T) (
        sum (t in T) (demand[t, r] * {_AT_START}) <= capacity[r]);""",
}


def _family(base: str, wordings: dict[str, str], *unbounded: str) -> dict[str, str]:
    models = {name: (base + text).replace("TIME", "0..horizon") for name, text in wordings.items()}
    return models | {
        f"{name}-no-horizon": (base + wordings[name]).replace("TIME", "int") for name in unbounded
    }


WORDINGS = {
    "jobshop": _family(_JOB_SHOP, _MACHINES, "either"),
    "fjsp": _family(_FLEXIBLE, _CHOICES, "same-machine"),
    "rcpsp": _family(_PROJECT, _LOADS),
}
"""By family and name, the text of a model. Each family has one named "global"."""
