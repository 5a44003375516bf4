"""pyfzn: a constraint solver and MiniZinc backend for scheduling.

The names in `__all__` are the public Python interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fzn_solver.errors import InputError, InternalError, PyfznError, SetupError

if TYPE_CHECKING:
    from fzn_solver.api import Interrupted, Result, Solutions, Status, solutions, solve, solver
else:

    def __getattr__(name: str) -> object:
        """The command starts sooner without the API, so that is imported on first use."""
        if name not in __all__:
            raise AttributeError(f"module 'fzn_solver' has no attribute '{name}'")
        return getattr(import_module("fzn_solver.api"), name)

    def __dir__() -> list[str]:
        return sorted(__all__)


__version__ = "0.1.0"
__all__ = [
    "InputError",
    "InternalError",
    "Interrupted",
    "PyfznError",
    "Result",
    "SetupError",
    "Solutions",
    "Status",
    "__version__",
    "solutions",
    "solve",
    "solver",
]
