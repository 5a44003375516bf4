"""The globals outside scheduling, through MiniZinc, against its own decompositions on a pyfzn with no library."""

import json
import re

import pytest
from support.running import MINIZINC, run

pytestmark = pytest.mark.external
WORD = "array [0..3] of var 0..3: x;"
CALLS = {
    "all_different(x)": "fzn_all_different_int",
    "table(array1d(x), [|0,1,2,3|1,1,1,1|3,3,9,3|2,0,2,0|])": "pyfzn_table",
    "table([x[0] > 1, x[1] > 2], [|true,false|false,true|])": "pyfzn_table",
    "regular(x, 2, 3, [|2,1,0|1,2,2|], 1, {2})": "pyfzn_regular",
    "regular(x, 2, 0..2, array2d(1..2, 0..2, [2,1,0,1,2,2]), 1, {2})": "pyfzn_regular",
    "mdd([x[0], x[1]], 3, [1,2,2], 4, [1,1,2,3], [{0},{1,3},{2},0..1], [2,3,0,0])": "pyfzn_mdd",
    "circuit(x)": "pyfzn_circuit",
    "subcircuit(x)": "pyfzn_subcircuit",
    "inverse(x, x)": "pyfzn_inverse",
    "let { var set of 0..3: s } in card(s) = x[0] /\\ x[1] in s /\\ not (x[2] in s) /\\ s < {x[3], 2}": "set_card",
}


@pytest.mark.parametrize(("call", "native"), CALLS.items(), ids=[call[:12] for call in CALLS])
def test_solution_sets(minizinc, flatten, configuration, tmp_path, call, native):
    model = f'include "globals.mzn"; {WORD} constraint {call};'
    assert f"constraint {native}(" in flatten(model)
    found = sorted(re.findall(r"x = .*", minizinc(model, "-a", "--check-explanations")))
    plain = {**json.loads(configuration.read_text()), "id": "org.pyfzn.plain", "mznlib": ""}
    (tmp_path / "plain.msc").write_text(json.dumps(plain))
    output = run(
        [MINIZINC, "--solver", tmp_path / "plain.msc", "-a", tmp_path / "model.mzn"], check=True
    ).stdout
    assert found == sorted(re.findall(r"x = .*", output)) != []


def test_a_float_variable_is_refused_by_name(configuration, tmp_path):
    (tmp_path / "model.mzn").write_text(
        "var 0.0..1.0: speed; var 0.0..1.0: other; constraint max([speed, other, 0.1]) > 0.5;"
    )
    assert (
        "'speed' is a float variable"
        in run([MINIZINC, "--solver", configuration, tmp_path / "model.mzn"]).stderr
    )


def test_annotations_arrive_in_a_form_that_is_understood(configuration, tmp_path):
    (tmp_path / "model.mzn").write_text("""array [1..3] of var 1..5: x; var set of 1..2: s;
        solve :: seq_search([warm_start_array([warm_start(x, [3, 3, 3])]), set_search([s], input_order, indomain_min),
                             int_search(x, dom_w_deg, indomain_random)])
              :: restart_geometric(1.5, 10) :: relax_and_reconstruct(x, 50) minimize sum(x) + card(s);""")
    result = run([MINIZINC, "--solver", configuration, "-p", "2", tmp_path / "model.mzn"])
    assert "pyfzn: warning" not in result.stderr
    assert result.stdout.startswith("x = [1, 1, 1];")


def test_a_core_comes_back_in_the_words_of_the_model(minizinc, minizinc_version):
    if minizinc_version < (2, 10, 0):
        pytest.skip("MiniZinc has `assume` from 2.10")
    model = 'include "experimental/assume.mzn"; var 1..9: x; var 1..9: y; constraint assume([y > 1, x < y, x > 8]);'
    assert minizinc(model) == "%%%mzn-core: [x < y, x > 8]\n=====UNSATISFIABLE=====\n"
