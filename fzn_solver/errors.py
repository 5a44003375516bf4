"""The failures that pyfzn reports to its user as a sentence, with no traceback."""


class PyfznError(Exception):
    """Base of every error that pyfzn raises on purpose."""


class InputError(PyfznError):
    """The model cannot be read or is outside pyfzn's limits."""


class SetupError(PyfznError):
    """pyfzn cannot be registered with MiniZinc, or unregistered."""


class InternalError(PyfznError):
    """A solution or an inference failed its independent check: a bug in pyfzn."""
