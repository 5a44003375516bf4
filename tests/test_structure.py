"""The tree is as docs/architecture.md says."""

import re
from collections import defaultdict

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
