"""Complete solution sets through MiniZinc, native and portable, against brute force."""

import functools
import re

import pytest
from support import meanings
from support.generating import seeds
from support.mzn_cases import Case, Term, assert_matches
from support.running import MINIZINC, PYFZN, run

pytestmark = pytest.mark.external


def tasks(case, count=None):
    count = case.random.choice([0, 2, 3, 3]) if count is None else count
    is_optional = case.random.random() < 0.5
    starts = case.array([case.integer(-1, 2, optional=is_optional) for _ in range(count)], is_optional)
    return [
        starts,
        case.array([case.integer(-(case.random.random() < 0.1), 3, constant=0.6) for _ in range(count)]),
    ]


def box_cells(case, width):
    count = case.random.choice([2, 2, 3])
    origins = [[case.integer(0, 2, constant=0.3) for _ in range(width)] for _ in range(count)]
    return origins, [[case.integer(0, 2, constant=0.7) for _ in range(width)] for _ in range(count)]


def rectangles(case, zero_ignored):
    origins, sizes = box_cells(case, 2)
    columns = [case.array([row[k] for row in cells]) for cells in (origins, sizes) for k in (0, 1)]

    def meaning(x, y, dx, dy):
        return meanings.boxes_apart(zip(x, y, strict=True), zip(dx, dy, strict=True), zero_ignored)

    return columns, meaning


def boxes(case, zero_ignored):
    width = case.random.choice([1, 2, 3, 3])
    arguments = [case.matrix(cells, width) for cells in box_cells(case, width)]
    return arguments, functools.partial(meanings.boxes_apart, zero_ignored=zero_ignored)


def no_overlap(case):
    flag = [case.constant(case.random.random() < 0.5)] * (case.random.random() < 0.7)
    zero_ignored = flag[0].value({}) if flag else True
    if case.random.random() < 0.5:
        arguments, meaning = boxes(case, zero_ignored)
    else:
        arguments, meaning = tasks(case), meanings.disjunctive if zero_ignored else meanings.strict
    return arguments + flag, lambda origins, lengths, *_: meaning(origins, lengths)


def disjoint_tasks(case):
    first, second = tasks(case, case.random.randint(0, 2)), tasks(case, 1)
    if case.random.random() < 0.5:
        return first + second, meanings.disjoint_tasks
    first = tasks(case, 1)
    ends = [case.array([case.integer(0, 3, constant=0)]) for _ in range(2)]

    def meaning(s1, d1, e1, s2, d2, e2):
        ends_fit = all(s + d == e for s, d, e in meanings.present(s1 + s2, d1 + d2, e1 + e2))
        return ends_fit and meanings.disjoint_tasks(s1, d1, s2, d2)

    return [*first, ends[0], *second, ends[1]], meaning


def coloured(case):
    count = case.random.choice([0, 2, 3, 3])
    colours = case.array([case.integer(1, 3, constant=0.6) for _ in range(count)])
    return [*tasks(case, count), colours, case.integer(-1, 2, constant=0.3)], meanings.coloured_cumulative


def constructive_or(case):
    x, y = case.integer(0, 6, constant=0), case.integer(0, 6, constant=0)
    gaps = [case.random.randint(-3, 3) for _ in range(case.random.randint(0, 3))]
    text = f"[{', '.join(f'{x.text} + {gap} = {y.text}' for gap in gaps)}]"
    return [Term(text, lambda values: [x.value(values) + gap == y.value(values) for gap in gaps])], any


def geost(case, has_box):
    sizes, offsets, shapes = [[1, 2], [2, 1], [1, 1]], [[0, 0], [0, 0], [1, -1]], [[0], [1], [1, 2]]
    fixed = ["2", "[|1,2|2,1|1,1|]", "[|0,0|0,0|1,-1|]", "[{1},{2},{2,3}]"]
    kinds = case.array([case.integer(1, 3) for _ in range(2)])
    origins = case.matrix([[case.integer(0, 2) for _ in range(2)] for _ in range(2)], 2)
    limits = [case.constant([0, 0]), case.constant([3, 3])] * has_box

    def meaning(_k, _sizes, _offsets, _shapes, origins, kinds, *limits):
        a, b = (
            {
                (x + offsets[r][0] + i, y + offsets[r][1] + j)
                for r in shapes[kind - 1]
                for i in range(sizes[r][0])
                for j in range(sizes[r][1])
            }
            for (x, y), kind in zip(origins, kinds, strict=True)
        )
        return not a & b and (not limits or all(0 <= c < 3 for cell in a | b for c in cell))

    return [*(Term(text, lambda values: None) for text in fixed), origins, kinds, *limits], meaning


def aligned(pick):
    return lambda case: (tasks(case), functools.partial(meanings.apart_or_same, pick))


STANDARD = {
    "diffn": lambda case: rectangles(case, False),
    "diffn_nonstrict": lambda case: rectangles(case, True),
    "diffn_k": lambda case: boxes(case, False),
    "diffn_nonstrict_k": lambda case: boxes(case, True),
    "geost": lambda case: geost(case, False),
    "geost_bb": lambda case: geost(case, True),
}
OURS = {
    "no_overlap": no_overlap,
    "disjoint_tasks": disjoint_tasks,
    "disjunctive_or_same_end": aligned(max),
    "disjunctive_or_same_start": aligned(min),
    "coloured_cumulative": coloured,
    "constructive_or": constructive_or,
}
FILES = [
    *((name, f"{name.removesuffix('_bb')}.mzn") for name in STANDARD),
    *((name, file) for name in OURS for file in ("pyfzn.mzn", "portable/pyfzn.mzn")),
]


@pytest.mark.parametrize(("name", "file"), FILES)
def test_solution_sets(minizinc, name, file):
    for seed in seeds(8):
        case = Case(f"{name} {file} {seed}")
        arguments, meaning = (STANDARD | OURS)[name](case)
        assert_matches(
            minizinc, case, file, name, arguments, meaning, ["plain", "reified", "plain", "negated"][seed % 4]
        )


@pytest.mark.parametrize("name", [*STANDARD, *list(OURS)[1:]])
def test_the_call_stays_native(flatten, name):
    case = Case(3)
    arguments, _ = (STANDARD | OURS)[name](case)
    call = f"constraint {name}({', '.join(argument.text for argument in arguments)});"
    header = ['include "globals.mzn"; include "pyfzn.mzn"; opt int: absent_int = <>;']
    assert (
        len(re.findall(r"^constraint (py)?fzn_", flatten("\n".join([*header, *case.lines, call])), re.M)) == 1
    )


@pytest.mark.parametrize(
    "name",
    [
        "disjunctive_or_same_end",
        "same_end_or_disjunctive",
        "non_overlap_or_same_end",
        "same_end_or_non_overlap",
    ],
)
def test_the_catalog_example_of_a_common_end(minizinc, name):
    model = f'include "pyfzn.mzn"; var 4..6: s; constraint {name}([4, 7, s], [3, 2, 2]);'
    assert minizinc(model, "-a").startswith("s = 5;\n----------\n==========")


def test_the_portable_file_needs_nothing_of_pyfzn(tmp_path):
    (tmp_path / "pyfzn.mzn").write_text(run([*PYFZN, "portable"], check=True).stdout)
    (tmp_path / "model.mzn").write_text("""include "pyfzn.mzn"; array [1..3] of var 0..5: s;
        constraint coloured_cumulative(s, [1, 2, 3], [1, 1, 2], 1) /\\ disjunctive_or_same_end(s, [1, 2, 3]);
        constraint constructive_or([s[1] = 1, s[2] = 1]) /\\ disjoint_tasks([s[1]], [1], [s[2]], [2]);""")
    (tmp_path / "plain.msc").write_text(
        '{"id": "plain", "name": "plain", "version": "1", "executable": "true"}'
    )
    command = [
        MINIZINC,
        "--solver",
        "plain.msc",
        "-c",
        "--output-fzn-to-stdout",
        "--no-output-ozn",
        "model.mzn",
    ]
    flat = run(command, cwd=tmp_path, check=True).stdout
    assert "constraint int_lin_le_reif" in flat
    assert not re.search(r"^(predicate|constraint) pyfzn", flat, re.M)
