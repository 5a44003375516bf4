"""What the graph makes of each wording, and of a near miss."""

import itertools
import random

import pytest
from support.generating import seeds
from support.graphs import graph_for
from support.solving import posted
from support.tasks import call, declared

from fzn_solver.structure.components import strong_components
from fzn_solver.structure.graph.nodes import ListKind, Op, PushKind, Unsuitable

TIME = "0..200"


class Reading:
    """The graph of a model in which every variable is shown, so that presolve takes none away."""

    def __init__(self, domains, *constraints):
        text = declared(**domains).replace(";", " :: output_var;") + "".join(constraints)
        problem = posted(text + "solve satisfy;", auditor=None, is_free=True)
        self.graph, aliases = graph_for(problem), problem.context.aliases
        self.names = {
            own.node: min(member.name for member in aliases.members(own.variable))
            for own in self.graph.counterparts
        }

    def having(self, op):
        return {name for node, name in self.names.items() if node.op is op}

    def count(self, op):
        return sum(node.op is op for node in self.graph.nodes)

    def arcs(self):
        """The kind, the target, and whether a guard switches it."""
        return sorted(
            (push.kind.name, "indexed" if push.pointer else self.names[push.target], bool(push.guard[1]))
            for push in self.graph.pushes
        )


def test_what_is_defined_is_no_decision():
    domains = {"x": "1..5", "y": "1..5", "product": "0..99", "total": "0..199"}
    product = call("int_times", "x", "y", "product")
    reading = Reading(domains, product, call("int_lin_eq", [2, 3, -1], ["x", "product", "total"], 0))
    assert set(reading.names.values()) == reading.having(Op.DECISION) == {"x", "y"}
    assert reading.count(Op.CHECK) == 0
    reading = Reading(domains, product, call("int_lin_eq", [2, 3, -2], ["x", "product", "total"], 0))
    assert reading.having(Op.DECISION) == {"x", "y", "total"}
    assert reading.count(Op.CHECK) == 1


def test_the_domain_of_a_defined_variable_is_checked_only_if_it_binds():
    for high, checks in ((25, 0), (24, 1)):
        reading = Reading({"x": "1..5", "y": "1..5", "z": f"0..{high}"}, call("int_times", "x", "y", "z"))
        assert reading.count(Op.CHECK) == checks


@pytest.mark.parametrize(("relation", "total", "values"), [("eq", 1, 4), ("le", 1, 5), ("eq", 2, None)])
def test_booleans_of_which_one_holds_are_one_decision(relation, total, values):
    reading = Reading(dict.fromkeys("abcd", "0..1"), call(f"int_lin_{relation}", [1] * 4, [*"abcd"], total))
    assert [node.domain().size() for node in reading.graph.recoveries] == [values] * bool(values)
    assert (len(reading.having(Op.DECISION)), reading.count(Op.CHECK)) == ((0, 0) if values else (4, 1))


def test_a_table_is_a_row_unless_it_shares_a_cell():
    domains, rows = dict.fromkeys("abc", "1..3"), [1, 2, 2, 3, 3, 1, 3, 3]
    reading = Reading(domains, call("pyfzn_table", ["a", "b"], rows))
    assert reading.having(Op.LOOKUP) == {"a", "b"} and reading.count(Op.CHECK) == 0
    assert [node.domain().size() for node in reading.graph.recoveries] == [4]
    reading = Reading(domains, call("pyfzn_table", ["a", "b"], rows), call("pyfzn_table", ["b", "c"], rows))
    assert reading.having(Op.DECISION) == {"a", "b", "c"} and reading.count(Op.CHECK) == 2


@pytest.mark.parametrize(("high", "is_kept"), [(4, True), (6, True), (40, False)])
def test_all_different_on_few_values_is_a_permutation(high, is_kept):
    reading = Reading(dict.fromkeys("abcd", f"1..{high}"), call("fzn_all_different_int", [*"abcd"]))
    assert (len(reading.graph.arrangements), reading.count(Op.DUPLICATES)) == (is_kept, not is_kept)


NEXTS, BEFORES, TIMES = ([f"{prefix}{k}" for k in range(1, 5)] for prefix in ("next", "before", "time"))
STOPS = dict.fromkeys(NEXTS, "1..4")


@pytest.mark.parametrize("name", ["pyfzn_circuit", "pyfzn_subcircuit"])
@pytest.mark.parametrize("domain", ["1..4", "0..9", "int"])
def test_a_circuit_is_a_ring(name, domain):
    reading = Reading(dict.fromkeys(NEXTS, domain), call(name, NEXTS, 1))
    assert [ring.is_partial for ring in reading.graph.rings] == ["sub" in name]
    assert reading.count(Op.STRAYS) == 0


def test_a_circuit_with_a_defined_successor_is_checked():
    defining = call("int_max", "x", "y", "next1")
    reading = Reading(STOPS | dict.fromkeys("xy", "1..4"), defining, call("pyfzn_circuit", NEXTS, 1))
    assert (len(reading.graph.rings), reading.count(Op.STRAYS)) == (0, 1)


def test_predecessors_follow_the_successors():
    domains, circuit = STOPS | dict.fromkeys(BEFORES, "1..4"), call("pyfzn_circuit", NEXTS, 1)
    links = [call("array_var_int_element", after, BEFORES, stop) for stop, after in enumerate(NEXTS, 1)]
    for wording in (links, [call("pyfzn_inverse", NEXTS, 1, BEFORES, 1)]):
        reading = Reading(domains, circuit, *wording)
        assert (reading.having(Op.DECISION), reading.having(Op.DERIVED)) == (set(NEXTS), set(BEFORES))
    reading = Reading(domains, circuit, call("fzn_all_different_int", BEFORES))
    assert reading.having(Op.DECISION) == {*NEXTS, *BEFORES}


def visits(tour, weight=-1):
    """Each stop but the first is left three units before its successor is reached."""
    domains = STOPS | dict.fromkeys([*TIMES, *(f"at_{after}" for after in NEXTS)], TIME)
    constraints = [tour]
    for after, time in zip(NEXTS[1:], TIMES[1:], strict=True):
        constraints.append(call("array_var_int_element", after, TIMES, f"at_{after}"))
        constraints.append(call("int_lin_le", [1, weight], [time, f"at_{after}"], -3))
    return Reading(domains, *constraints)


def test_times_are_pushed_through_an_index():
    reading = visits(call("pyfzn_circuit", NEXTS, 1))
    assert reading.arcs() == [("LEAST", "indexed", False)] * 3
    assert reading.having(Op.DERIVED) == set(TIMES)
    assert [reading.names[node] for node, _, _ in reading.graph.rings[0].times] == TIMES
    assert visits(call("pyfzn_circuit", NEXTS, 1), weight=-2).arcs() == []


def test_distinct_values_that_order_times_are_successors():
    assert [ring.may_split for ring in visits(call("fzn_all_different_int", NEXTS)).graph.rings] == [True]
    assert not Reading(STOPS, call("fzn_all_different_int", NEXTS)).graph.rings


def test_a_precedence_is_an_arc_and_a_greatest_wait_a_loose_one():
    domains, precedence = dict.fromkeys("ab", TIME), call("int_lin_le", [1, -1], ["a", "b"], -3)
    assert Reading(domains, precedence).arcs() == [("LEAST", "b", False)]
    waiting = call("int_lin_le", [1, -1], ["b", "a"], 8)
    assert Reading(domains, precedence, waiting).arcs() == [("LEAST", "b", False), ("LOOSE", "a", False)]
    assert Reading(domains, call("int_lin_le", [1, 1], ["a", "b"], 50)).arcs() == []


def if_then_else(relation):
    domains = {"k": "1..3", "x": TIME, "y": TIME, "z": TIME, "if_": "bool", "else_": "bool"}
    cases = call(f"int_{relation}_imp", "z", "x", "if_"), call(f"int_{relation}_imp", "z", "y", "else_")
    return Reading(domains, call("int_eq_reif", "k", 2, "if_"), call("bool_not", "if_", "else_"), *cases)


def test_both_cases_of_a_condition_set_its_result():
    reading = if_then_else("eq")
    assert reading.arcs() == [("EXACT", "z", True)] * 2
    assert reading.count(Op.CHECK) == 0 and not reading.graph.labels
    assert if_then_else("ne").arcs() == []


@pytest.mark.parametrize(("big", "is_guard"), [(300, True), (4, False)])
def test_a_big_m_is_a_guard(big, is_guard):
    row = call("int_lin_le", [1, -1, big], ["a", "b", "on"], big - 3)
    reading = Reading({"a": TIME, "b": TIME, "on": "0..1"}, row)
    assert reading.arcs() == [("LEAST", "b", is_guard)]


def either(first, second):
    """One of two rows, each with its weights, its variables and its limit. Neither flag is shown."""
    rows = call("int_lin_le_reif", *first, "p"), call("int_lin_le_reif", *second, "q")
    return Reading(dict.fromkeys("abc", TIME) | dict.fromkeys("pq", "bool"), *rows, call("bool_or", "p", "q"))


def test_two_times_that_must_be_apart_follow_the_list():
    reading = either(([1, -1], ["a", "b"], -3), ([1, -1], ["b", "a"], -4))
    is_machine = [resource.kind for resource in reading.graph.resources] == [ListKind.MACHINE]
    assert is_machine or reading.arcs() == [("IF_EARLIER", "a", False), ("IF_EARLIER", "b", False)]
    assert (reading.having(Op.DERIVED), reading.count(Op.CHECK)) == ({"a", "b"}, 0)
    reading = either(([1, -1], ["a", "b"], -3), ([1, -1], ["c", "a"], -4))
    assert (reading.having(Op.DERIVED), reading.count(Op.CHECK)) == (set(), 1)


def test_a_forbidden_period_is_a_window():
    reading = either(([1], ["a"], 10), ([-1], ["a"], -30))
    assert [push.kind for push in reading.graph.pushes] == [PushKind.WINDOW]
    assert PushKind.WINDOW not in [
        push.kind for push in either(([1], ["b"], 10), ([-1], ["a"], -30)).graph.pushes
    ]


def test_a_list_keeps_a_resource_unless_a_start_is_defined():
    domains, load = dict.fromkeys("abcx", TIME), call("fzn_cumulative", [*"abc", 5], [3] * 4, [1, 2, 2, 1], 3)
    reading = Reading(domains, load)
    (resource,) = reading.graph.resources
    assert (resource.kind, len(resource.bookings), resource.downtimes) == (ListKind.CAPACITY, 3, [(5, 8, 1)])
    assert reading.count(Op.OVERLOAD) == 0
    assert Reading(domains, load, call("int_div", "x", 2, "a")).count(Op.OVERLOAD) == 1


def test_rectangles_move_along_the_longer_side():
    domains = dict.fromkeys("ab", "0..3") | dict.fromkeys("xy", TIME)
    for origins in ([[*"ab"], [*"xy"]], [[*"xy"], [*"ab"]]):
        reading = Reading(domains, call("fzn_diffn", *origins, [2, 2], [2, 2]))
        assert [resource.kind for resource in reading.graph.resources] == [ListKind.PLANE]
        assert reading.having(Op.DERIVED) == {"x", "y"}


def test_numbers_beyond_a_word_are_unsuitable():
    with pytest.raises(Unsuitable):
        Reading({"x": f"{2**55}..{2**56}", "y": "0..9"}, call("int_ne", "x", 2**55 + 5))


def test_strong_components_come_after_what_they_reach():
    for seed in seeds(100):
        rng = random.Random(seed)
        count = rng.randint(1, 9)
        edges = [rng.choices(range(count), k=rng.randint(0, 2)) for _ in range(count)]
        reach = [{vertex, *others} for vertex, others in enumerate(edges)]
        for via, vertex in itertools.product(range(count), repeat=2):
            reach[vertex] |= reach[via] if via in reach[vertex] else set()
        components = strong_components(edges)
        assert sorted(itertools.chain(*components)) == list(range(count))
        rank = {vertex: k for k, component in enumerate(components) for vertex in component}
        for a, b in itertools.product(range(count), repeat=2):
            assert (rank[a] == rank[b]) == (b in reach[a] and a in reach[b])
            assert rank[a] >= rank[b] or b not in reach[a]


def test_a_cost_of_earliness_gives_an_ideal_start():
    def ideals(cost, goal="minimize"):
        text = declared(s=TIME, t=TIME, off="-200..200", cost="0..200").replace(";", " :: output_var;")
        text += call("fzn_disjunctive_strict", ["s", "t"], [5, 5]) + cost
        graph = graph_for(posted(f"{text}solve {goal} cost;", auditor=None, is_free=True))
        return list(graph.ideals.values())

    lead, lag = (call("int_lin_eq", [sign, 1], ["s", "off"], 30 * sign) for sign in (1, -1))
    assert ideals(lead + call("int_max", "off", 0, "cost")) == [30]
    assert ideals(lag + call("int_abs", "off", "cost")) == [30]
    assert ideals(call("int_lin_le", [-2, -1], ["s", "cost"], -60)) == [30]
    assert ideals(lag + call("int_max", "off", 0, "cost")) == []
    assert ideals(lag + call("int_abs", "off", "cost"), "maximize") == []


@pytest.mark.parametrize(("relation", "kind"), [("eq", ListKind.CAPACITY), ("le", ListKind.MACHINE)])
def test_a_job_that_cannot_wait_takes_gaps_on_its_machines(relation, kind):
    machines = [call("fzn_disjunctive_strict", [*starts], [3, 4]) for starts in ("ad", "bc")]
    jobs = [call(f"int_lin_{relation}", [1, -1], [*starts], -4) for starts in ("ab", "cd")]
    reading = Reading(dict.fromkeys("abcd", TIME), *machines, *jobs)
    assert [resource.kind for resource in reading.graph.resources] == [kind, kind]


@pytest.mark.parametrize(("pairs", "places"), [(["ab", "ac", "bc"], "abc"), (["ab"], "")])
def test_the_decision_in_most_guards_of_a_task_is_its_place(pairs, places):
    domains, constraints = {**dict.fromkeys("abc", TIME), **{f"at_{x}": "1..9" for x in "abc"}}, []
    for x, y in pairs:
        flags = [f"{x}_before_{y}", f"{y}_before_{x}", f"{x}_far_from_{y}"]
        domains |= dict.fromkeys(flags, "bool")
        constraints += [
            call("int_lin_le_reif", [1, -1], [x, y], -5, flags[0]),
            call("int_lin_le_reif", [1, -1], [y, x], -5, flags[1]),
            call("int_lin_le_reif", [1, -1], [f"at_{x}", f"at_{y}"], -2, flags[2]),
            call("bool_clause", flags, []),
        ]
    reading = Reading(domains, *constraints)
    found = {reading.names[task]: reading.names[place] for task, place in reading.graph.places.items()}
    assert found == {x: f"at_{x}" for x in places}


@pytest.mark.parametrize(
    ("lines", "rings", "arrangements"),
    [
        pytest.param("abc def ghi adg beh cfi", 0, 1, id="a permutation"),
        pytest.param("abc adg def beh ghi cfi", 0, 1, id="rows and columns in turn"),
        pytest.param("abc def ghi jkl dgj ahk bel cfi", 1, 0, id="successors"),
        pytest.param("abc def ghi adg beh", 0, 0, id="a column is free"),
        pytest.param("abc def ghi adg beh cfi aei", 0, 0, id="a diagonal too"),
        pytest.param("abc def ghi abg deh cfi", 0, 0, id="two cells in one place"),
        pytest.param("abc def ghi adg beh cfj", 0, 0, id="a column with a cell of its own"),
    ],
)
def test_a_matrix_with_one_in_each_row_and_column(lines, rings, arrangements):
    sums = [call("int_lin_eq", [1] * len(line), [*line], 1) for line in lines.split()]
    reading = Reading(dict.fromkeys("abcdefghijkl", "0..1"), *sums)
    assert (len(reading.graph.rings), len(reading.graph.arrangements)) == (rings, arrangements)
    assert (reading.count(Op.CHECK) == 0) == bool(rings or arrangements)


@pytest.mark.parametrize(("sign", "arcs"), [(-1, 2), (1, 0)])
def test_a_least_distance_is_a_disjunction(sign, arcs):
    domains = {"s": TIME, "t": TIME, "gap": "-200..200", "distance": TIME}
    definitions = call("int_lin_eq", [1, -1, -1], ["s", "t", "gap"], 0) + call("int_abs", "gap", "distance")
    reading = Reading(domains, definitions, call("int_lin_le", [sign], ["distance"], 4 * sign))
    assert [kind for kind, _, _ in reading.arcs()].count("IF_EARLIER") == arcs
