"""Solves FlatZinc text in process, always with explanations checked, and by brute force."""

import itertools

from fzn_solver.check.definitions import definition_of
from fzn_solver.check.inference import check_inference
from fzn_solver.check.solution import SolutionChecker
from fzn_solver.engine.engine import Engine
from fzn_solver.flatzinc.model import IntSet, Variable
from fzn_solver.flatzinc.reader import read
from fzn_solver.flatzinc.source import Source
from fzn_solver.posting.problem import Problem
from fzn_solver.search.driver import Search
from fzn_solver.search.features import features_of
from fzn_solver.search.plan import plan_for
from fzn_solver.search.subsolvers.heuristic import HeuristicSearch


def model_of(text):
    return read(Source("model.fzn", text))


def posted(text, auditor=check_inference, poll=None, summarises=False, **options):
    model = model_of(text)
    engine = Engine()
    engine.set_poll(poll)
    if summarises:
        engine.summary.longest_trail, engine.summary.longest_level = 0, 3
    if auditor:
        engine.set_auditor(auditor)
    return Problem(model, engine, **options)


def search_of(text, *, free=False, seed=0, **options):
    return Search(posted(text, is_free=free, **options), free=free, seed=seed, warn=_no_warning)


def heuristics_of(search):
    """The construction, and then the subsolver of each heuristic in the search's plan."""
    state = search.state
    plan = plan_for(features_of(state), state.params)
    subsolvers = [row.make(state) for rows in plan for row in rows if row.applies]
    return [subsolver for subsolver in subsolvers if isinstance(subsolver, HeuristicSearch)]


def work_of_a_turn(subsolver, best):
    """Lets a heuristic search from any values at all. The engine does not run what it suggests."""
    state, began = subsolver.state, subsolver.state.work()
    state.best = best
    list(subsolver.turn())
    return state.work() - began


def _no_warning(message):
    raise AssertionError(message)


def solutions(text, **options):
    """Every solution in the order found, or every improving one, each as a dict of the outputs."""
    search = search_of(text, **options)
    model = search.problem.model
    checker = SolutionChecker(model)
    found = []
    for bounds in search.solutions():
        values = search.problem.values(bounds)
        checker.check(values)
        found.append({v.name: values[v.index] for v in model.output_variables()})
    assert search.exhausted
    if error := search.problem.range_error():
        raise error
    return found


def root_bounds(text, *, with_cases=False):
    """The bounds of the integers and Booleans after propagation alone, or None if that fails."""
    problem = posted(text + "solve satisfy;")
    views = {v.name: problem.context.view(v) for v in problem.model.variables}
    if not (problem.propagate(10**9) if with_cases else problem.engine.propagate_root()):
        return None
    return {name: (problem.engine.lower(view), problem.engine.upper(view)) for name, view in views.items()}


def brute_force(text):
    """All solutions, by trying every value of every variable against the checker's definitions."""
    model = model_of(text)
    due = [[] for _ in range(len(model.variables) + 1)]
    for constraint in model.constraints:
        cells = [cell for arg in constraint.args for cell in (arg if isinstance(arg, list) else [arg])]
        due[max((cell.index + 1 for cell in cells if isinstance(cell, Variable)), default=0)].append(
            constraint
        )
    domains = [_domain(variable) for variable in model.variables]

    def extend(values):
        if all(definition_of(c.name)(*_evaluated(c.args, values)) for c in due[len(values)]):
            if len(values) == len(domains):
                yield {v.name: values[v.index] for v in model.output_variables()}
            else:
                for value in domains[len(values)]:
                    yield from extend([*values, value])

    return list(extend([]))


def _domain(variable):
    if variable.kind == "bool":
        return [False, True]
    values = list(variable.domain)
    if variable.kind == "int":
        return values
    return [
        IntSet.of(subset)
        for size in range(len(values) + 1)
        for subset in itertools.combinations(values, size)
    ]


def _evaluated(item, values):
    if isinstance(item, list):
        return [_evaluated(cell, values) for cell in item]
    return values[item.index] if isinstance(item, Variable) else item


def assert_exact(text, **options):
    """The solver lists each solution exactly once."""
    found = [tuple(solution.values()) for solution in solutions(text, **options)]
    assert len(found) == len(set(found)), text
    assert set(found) == {tuple(solution.values()) for solution in brute_force(text)}, text
