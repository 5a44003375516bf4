"""Compiles each module that has a .pxd beside it, and ships mzn_lib/ inside the package.

PYFZN_CHECKED=1 builds with bounds checks and UBSan.
"""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CHECKED = os.environ.get("PYFZN_CHECKED") == "1"
JOBS = os.cpu_count() or 1
BUILD = "build/checked" if CHECKED else "build/release"

SANITIZE = ["-fsanitize=undefined", "-fno-sanitize-recover=all"] if CHECKED else []
# Python's own flags hold -fwrapv, which would hide signed overflow from UBSan.
OPTIMISE = (
    ["-O1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else ["-O2", "-fno-plt", "-fvisibility=hidden"]
)
# For code that mostly calls Python. At -O1 it compiles in half the time, and runs as fast.
OPTIMISE_LESS = ["-O0", "-fno-sanitize=all"] if CHECKED else ["-O1"]
INCLUDES = ["-include", "new", "-include", "type_traits"]  # for _GUARDED_CALL
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    "boundscheck": CHECKED,
    "wraparound": False,
    "binding": False,
    "auto_pickle": False,
}

# Other modules count on Python's own integers and indexing. Their annotations matter if they have a header.
PYTHON_SEMANTICS = {"language_level": 3, "binding": False, "auto_pickle": False}
UNTYPED = {**PYTHON_SEMANTICS, "annotation_typing": False}
WITH_MACHINE_SEMANTICS = ("engine", "propagators", "heuristics", "search", "flatzinc/scanner")

extensions = [
    Extension(
        ".".join(header.with_suffix("").parts),
        [str(header.with_suffix(".py"))],
        language="c++",
        extra_compile_args=[
            "-std=c++17",
            "-g0",
            "-fno-strict-aliasing",
            "-w",
            *INCLUDES,
            *OPTIMISE,
            *SANITIZE,
        ],
        extra_link_args=SANITIZE,
    )
    for header in sorted(Path("fzn_solver").rglob("*.pxd"))
    if header.with_suffix(".py").exists()
]


def _directives(extension: Extension) -> Mapping[str, object]:
    header = Path(extension.sources[0]).with_suffix(".pxd")
    if not re.search(r"\b(cdef|cimport) ", header.read_text()):
        return UNTYPED
    is_hot = header.relative_to("fzn_solver").as_posix().startswith(WITH_MACHINE_SEMANTICS)
    return DIRECTIVES if is_hot else PYTHON_SEMANTICS


# How the wrapper that Python calls runs the body of a `def`.
_CALL_OF_BODY = re.compile(r"^  (__pyx_r = __pyx_pf_.*;)$", re.MULTILINE)
_CATCH = "catch (const std::bad_alloc&) { if (!PyGILState_Check())"
_GUARDED_CALL = (
    r"  try { \1 } " + _CATCH + " PyEval_RestoreThread(PyGILState_GetThisThreadState());"
    " PyErr_NoMemory();"
    " __pyx_r = (decltype(__pyx_r)) (std::is_pointer_v<decltype(__pyx_r)> ? 0L : -1L); }"
)


def _raise_memory_errors(extension: Extension) -> None:
    """Cython can only catch a failed C++ allocation where it happens, which would slow every loop."""
    source = Path(extension.sources[0])
    text, calls = _CALL_OF_BODY.subn(_GUARDED_CALL, source.read_text("utf-8"))
    if calls:
        source.write_text(text, "utf-8")
    if _CATCH not in text and _is_called_from_python(extension):
        raise SystemExit(
            f"{source}: found no call to guard. This Cython writes other C++ than setup.py expects"
        )


def _is_called_from_python(extension: Extension) -> bool:
    """Return whether the module has a function that its header does not declare."""
    module = Path(*extension.name.split("."))
    defined = re.findall(r"^ *def (\w+)", module.with_suffix(".py").read_text("utf-8"), re.MULTILINE)
    return not set(defined) <= set(re.findall(r"(\w+)\(", module.with_suffix(".pxd").read_text("utf-8")))


def compiled() -> list[Extension]:
    modules = []
    for directives in (DIRECTIVES, PYTHON_SEMANTICS, UNTYPED):
        group = [extension for extension in extensions if _directives(extension) is directives]
        for extension in group if directives is not DIRECTIVES else []:
            extension.extra_compile_args += OPTIMISE_LESS
        modules += cythonize(group, build_dir=BUILD, compiler_directives=directives, nthreads=JOBS)
    for module in modules:
        _raise_memory_errors(module)
    return modules


if __name__ == "__main__":  # cythonize starts worker processes, which may import this file
    setup(
        packages=[*find_packages(include=["fzn_solver*"]), "fzn_solver.mzn_lib"],
        package_dir={"fzn_solver.mzn_lib": "mzn_lib"},
        package_data={
            "": ["py.typed", "*.pxd"],
            "fzn_solver.flatzinc": ["*.lark"],
            "fzn_solver.mzn_lib": ["**/*.mzn"],
        },
        include_package_data=False,
        ext_modules=compiled(),
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": JOBS}},
    )
