"""Words a refusal of floats for the MiniZinc model, since the FlatZinc is a temporary file that nobody sees."""

from __future__ import annotations

from contextlib import suppress

from fzn_solver.errors import InputError, PyfznError
from fzn_solver.flatzinc.refusals import Refusal
from fzn_solver.minizinc.origins import origin_at, traced_from_parent
from fzn_solver.run import scale


def placed_in_model(refusal: Refusal) -> InputError:
    """Return the refusal with the model's own file, line and expression, or as it is if those cannot be found."""
    with suppress(OSError, PyfznError):
        if compiled := traced_from_parent():
            traced, libraries = compiled
            try:
                scale(traced)
            except (
                Refusal
            ) as again:  # keeping paths renumbers the variables, so the first one cannot be looked up
                if origin := origin_at(traced, again.offset, libraries):
                    return InputError(f"{origin.place}: {again.subject or f'`{origin.text}`'} {again.cause}")
    return refusal
