"""The files in pickles/ were written by releases, and must never change."""

import pickle
from pathlib import Path


def test_a_stored_explanation_loads_and_prints():
    explanation = pickle.loads((Path(__file__).parent / "pickles/explanation.pickle").read_bytes())
    assert explanation.constraints[0].parts[0].tasks == ["Bread", "Cake"]
    assert "is_widened=False" in repr(explanation)
    assert str(explanation).endswith(
        "    > for o = Bread; o = Cake\n\n"
        "Declared domains and definitions are assumed. Each constraint is needed for the clash."
    )
