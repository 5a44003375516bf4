"""No arithmetic wraps, and no proof rests on the width of a machine word."""

import random

import pytest
from support.generating import RandomModel, seeds
from support.solving import assert_exact, search_of, solutions

from fzn_solver import solve
from fzn_solver.check.solution import SolutionChecker
from fzn_solver.errors import InputError
from fzn_solver.posting.table import all_predicates

TOP = 2**63 - 2
XYZ = "var int: x :: output_var; var int: y :: output_var; var int: z :: output_var;\n"


def first_solution(text):
    search = search_of(text)
    values = search.problem.values(next(search.solutions()))
    SolutionChecker(search.problem.model).check(values)
    return values


class HugeModel(RandomModel):
    """Narrow domains around awkward magnitudes."""

    def centre(self):
        magnitude = self.random.choice([0, 0, 2, 2**31, 2**32, 3037000500, 2**60, 2**62, TOP - 1])
        return magnitude * self.random.choice([1, -1])

    def scalar(self, parameter, repeat):
        if parameter.kind != "int":
            return super().scalar(parameter, repeat)
        centre = self.centre()
        return self.integer(centre - 1, centre + 1, repeat=repeat) if parameter.is_variable else centre + 1


@pytest.mark.parametrize(
    "name",
    [
        row.name
        for row in all_predicates()
        if row.name.startswith(("int_", "array_int", "fzn_cum", "fzn_disj", "pyfzn_span", "pyfzn_alt"))
    ],
)
def test_exact_or_refused_near_the_limits(name):
    row = next(row for row in all_predicates() if row.name == name)
    answered = 0
    for seed in seeds(60):
        model = HugeModel(seed, most_assignments=200)
        model.constrain(name, *model.arguments(row.signature))
        try:
            assert_exact(model.text(), seed=seed)
            answered += 1
        except InputError as error:
            assert "bit" in str(error) or "magnitude" in str(error)
    assert answered > 0


def test_the_largest_values_work():
    text = f"var {-TOP}..{TOP}: x :: output_var; var {-TOP}..{TOP}: y; constraint int_lt(x, y); solve maximize x;"
    assert solutions(text)[-1] == {"x": TOP - 1}


def test_a_product_near_64_bits():
    text = XYZ + "constraint int_eq(x, 3037000499); constraint int_times(x, y, z); constraint int_eq(x, y);"
    assert solutions(text + "solve satisfy;") == [{"x": 3037000499, "y": 3037000499, "z": 3037000499**2}]


def test_a_scaled_unbounded_variable():
    text = XYZ + "constraint int_lin_eq([1000000, -1], [x, y], 0); constraint int_le(5000000000001, y);"
    assert solutions(text + "solve minimize x;")[-1]["x"] == 5000001


@pytest.mark.parametrize(
    "constraints",
    [
        f"constraint int_le({2**40}, x); constraint int_le({2**40}, y); constraint int_times(x, y, z);",
        f"constraint int_lin_eq([4, -1], [x, y], 0); constraint int_le({2**62}, x);",
        f"constraint int_le({2**62}, x); constraint int_le({2**62}, y); constraint int_plus(x, y, z);",
        "constraint int_le(70, y); constraint int_pow(2, y, z);",
        f"constraint int_le({2**61}, x); constraint fzn_cumulative([x, y, z], [2, 2, 2], [1, 1, 1], 2);",
    ],
)
def test_solutions_beyond_64_bits_are_an_error_and_not_unsatisfiable(constraints):
    with pytest.raises(InputError, match=r"model.fzn:\d+:\d+: .*(64-bit|magnitude)"):
        solutions(XYZ + constraints + "solve satisfy;")


@pytest.mark.parametrize("goal", ["minimize", "maximize"])
def test_an_unbounded_objective_has_no_optimum(goal):
    with pytest.raises(InputError, match="'x' is unbounded"):
        solutions(f"var int: x :: output_var; solve {goal} x;")


def test_unbounded_variables_find_far_solutions():
    rng = random.Random(1)
    for _ in range(20):
        x, y = rng.randint(-(10**15), 10**15), rng.randint(-(10**15), 10**15)
        text = XYZ + f"constraint int_le(x, {x}); constraint int_lin_eq([1, 1], [x, y], {y});"
        values = first_solution(text + "constraint int_max(x, y, z); solve satisfy;")
        assert values[0] <= x


def test_unbounded_starts_can_be_scheduled():
    text = XYZ + "constraint fzn_cumulative([x, y, z], [2, 3, 4], [1, 1, 1], 2); var int: end :: output_var;"
    text += "".join(
        f"constraint int_le(0, {v}); constraint int_lin_le([1, -1], [{v}, end], -{d});"
        for v, d in zip("xyz", (2, 3, 4), strict=True)
    )
    assert solutions(text + "solve minimize end;")[-1]["end"] == 5


@pytest.mark.parametrize("extreme", [-(2**63), 1 - 2**63, 2**63 - 1])
@pytest.mark.parametrize(
    "call",
    ["pyfzn_mdd([u], [1, 1], [{{1}}, {{{}}}], [0, 0])", "pyfzn_table([u], [1, {}])"],
    ids=["mdd", "table"],
)
def test_a_listed_value_beyond_the_range_neither_hangs_nor_gives_a_proof(call, extreme):
    text = f"var int: u :: output_var; constraint {call.format(extreme)};"
    assert solve(f"{text} solve satisfy;").values == {"u": 1}
    with pytest.raises(InputError, match=r"64-bit range|magnitude|unbounded"):
        solve(f"{text} constraint int_ne(u, 1); solve satisfy;")
