"""pyfzn: a constraint solver and MiniZinc backend for scheduling.

The names in `__all__` are the public Python interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fzn_solver.errors import InputError, InternalError, PyfznError, SetupError

if TYPE_CHECKING:
    from fzn_solver.api import Interrupted, Result, Solutions, Status, explain, solutions, solve, solver
    from fzn_solver.conflicts.explanation import Explanation
else:

    def __getattr__(name: str) -> object:
        """The command starts sooner without the API, so that is imported on first use."""
        if name not in __all__:
            raise AttributeError(f"module 'fzn_solver' has no attribute '{name}'")
        module = "conflicts.explanation" if name == "Explanation" else "api"
        return getattr(import_module(f"fzn_solver.{module}"), name)

    def __dir__() -> list[str]:
        return sorted(__all__)


__version__ = "0.1.0"
__all__ = [
    "Explanation",
    "InputError",
    "InternalError",
    "Interrupted",
    "PyfznError",
    "Result",
    "SetupError",
    "Solutions",
    "Status",
    "__version__",
    "explain",
    "solutions",
    "solve",
    "solver",
]
