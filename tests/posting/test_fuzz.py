"""Well-typed nonsense for every predicate. It must be solved or refused; the checked build traps the rest."""

import itertools

import pytest
from support.generating import RandomModel, seeds
from support.solving import search_of

from fzn_solver.check.solution import SolutionChecker
from fzn_solver.errors import InputError
from fzn_solver.posting.table import all_predicates

EXTREMES = [
    0,
    1,
    -1,
    2,
    3,
    2**31,
    -(2**31),
    2**59 - 1,
    2**60,
    -(2**60),
    2**62,
    2**63 - 2,
    2**63 - 1,
    -(2**63),
]
MOST_POLLS = 2


class WildModel(RandomModel):
    def number(self):
        return self.random.choice(EXTREMES) if self.random.random() < 0.15 else self.random.randint(-1, 4)

    def scalar(self, parameter, repeat):
        roll = self.random.random()
        if parameter.kind == "set" and roll < 0.3:
            return "{}..{}".format(*sorted([self.number(), self.number()]))
        if parameter.kind != "int" or (parameter.is_variable and roll < 0.4):
            return super().scalar(parameter, repeat)
        if not parameter.is_variable or roll < 0.6:
            return self.number()
        return self.declare(
            "int", "int" if roll < 0.7 else "{}..{}".format(*sorted([self.number(), self.number()])), 1
        )


def is_answered(text, seed):
    polls = itertools.count()
    try:
        search = search_of(text, seed=seed, auditor=None, poll=lambda: next(polls) > MOST_POLLS)
    except InputError:
        return False
    checker = SolutionChecker(search.problem.model)
    for bounds in itertools.islice(search.solutions(), 5):
        checker.check(search.problem.values(bounds))
    return True


@pytest.mark.parametrize(
    "row", all_predicates(), ids=lambda row: f"{row.name}/{row.signature.count(',') + 1}"
)
def test_solved_or_refused(row):
    answered = 0
    for seed in seeds(100):
        model = WildModel(seed, most_assignments=10**9)
        model.constrain(row.name, *model.arguments(row.signature))
        goal = (
            f"maximize {model.variables['int'][0]}" if seed % 3 == 0 and model.variables["int"] else "satisfy"
        )
        text = model.text(goal)
        try:
            answered += is_answered(text, seed)
        except Exception as error:
            error.add_note(text)
            raise
    assert answered > 0 or row.misfit
