"""Explains random infeasible models, and rebuilds each report in Python to see by brute force that it clashes.

A report is read as a user would read it: by its lines, texts, loop values and names of tasks. What it does not
list asks nothing, not even that a look-up be in range.
"""

import itertools
import random
from collections.abc import Callable
from typing import NamedTuple

import pytest
from support.generating import seeds

import fzn_solver

pytestmark = pytest.mark.external
JOBS = ("A", "B", "C")
# Three starts, and three picks.
ASSIGNMENTS = list(
    itertools.product(itertools.product(range(4), repeat=3), itertools.product((1, 2, 3), repeat=3))
)
TITLES = ("", "", ':: "plain; title" ', ':: "by \\(d[A] + (1)) \\(show(")"))" ')
NOISE = (
    "",
    "",
    "/**/ constraint false; ( */ var 1..2: spare{};",
    "/* if [ ' */",
    "% it's ( \"",
    "/***/ { */ int: n{} = 1;",
)


class Atom(NamedTuple):
    """One turn of an expression that is not split, or one task in a turn of a resource."""

    texts: tuple[str, ...]  # of the expression, and of those around it
    loops: dict[str, str]
    holds: Callable  # for starts and picks and, if it is a task, the positions of the kept tasks
    position: int | None = None
    names: tuple[str, ...] = ()


class Case:
    def __init__(self, seed, has_records):
        self.random = random.Random(seed)
        self.d = [self.random.randint(0, 2) for _ in JOBS]
        self.table = [self.random.randint(0, 3) for _ in range(self.random.choice((2, 2, 3)))]
        self.lines = [
            'include "all_different.mzn"; include "cumulative.mzn"; include "disjunctive.mzn"; enum Job = {A, B, C};',
            "array [Job] of var 0..3: s; array [0..2] of var 1..3: p;",
            f"array [Job] of int: d = {self.d}; array [int] of int: table = {self.table};",
        ]
        kinds = [
            self.plain,
            self.plain,
            self.over_jobs,
            self.over_variables,
            self.over_pairs,
            self.over_look_ups,
        ]
        kinds += [self.over_values, self.with_let, self.with_look_up, self.under_a_condition, self.nested]
        kinds += [self.resource, self.resource, self.different_look_ups, self.resource_in_a_loop]
        if has_records:
            self.lines[0] += " type Early = var 0..2;"
            self.lines[2] += " any: jobs = [(start: s[j], hours: d[j]) | j in Job];"
            kinds += [self.over_records, self.with_alias]
        self.items = {}
        for _ in range(self.random.randint(3, 6)):
            text, atoms = self.random.choice(kinds)()
            self.lines.append(self.random.choice(NOISE).replace("{}", str(len(self.lines))))
            self.lines.append(f"constraint {self.random.choice(TITLES)}{text};")
            self.items[len(self.lines)] = [atom._replace(texts=(*atom.texts, text)) for atom in atoms]

    def looked_up(self, pick):
        return self.table[pick - 1] if pick <= len(self.table) else None

    def comparison(self, low=0, high=3):
        """Returns its text after the left side, and its test. An undefined value fails it."""
        limit, sign = self.random.randint(low, high), self.random.choice(("<=", ">=", "!="))
        test = {"<=": lambda x: x <= limit, ">=": lambda x: x >= limit, "!=": lambda x: x != limit}[sign]
        return f"{sign} {limit}", lambda x: x is not None and test(x)

    def loop(self, header, body, turns, holds):
        """`turns` has the loop values as a report gives them, and the last argument of `holds` for each."""
        text = self.random.choice((f"forall ({header}) ({body})", f"forall ([{body} | {header}])"))
        if self.random.random() < 0.15:
            text = text.replace("forall", "\u2200").replace(header, header.replace(" in ", " \u2208 "))
        return text, [Atom((body,), loops, lambda s, p, at=at: holds(s, p, at)) for loops, at in turns]

    def each_job(self, name="j", label="{}"):
        return [({name: label.format(job)}, k) for k, job in enumerate(JOBS)]

    def plain(self):
        (a, b), (rest, test) = self.random.sample(range(3), 2), self.comparison()
        text, holds = self.random.choice(
            [
                (f"s[{JOBS[a]}] = s[{JOBS[b]}]", lambda s, p: s[a] == s[b]),
                (f"s[{JOBS[a]}] < s[{JOBS[b]}]", lambda s, p: s[a] < s[b]),
                (f"s[{JOBS[a]}] {rest}", lambda s, p: test(s[a])),
                (f"p[{a}] = 3", lambda s, p: p[a] == 3),
                ("sum(p) >= 7", lambda s, p: sum(p) >= 7),
            ]
        )
        return text, [Atom((), {}, holds)]

    def over_jobs(self):
        rest, test = self.comparison(1, 4)
        return self.loop(
            "j in Job", f"s[j] + d[j] {rest}", self.each_job(), lambda s, p, k: test(s[k] + self.d[k])
        )

    def over_variables(self):
        rest, test = self.comparison()
        return self.loop("v in s", f"v {rest}", self.each_job("v", "s[{}]"), lambda s, p, k: test(s[k]))

    def over_records(self):
        (rest, test), turns = self.comparison(1, 4), [({"job": f"jobs[{k + 1}]"}, k) for k in range(3)]
        return self.loop(
            "job in jobs", f"job.start + job.hours {rest}", turns, lambda s, p, k: test(s[k] + self.d[k])
        )

    def over_values(self):
        turns = [({"x": str(x), "v": f"p[{k}]"}, (x, k)) for x in set(self.table) for k in range(3)]
        return self.loop("x in table, v in p", "v != x", turns, lambda s, p, at: p[at[1]] != at[0])

    def over_pairs(self):
        turns = [({"a": JOBS[a], "b": JOBS[b]}, (a, b)) for a, b in itertools.combinations(range(3), 2)]
        return self.loop(
            "a, b in Job where a < b", "s[a] != s[b]", turns, lambda s, p, at: s[at[0]] != s[at[1]]
        )

    def over_look_ups(self):
        (rest, test), source = self.comparison(), "[table[p[k]] | k in 0..2]"
        turns = [({"v": f"{source}[{k + 1}]"}, k) for k in range(3)]
        return self.loop(f"v in {source}", f"v {rest}", turns, lambda s, p, k: test(self.looked_up(p[k])))

    def with_look_up(self):
        (rest, test), turns = self.comparison(), [({"k": str(k)}, k) for k in range(3)]
        return self.loop(
            "k in 0..2", f"table[p[k]] {rest}", turns, lambda s, p, k: test(self.looked_up(p[k]))
        )

    def under_a_condition(self):
        rest, test = self.comparison()
        header = "j in Job where s[j] > 0"
        return self.loop(header, f"s[j] {rest}", self.each_job(), lambda s, p, k: s[k] == 0 or test(s[k]))

    def with_alias(self):
        return self.with_let("Early", 2)

    def with_let(self, kind=None, most=None):
        if not kind:
            kind, most = self.random.choice([("var int", 9), ("var 0..3", 3), ("any", 9)])
        atoms, operands = [], [self.comparison(1, 4), self.comparison(0, 2)]
        body = f"let {{ {kind}: e = s[j] + d[j] }} in e {operands[0][0]} /\\ e - 1 {operands[1][0]}"
        for less, (rest, test) in enumerate(operands):

            def holds(s, p, k, less=less, test=test):
                return s[k] + self.d[k] <= most and test(s[k] + self.d[k] - less)

            text, own = self.loop("j in Job", body, self.each_job(), holds)
            atoms += [atom._replace(texts=(f"e{' - 1' * less} {rest}", body)) for atom in own]
        return text, atoms

    def nested(self):
        rest, test = self.comparison()
        turns = [({**loops, "k": str(k)}, (j, k)) for loops, j in self.each_job() for k in range(2)]
        inner, atoms = self.loop("k in 0..1", "s[j] < p[k]", turns, lambda s, p, at: s[at[0]] < p[at[1]])
        atoms += [Atom((f"s[j] {rest}",), x, lambda s, p, j=j: test(s[j])) for x, j in self.each_job()]
        return f"forall (j in Job) ({inner} /\\ s[j] {rest})", atoms

    def tasks(self, text, loops, jobs, holds):
        names = [(f"task {k + 1}", JOBS[j], f"s[{JOBS[j]}]") for k, j in enumerate(jobs)]
        return [Atom((text,), loops, holds, j, own) for j, own in zip(jobs, names, strict=True)]

    def fits(self, capacity):
        def holds(s, p, kept):
            return all(sum(s[j] <= time < s[j] + self.d[j] for j in kept) <= capacity for time in range(5))

        return holds

    def resource(self):
        def differ(s, p, kept):
            return len({s[j] for j in kept}) == len(kept)

        text, holds = self.random.choice(
            [
                ("disjunctive(s, d)", self.fits(1)),
                ("cumulative([s[j] | j in Job], [d[j] | j in Job], [1, 1, 1], 2)", self.fits(2)),
                ("all_different(s)", differ),
                ("alldifferent (j in Job) (s[j])", differ),
            ]
        )
        return text, self.tasks(text, {}, range(3), holds)

    def resource_in_a_loop(self):
        text, atoms = "disjunctive([s[j] | j in Job where j != idle], [d[j] | j in Job where j != idle])", []
        for loops, idle in self.each_job("idle"):
            atoms += self.tasks(text, loops, [j for j in range(3) if j != idle], self.fits(1))
        return f"forall (idle in Job) ({text})", atoms

    def different_look_ups(self):
        def holds(s, p, kept):
            return len({self.looked_up(p[k]) for k in kept} - {None}) == len(kept)

        text = "all_different([table[p[k]] | k in 0..2])"
        return text, [Atom((), {}, holds, k, (f"task {k + 1}",)) for k in range(3)]

    def listed(self, line, part):
        """Returns the atoms that a part stands for, in a group for each of its tasks or else in one."""
        atoms = [
            x for x in self.items[line] if part.text in x.texts and part.loops.items() <= x.loops.items()
        ]
        groups = [[atom for atom in atoms if task in atom.names] for task in part.tasks] or [atoms]
        assert all(groups), f"the model has no {part}"
        return groups


def can_hold(groups):
    tests, resources = [], {}
    for atom in itertools.chain(*groups):
        if atom.position is None:
            tests.append(atom.holds)
        else:
            resources.setdefault(atom.holds, set()).add(atom.position)
    tests += [lambda s, p, holds=holds, kept=kept: holds(s, p, kept) for holds, kept in resources.items()]
    return any(all(test(s, p) for test in tests) for s, p in ASSIGNMENTS)


def needs_each(groups):
    return all(can_hold(groups[:k] + groups[k + 1 :]) for k in range(len(groups)))


@pytest.mark.parametrize("seed", seeds(12))
def test_what_a_report_lists_clashes_and_is_needed(seed, tmp_path, minizinc_version, record_property):
    cases = (Case(number, minizinc_version >= (2, 7)) for number in itertools.count(1000 * seed))
    case = next(case for case in cases if not can_hold(case.items.values()))
    text = "\n".join(case.lines)
    (tmp_path / "model.mzn").write_text(text, "utf-8")
    found = fzn_solver.explain(tmp_path / "model.mzn")
    story = f"{text}\n\n{found}"
    parts = [
        group
        for culprit in found.constraints
        for group in [own for part in culprit.parts for own in case.listed(culprit.line, part)]
        or [case.items[culprit.line]]
    ]
    assert not can_hold(parts), story
    assert found.is_minimal and needs_each([case.items[culprit.line] for culprit in found.constraints]), story
    assert not found.is_widened, story
    # Only a look-up that can fail, or a let with a domain, stands in the way of narrowing.
    obstacles = ("[table[p[k]] | k", "var 0..3: e", "Early: e")
    if found.is_narrowest:
        assert needs_each(parts), story
    else:
        assert any(obstacle in own.text for own in found.constraints for obstacle in obstacles), story
    record_property("is_narrowed", any(culprit.parts for culprit in found.constraints))
    record_property("is_narrowest", found.is_narrowest)
