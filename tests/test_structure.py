"""The tree is as docs/architecture.md and stubs/ say."""

import ast
import re
from collections import defaultdict

import pytest
from support.running import ROOT

PACKAGE = ROOT / "fzn_solver"
FREE_FOR_ALL = {"errors", "options", "native", "polling"}
STUBS = ROOT / "stubs/cython/cimports"


def test_imports_run_one_way_as_the_architecture_page_says():
    layout = (ROOT / "docs/architecture.md").read_text().split("## Layout")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", layout, re.M)
    stated = {part: set(re.findall(r"`(\w+)`", imports)) for part, imports in rows}
    found = defaultdict(set)
    for file in (*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pxd")):
        part = file.relative_to(PACKAGE).parts[0].split(".")[0]
        imported = re.findall(r"^ *from (?:cython\.cimports\.)?fzn_solver\.(\w+)", file.read_text(), re.M)
        found[part] |= set(imported) - FREE_FOR_ALL - {part}
    assert {part: found[part] for part in found.keys() - FREE_FOR_ALL - {"__init__", "__main__"}} == stated
    for position, imports in enumerate(stated.values()):
        assert imports <= set(list(stated)[:position])


def names_in(text):
    return re.findall(r"(\w+)(?:,|\n|$)", text)


@pytest.mark.parametrize(
    "stub",
    [stub for stub in sorted(STUBS.glob("fzn_solver/*/**/*.pyi")) if stub.stem != "__init__"],
    ids=lambda stub: f"{stub.parent.name}.{stub.stem}",
)
def test_a_stub_matches_its_header(stub):
    header = re.sub(r" *#.*", "", (ROOT / stub.relative_to(STUBS).with_suffix(".pxd")).read_text())
    structs = re.findall(r"^cdef (?:packed )?struct (\w+):\n((?:    .*\n)+)", header, re.M)
    functions = re.findall(r"^cdef inline \S+ (\w+)\((.*)\)", header, re.M)
    enums = re.findall(r"^cdef enum:\n((?:    .*\n|\n(?=    ))+)", header, re.M)
    declared = {name: names_in(members) for name, members in structs + functions}
    declared |= {name: [] for name in re.findall(r"[A-Z][A-Z_]+", "".join(enums))}
    stubbed = {}
    for node in ast.parse(stub.read_text()).body:
        if isinstance(node, ast.ClassDef):
            stubbed[node.name] = [field.target.id for field in node.body]
        elif isinstance(node, ast.FunctionDef):
            stubbed[node.name] = [argument.arg for argument in node.args.args]
        elif isinstance(node, ast.AnnAssign):
            stubbed[node.target.id] = []
    assert stubbed == declared
