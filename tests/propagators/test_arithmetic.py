"""The bounds that the arithmetic propagators must infer. posting/test_builtins.py has the random cases."""

import pytest
from support.solving import root_bounds

CASES = [
    ("0..10 0..10 0..10", "int_lin_le([2, 3, 1], [x, y, z], 7)", {"x": (0, 3), "y": (0, 2), "z": (0, 7)}),
    ("-5..5 1..2 0..1", "int_lin_eq([2, -3, 1], [x, y, z], 0)", {"x": (1, 3)}),
    ("int 2..4 3..5", "int_lin_eq([1, -1, -1], [x, y, z], 0)", {"x": (5, 9)}),
    ("3..9 4..9 bool", "int_lin_le_reif([2, 3], [x, y], 17, z)", {"z": (0, 0)}),
    ("0..1 0..1 bool", "int_lin_le_reif([2, 3], [x, y], 5, z)", {"z": (1, 1)}),
    ("0..1 0..1 bool", "int_lin_le_imp([2, 3], [x, y], 5, z)", {"z": (0, 1)}),
    ("1..1 2..2 3..900", "int_lin_ne([1, 1, -1], [x, y, z], 0)", {"z": (4, 900)}),
    ("2..9 4..7 0..20", "int_min(x, y, z)", {"z": (2, 7)}),
    ("0..9 6..9 0..4", "array_int_minimum(z, [x, y])", {"x": (0, 4)}),
    ("0..9 0..3 5..20", "array_int_maximum(z, [x, y])", {"x": (5, 9), "z": (5, 9)}),
    ("2..9 3..9 0..10", "int_times(x, y, z)", {"x": (2, 3), "y": (3, 5), "z": (6, 10)}),
    ("-4..-2 -9..9 7..9", "int_times(x, y, z)", {"y": (-4, -2)}),
    ("-9..9 0..0 10..50", "int_times(x, x, z)", {"x": (-7, 7), "z": (16, 49)}),
    ("-7..-7 2..2 -9..9", "int_div(x, y, z)", {"z": (-3, -3)}),
    ("-7..-7 2..2 -9..9", "int_mod(x, y, z)", {"z": (-1, -1)}),
    ("0..99 -5..5 -99..99", "int_mod(x, y, z)", {"z": (0, 4)}),
    ("2..9 3..9 0..100", "int_pow(x, y, z)", {"x": (2, 4), "y": (3, 6), "z": (8, 100)}),
    ("0..3 0..4 30..99", "int_pow(x, y, z)", {"x": (3, 3), "y": (4, 4), "z": (81, 81)}),
    ("-3..8 0..0 5..20", "int_abs(x, z)", {"x": (5, 8), "z": (5, 8)}),
    ("0..9 0..0 4..8", "array_int_element(x, [1, 5, 9, 7, 2], z)", {"x": (2, 4), "z": (5, 7)}),
    ("1..3 4..6 3..9", "array_var_int_element(x, [0, y, 7], z)", {"x": (2, 3), "z": (4, 7)}),
]


@pytest.mark.parametrize(("domains", "constraint", "expected"), CASES)
def test_root_bounds(domains, constraint, expected):
    text = "".join(f"var {domain}: {name};" for domain, name in zip(domains.split(), "xyz", strict=True))
    bounds = root_bounds(f"{text} constraint {constraint};")
    assert {name: bounds[name] for name in expected} == expected
