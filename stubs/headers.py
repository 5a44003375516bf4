"""A mypy plugin that turns the .pxd files into stubs, and gives each compiled class its C fields."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from mypy.nodes import MypyFile, TypeInfo
from mypy.options import Options
from mypy.plugin import ClassDefContext, Plugin

ROOT = Path(__file__).parents[1]
TARGET = ROOT / "build/stubs/cython"  # on mypy_path
FIELDS = "cython.fields"
_SCALARS = {
    **dict.fromkeys(["i32", "i64", "u64", "i128", "char", "short", "Py_ssize_t"], "int"),
    "bint": "bool",
    "bool": "bool",
    "double": "float",
    "float": "float",
    "void": "None",
    "p_void": "object",
    "tuple": "tuple[int, int]",
    "object": "object",
}
_PREAMBLE = """from dataclasses import dataclass
from cython import pointer
from cython.cimports.fzn_solver.native import Keyed, vector
"""
_BLOCK = r"((?:    .*\n|\n)*)"
_STRUCT = re.compile(rf"^cdef (?:packed )?struct (\w+):\n{_BLOCK}", re.MULTILINE)
_ENUM = re.compile(rf"^cdef enum:\n{_BLOCK}", re.MULTILINE)
_CLASS = re.compile(rf"^cdef class (\w+).*:\n{_BLOCK}", re.MULTILINE)
_FUNCTION = re.compile(r"^cdef (?!class)(?:inline )?(\S+) (\w+)\((.*)\)", re.MULTILINE)
_FIELD = re.compile(r"^    (?:cdef )?(?:readonly |public )?(\S+) (\w+)$", re.MULTILINE)


class Headers(Plugin):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._texts = {
            ".".join(path.relative_to(ROOT).with_suffix("").parts): re.sub(r" *#.*", "", path.read_text())
            for path in sorted(ROOT.glob("fzn_solver/*/**/*.pxd"))
        }
        self._classes = {
            f"{m}.{name}": body for m, text in self._texts.items() for name, body in _CLASS.findall(text)
        }
        _write("__init__", (ROOT / "stubs/cython.pyi").read_text())
        _write("cimports.fzn_solver.native", (ROOT / "stubs/native.pyi").read_text())
        for module, text in self._texts.items():
            _write(f"cimports.{module}", _PREAMBLE + "".join(self._declarations(module, text)))
        _write("fields", _PREAMBLE + "".join(self._fields()))

    def _type(self, module: str, c_type: str) -> str:
        """As the module's header writes it."""
        if c_type.endswith("*") and c_type != "void*":
            return f"pointer[{self._type(module, c_type[:-1])}]"
        if c_type.startswith("vector["):
            return f"vector[{self._type(module, c_type[7:-1])}]"
        if c_type in _SCALARS or c_type in ("Keyed", "void*"):
            return _SCALARS.get(c_type, "Keyed" if c_type == "Keyed" else "object")
        imported = re.search(
            rf"^from (\S+) cimport (?:\([^)]*|.*)\b{c_type}\b", self._texts[module], re.MULTILINE
        )
        home = imported[1] if imported else module
        return (
            f"{home}.{c_type}" if f"{home}.{c_type}" in self._classes else f"cython.cimports.{home}.{c_type}"
        )

    def _declarations(self, module: str, text: str) -> Iterator[str]:
        for name, body in _STRUCT.findall(text):
            yield f"@dataclass\nclass {name}:\n"
            yield from (f"    {field}: {self._type(module, kind)}\n" for kind, field in _FIELD.findall(body))
        for body in _ENUM.findall(text):
            yield from (f"{name}: int\n" for name in re.findall(r"[A-Z][A-Z_]+", body))
        for result, name, parameters in _FUNCTION.findall(text):
            pairs = [parameter.split() for parameter in parameters.split(", ") if parameter]
            typed = ", ".join(f"{parameter}: {self._type(module, kind)}" for kind, parameter in pairs)
            yield f"def {name}({typed}) -> {self._type(module, result)}: ...\n"

    def _fields(self) -> Iterator[str]:
        """A field that holds a Python object gets its type from `__init__`, as in any class."""
        for name, body in self._classes.items():
            yield f"class {_flat(name)}:\n    pass\n"
            for kind, field in _FIELD.findall(body):
                is_object = kind in ("object", "list", "dict", "set", "str", "tuple")
                if not is_object and (own := self._type(name.rpartition(".")[0], kind)) not in self._classes:
                    yield f"    {field}: {own}\n"

    def get_additional_deps(self, file: MypyFile) -> list[tuple[int, str, int]]:
        return [(10, FIELDS, -1)] if file.fullname in self._texts else []

    def get_customize_class_mro_hook(self, fullname: str) -> Callable[[ClassDefContext], None] | None:
        return _add_fields if fullname in self._classes else None


def _add_fields(context: ClassDefContext) -> None:
    fields = context.api.modules[FIELDS].names[_flat(context.cls.fullname)].node
    if isinstance(fields, TypeInfo) and fields not in context.cls.info.mro:
        context.cls.info.mro.insert(1, fields)


def _flat(name: str) -> str:
    return name.replace(".", "_")


def _write(module: str, text: str) -> None:
    """With the imports that its dotted names need. An unchanged file is left alone, for mypy's cache."""
    homes = sorted(set(re.findall(r"[ \[]((?:cython\.cimports\.)?fzn_solver[\w.]*)\.[A-Z]", text)))
    text = "".join(f"import {home}\n" for home in homes) + text
    path = TARGET.joinpath(*module.split(".")).with_suffix(".pyi")
    path.parent.mkdir(parents=True, exist_ok=True)
    for folder in (folder for folder in path.parents if TARGET in folder.parents):
        (folder / "__init__.pyi").touch()
    if not path.exists() or path.read_text() != text:
        path.write_text(text)


def plugin(version: str) -> type[Plugin]:
    return Headers
