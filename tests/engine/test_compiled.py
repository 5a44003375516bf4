"""The hot loops are declared nogil, so Cython itself rejects any Python object in them."""

import importlib
import re

import pytest
from support.running import ROOT

HEADERS = sorted((ROOT / "fzn_solver").rglob("*.pxd"))
HOT = [
    header
    for header in HEADERS
    if header.relative_to(ROOT).parts[1] in ("engine", "propagators", "heuristics", "search")
]


@pytest.mark.parametrize(
    "header", [h for h in HEADERS if h.with_suffix(".py").exists()], ids=lambda h: h.stem
)
def test_each_module_with_a_header_is_compiled(header):
    module = importlib.import_module(".".join(header.relative_to(ROOT).with_suffix("").parts))
    assert module.__file__.endswith(".so")


def test_only_the_callbacks_take_the_gil():
    functions = [
        line
        for header in HOT
        for line in re.findall(r"^ *cp?def (?!class)[^=#\n]*\(.*", header.read_text(), re.M)
    ]
    with_python = {re.search(r"(\w+)\(", line)[1] for line in functions if "noexcept nogil" not in line}
    assert len(functions) > 100
    callbacks = {"call_auditor", "call_poll", "call_simplex", "activate_violated"}
    assert with_python == callbacks | {"note_posting", "from_pair", "to_pair", "side_of", "affine"}
