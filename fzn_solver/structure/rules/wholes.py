"""`alternative` and `span`: tasks that are made of others. Their constraints stay, and post themselves."""

from __future__ import annotations

from fzn_solver.structure.draft import Draft, Whole
from fzn_solver.structure.rules.resources import claims_of


def recover(draft: Draft) -> None:
    for name, found in (("pyfzn_alternative", draft.alternatives), ("pyfzn_span", draft.spans)):
        for source in draft.form.sums.named(name):
            (whole,) = claims_of(draft, *([cell] for cell in source.args[:3]))
            found.append(Whole(whole, claims_of(draft, *source.args[3:]), source))
