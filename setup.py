"""Compiles each module that has a .pxd beside it, and ships mzn_lib/ inside the package.

PYFZN_CHECKED=1 builds with bounds checks and UBSan.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

CHECKED = os.environ.get("PYFZN_CHECKED") == "1"
JOBS = os.cpu_count() or 1
BUILD = "build/checked" if CHECKED else "build/release"

SANITIZE = ["-fsanitize=undefined", "-fno-sanitize-recover=all"] if CHECKED else []
# Python's own flags hold -fwrapv, which would hide signed overflow from UBSan.
OPTIMISE = ["-O1", "-fno-wrapv", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else ["-O2"]
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "cdivision": True,
    "boundscheck": CHECKED,
    "wraparound": False,
    "binding": False,
    "auto_pickle": False,
}

# A module whose .pxd declares nothing counts on Python's own integers and indexing.
PYTHON_SEMANTICS = {"language_level": 3, "annotation_typing": False, "binding": False}

extensions = [
    Extension(
        ".".join(header.with_suffix("").parts),
        [str(header.with_suffix(".py"))],
        language="c++",
        extra_compile_args=["-std=c++17", "-g0", "-fno-strict-aliasing", "-w", *OPTIMISE, *SANITIZE],
        extra_link_args=SANITIZE,
    )
    for header in sorted(Path("fzn_solver").rglob("*.pxd"))
    if header.with_suffix(".py").exists()
]


def _declares_types(extension: Extension) -> bool:
    return "cdef " in Path(extension.sources[0]).with_suffix(".pxd").read_text()


def compiled() -> list[Extension]:
    plain = [extension for extension in extensions if not _declares_types(extension)]
    typed = [extension for extension in extensions if extension not in plain]
    return [
        module
        for group, directives in ((typed, DIRECTIVES), (plain, PYTHON_SEMANTICS))
        for module in cythonize(group, build_dir=BUILD, compiler_directives=directives, nthreads=JOBS)
    ]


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
