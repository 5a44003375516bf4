"""--gantt through MiniZinc, and its page in headless Chromium."""

import json
import re
import shutil
import signal
from random import Random

import pytest
from playwright.sync_api import expect, sync_playwright
from support.running import MINIZINC, ROOT, interrupted, run, svg_texts

pytestmark = pytest.mark.external
MARKUP = "</script><b>x</b> &amp; $y$"
TITLE = "<img src=x onerror=alert(1)>"
ODD_NAMES = f"""include "disjunctive_opt.mzn";
    enum T = {{'{MARKUP}', Fixed, Absent}}; array [T] of var opt 0..20: start;
    constraint :: "{TITLE}" disjunctive(start, array1d(T, [5, 4, 3]));
    constraint start[Fixed] = 2 /\\ absent(start[Absent]) /\\ occurs(start['{MARKUP}']);
    solve minimize deopt(start['{MARKUP}']);"""


def example(name):
    return (ROOT / "examples" / f"{name}.mzn").read_text()


def job_shop(folder, jobs, machines):
    rng = Random(1)
    data = {
        "jobs": jobs,
        "machines": machines,
        "machine": [rng.sample(range(1, machines + 1), machines) for _ in range(jobs)],
        "duration": [[rng.randint(1, 99) for _ in range(machines)] for _ in range(jobs)],
    }
    (folder / "data.json").write_text(json.dumps(data))
    return (ROOT / "benchmarks/models/jobshop.mzn").read_text(), folder / "data.json"


@pytest.fixture(scope="module")
def browser():
    flags = [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
    ]
    with sync_playwright() as playwright:
        program = (
            shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
        )
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def open_page(browser):
    """Fails if the page raises, opens a dialog, or asks for anything but itself."""
    page, trouble = browser.new_context(offline=True).new_page(), []

    def visit(path):
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
        page.goto(path.as_uri())
        page.wait_for_selector(".bars .point")
        return page

    yield visit
    page.close()
    assert trouble == []


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("job_shop", {"makespan = 135, optimal", "Saw", "Lathe", "Paint", "Chair,1", "Stool,3"}),
        ("flexible_job_shop", {"Mill", "Lathe", "Centre", "1,1", "3,2"}),
        ("phased_project", {"start[Dig]", "phase_start[Build]", "Load on cumulative, capacity 5"}),
        ("producers_and_consumers", {"East", "West", "Solar", "Load on East, minimum 0"}),
    ],
)
def test_the_models_own_names(minizinc, tmp_path, name, texts):
    minizinc(example(name), "--gantt", tmp_path / "chart.svg")
    assert texts <= set(svg_texts(tmp_path / "chart.svg"))


def test_data_on_the_command_line_and_the_users_files(minizinc, tmp_path):
    model = """include "disjunctive.mzn"; int: n; array [0..1, 5..n] of var 0..9: s;
        constraint forall (m in 5..n where m != 6) (disjunctive(s[.., m], array1d(0..1, [3, 4])));"""
    minizinc(model, "-D", "n = 7", "--gantt", tmp_path / "chart.svg", "-o", tmp_path / "answer.dzn")
    assert {"m = 5", "m = 7", "0,5", "1,7"} <= set(svg_texts(tmp_path / "chart.svg"))
    assert (tmp_path / "answer.dzn").read_text().endswith("----------\n")


def test_a_model_that_cannot_be_compiled_again_is_still_drawn(configuration, tmp_path):
    command = [MINIZINC, "--solver", configuration, "--gantt", tmp_path / "chart.svg", "--input-from-stdin"]
    result = run(command, input=example("job_shop"))
    assert result.stdout.endswith("==========\n")
    assert "warning: the chart will lack the model's names" in result.stderr
    assert "disjunctive #3" in svg_texts(tmp_path / "chart.svg")


def test_the_time_limit_leaves_time_to_draw(minizinc, tmp_path):
    model, data = job_shop(tmp_path, 30, 30)
    output = minizinc(model, data, "-f", "--time-limit", "8000", "--gantt", tmp_path / "chart.svg")
    makespan = re.search(r"makespan = \d+", output)[0]
    assert any(text.startswith(f"{makespan}, bound") for text in svg_texts(tmp_path / "chart.svg"))


def test_ctrl_c_gives_both_the_solution_and_its_chart(configuration, tmp_path):
    model, data = job_shop(tmp_path, 30, 30)
    (tmp_path / "model.mzn").write_text(model)
    command = [
        MINIZINC,
        "--solver",
        configuration,
        "-f",
        "--verbose-solving",
        "--gantt",
        tmp_path / "chart.svg",
    ]
    _, output = interrupted([*command, tmp_path / "model.mzn", data], signal.SIGINT, "tabu search")
    makespan = re.search(r"makespan = \d+", output)[0]
    assert any(text.startswith(f"{makespan}, bound") for text in svg_texts(tmp_path / "chart.svg"))


def test_names_stay_text(minizinc, open_page, tmp_path):
    for name in ("chart.svg", "chart.html"):
        minizinc(ODD_NAMES, "--gantt", tmp_path / name)
    assert {MARKUP, TITLE, "Fixed"} <= set(svg_texts(tmp_path / "chart.svg"))
    page = open_page(tmp_path / "chart.html")
    expect(page.locator(".bartext")).to_have_text([MARKUP, "Fixed"])
    expect(page.locator(".ytick").first).to_have_text(TITLE)
    page.mouse.move(*centre(page.locator(".bars .point path").first))
    expect(page.locator(".hovertext .line")).to_have_text(
        [f"start[{MARKUP}]", "from 6 to 11, duration 5", f"on {TITLE}"]
    )


def test_zooming_into_2000_tasks_brings_out_their_labels(minizinc, open_page, tmp_path):
    minizinc(*job_shop(tmp_path, 100, 20), "-f", "--time-limit", "15000", "--gantt", tmp_path / "chart.html")
    page = open_page(tmp_path / "chart.html")
    expect(page.locator(".bars .point")).to_have_count(2000)
    expect(page.locator(".scatterlayer .trace")).to_have_count(2)
    span, hidden = (
        "() => chart.layout.xaxis.range[1] - chart.layout.xaxis.range[0]",
        '.bartext[transform*="scale(0)"]',
    )
    whole, unlabelled = page.evaluate(span), page.locator(hidden).count()
    x, y = centre(page.locator(".nsewdrag").first)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 100, y, steps=5)
    page.mouse.up()
    page.wait_for_function(f"() => ({span})() < {whole / 5}")
    assert page.locator(hidden).count() < unlabelled / 3
    assert "share" not in str(page.locator(".modebar").inner_html()).lower()


JOBS = 'include "disjunctive.mzn"; enum Job = {Chair, Table, Desk}; array [Job] of var 0..30: start;'
IN_ORDER = "solve :: int_search(start, input_order, indomain_min) satisfy;"


def labels_from_the_left(path):
    placed = re.findall(r'<text transform="translate\(([\d.]+) [^>]*dy="0.35em">([^<]*)', path.read_text())
    return [label for _, label in sorted(placed, key=lambda pair: float(pair[0]))]


@pytest.mark.parametrize(
    ("constraints", "labels"),
    [
        (
            """constraint disjunctive([start[Chair], start[Table], 0], [5, 6, 4]);
            var 0..30: other; constraint disjunctive([start[Desk], other], [7, 8]) /\\ start[Desk] = 0;""",
            ["start[Chair]", "other", "start[Table]", "start[Desk]"],
        ),
        (
            """constraint disjunctive([start[Chair], start[Table]], [5, 6]) /\\ start[Chair] = start[Desk];""",
            ["Chair = Desk", "Table"],
        ),
    ],
    ids=["a number", "equal starts"],
)
def test_no_name_is_guessed(minizinc, tmp_path, constraints, labels):
    minizinc(JOBS + constraints + IN_ORDER, "--gantt", tmp_path / "chart.svg")
    assert sorted(labels_from_the_left(tmp_path / "chart.svg")) == sorted(labels)


def test_data_in_a_parameter_file_gives_indices(minizinc, tmp_path):
    (tmp_path / "data.mpc").write_text('{"cmdline-data": ["backwards = true"]}')
    model = """opt bool: backwards; constraint disjunctive(
        if backwards default false then reverse([s | s in start]) else [s | s in start] endif, [5, 5, 5]);"""
    minizinc(JOBS + model + IN_ORDER, "--gantt", tmp_path / "chart.svg", tmp_path / "data.mpc")
    assert labels_from_the_left(tmp_path / "chart.svg") == ["1", "2", "3"]


def test_a_model_that_compiles_differently_each_time_gives_indices(minizinc, tmp_path):
    model = """include "disjunctive.mzn"; enum Job = {A, B, C, D, E, F}; array [Job] of var 0..30: start;
        array [int] of Job: order = sort_by([j | j in Job], [uniform(1, 1000000) | j in Job]);
        constraint disjunctive([start[j] | j in order], [5 | j in Job]);"""
    minizinc(model + IN_ORDER, "--gantt", tmp_path / "chart.svg")
    assert "".join(labels_from_the_left(tmp_path / "chart.svg")) in ("123456", "ABCDEF")
    minizinc(model + IN_ORDER, "--gantt", tmp_path / "chart.svg", "-r", "7")
    assert "".join(labels_from_the_left(tmp_path / "chart.svg")) == "ABCDEF"


def test_escapes_and_commas_in_names(minizinc, tmp_path):
    model = """include "disjunctive.mzn"; enum Job = {'Smith, J', 'Smith, A'}; array [Job] of var 0..30: start;
        constraint :: "Ofen\\nzwei" disjunctive(start, array1d(Job, [5, 5]));"""
    minizinc(model + IN_ORDER, "--gantt", tmp_path / "chart.svg")
    assert {"Ofen zwei", "Smith, J", "Smith, A"} <= set(svg_texts(tmp_path / "chart.svg"))
