"""The failures that pyfzn reports to its user as a sentence, with no traceback."""


class PyfznError(Exception):
    """Base of every error that pyfzn raises on purpose."""


class InputError(PyfznError):
    """A model or an argument cannot be read, or is outside pyfzn's limits."""


class SetupError(PyfznError):
    """Something outside the model is amiss: MiniZinc, a library, or a file that cannot be written."""


class InternalError(PyfznError):
    """A solution or an inference failed its independent check: a bug in pyfzn."""


class Stopped(BaseException):
    """A request to stop came while loading, when there is nothing to save. It never reaches a user."""


def refusal(name: str, wanted: str, value: object) -> InputError:
    """Return the error for a bad argument of the Python interface."""
    import reprlib

    try:
        shown = reprlib.repr(value)
    except ValueError:  # Python will not print an integer with thousands of digits
        shown = f"a huge {type(value).__name__}"
    return InputError(f"{name} must be {wanted}, not {shown}")
