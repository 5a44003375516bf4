"""The tree is as docs/architecture.md says."""

import ast
import re
from collections import Counter, defaultdict
from graphlib import TopologicalSorter

from support.running import ROOT

PACKAGE = ROOT / "fzn_solver"
FREE_FOR_ALL = {"errors", "options", "native", "polling"}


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


def test_a_field_is_declared_only_in_its_header():
    for header in PACKAGE.rglob("*.pxd"):
        fields = set(re.findall(r"^    cdef [^(\n]* (\w+)(?:  #.*)?$", header.read_text(), re.M))
        source = header.with_suffix(".py")
        assert not (
            fields and fields & set(re.findall(r"^    (\w+): [^,=\n]*$", source.read_text(), re.M))
        ), source


def modules():
    return {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}


def test_no_two_classes_share_a_name():
    names = Counter(
        x for path in modules().values() for x in re.findall(r"^class (\w+)", path.read_text(), re.M)
    )
    assert len(names) > 200 and [name for name, count in names.items() if count > 1] == []


def test_there_is_no_import_circle():
    """Imports inside a function, and those only for types, count too."""
    graph = {}
    for name, path in modules().items():
        imports = [x for x in ast.walk(ast.parse(path.read_text())) if isinstance(x, ast.ImportFrom)]
        graph[name] = {y for x in imports for y in (x.module, *(f"{x.module}.{own.name}" for own in x.names))}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("fzn_solver.search.plan") < order.index("fzn_solver.search.scheduler")
