"""Constructive disjunction, as --propagate-only shows it, and during search."""

from support.generating import RandomModel, seeds
from support.solving import assert_exact, search_of
from support.tasks import call, declared

from fzn_solver.check.inference import check_inference


def shown(**domains):
    return "".join(f"var {domain}: {name} :: output_var;\n" for name, domain in domains.items())


def domains(pyfzn, text):
    result = pyfzn(text + "solve satisfy;", "--propagate-only", "--check-explanations")
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


def test_the_catalog_rectangles(pyfzn):
    text = shown(x1="3..5", y1="6..7", x2="2..4", y2="3..4")
    text += call("fzn_diffn", ["x1", "x2"], ["y1", "y2"], [3, 2], [2, 5])
    assert domains(pyfzn, text) == ["x1 = 4..5;", "y1 = 6..7;", "x2 = 2..3;", "y2 = 3..4;"]


def test_two_surviving_orders_remove_interior_values(pyfzn):
    text = shown(s="0..10") + call("fzn_disjunctive", ["s", 5], [3, 3])
    assert domains(pyfzn, text) == ["s = {0,1,2,8,9,10};"]


def test_three_surviving_cases_leave_their_union(pyfzn):
    text = shown(s="0..10") + call("pyfzn_disjunctive_or_same_end", [True, True], ["s", 4], [2, 4])
    assert domains(pyfzn, text) == ["s = {0,1,2,6,8,9,10};"]


def test_a_disjunction_that_the_user_wrote(pyfzn):
    text = shown(x="0..10", y="0..10") + declared(a="bool", b="bool")
    text += call("int_lin_le_reif", [1, -1], ["x", "y"], -5, "a") + call(
        "int_lin_le_reif", [1, -1], ["x", "y"], -8, "b"
    )
    assert domains(pyfzn, text + call("bool_clause", ["a", "b"], [])) == ["x = 0..10;", "y = 0..10;"]
    assert domains(pyfzn, text + call("pyfzn_constructive_or", ["a", "b"])) == ["x = 0..5;", "y = 5..10;"]


def test_geost_compares_the_shapes_of_an_object(pyfzn):
    text = shown(x="0..10", kind="1..2")
    text += call("pyfzn_geost", 1, [3, 4, 3], [0, 0, 0], [{1}, {2}, {3}], ["x", 5], ["kind", 3])
    assert domains(pyfzn, text) == ["x = {0,1,2,8,9,10};", "kind = 1..2;"]


def test_the_other_forms_of_a_domain(pyfzn):
    text = (
        shown(x="int", y="0..5000", z="1..3", b="bool", c="bool")
        + call("int_le", 3, "x")
        + call("int_ne", "y", 7)
    )
    text += call("int_ne", "z", 2) + call("int_le_reif", "z", 5, "c")
    text += "array [1..2] of var int: a :: output_array([0..0, 1..2]) = [z, 4];"
    assert domains(pyfzn, text) == [
        *("x = 3..infinity;", "y = 0..6 union 8..5000;", "z = {1,3};", "b = {false,true};", "c = {true};"),
        *("a[0,1] = {1,3};", "a[0,2] = 4..4;"),
    ]
    assert domains(pyfzn, text + call("int_le", "x", 2)) == ["=====UNSATISFIABLE====="]


def random_disjunctions(seed):
    model = RandomModel(seed, most_assignments=10**9)
    nodes = [model.declare("int", "0..4", 5) for _ in range(4)]
    for _ in range(3):
        cases = []
        first = model.random.choice(nodes)
        for other in model.random.sample([node for node in nodes if node != first], 2):
            cases.append(model.declare("bool", "bool", 2, output=False))
            model.constrain(
                "int_lin_le_reif", [1, -1], [first, other], model.random.randint(-1, 1), cases[-1]
            )
        model.constrain("pyfzn_constructive_or", cases)
    return model.text()


def test_all_solutions():
    for seed in seeds(40):
        assert_exact(random_disjunctions(seed), seed=seed)


def test_inferences_below_the_root_come_with_a_proof():
    proofs = []

    def auditor(claim, reason, conclusion, root_lower):
        check_inference(claim, reason, conclusion, root_lower)
        if claim[0] == "cases":
            proofs.append(reason)

    for seed in range(40):
        list(search_of(random_disjunctions(seed), seed=seed, auditor=auditor).solutions())
    assert any(proofs)
