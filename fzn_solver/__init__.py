"""pyfzn: a constraint solver and MiniZinc backend for scheduling.

The `pyfzn` command is the public interface. Every submodule is internal.
"""

__version__ = "0.1.0"
