"""Builds the graph of a model, in time and memory that follow the model's size."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from fzn_solver.flatzinc.model import Constraint, Expr, IntSet, Model, Variable
from fzn_solver.polling import polled
from fzn_solver.structure.graph import bookings
from fzn_solver.structure.graph.bookings import RECTANGLES, WITH_SETUPS, Claimable
from fzn_solver.structure.graph.choices import take_choices, take_matrices, take_tables
from fzn_solver.structure.graph.combinatorial import COMBINATORIAL
from fzn_solver.structure.graph.definitions import Definer, Reserved
from fzn_solver.structure.graph.equations import restate_cases, restate_equations
from fzn_solver.structure.graph.finishing import add_check, add_limit, mark_derived, narrow_domains, numbered
from fzn_solver.structure.graph.grids import grids_of, without_measures
from fzn_solver.structure.graph.groups import Groups
from fzn_solver.structure.graph.ideals import ideals_of
from fzn_solver.structure.graph.inequalities import InequalityReader
from fzn_solver.structure.graph.intervals import INTERVALS, span_formulas
from fzn_solver.structure.graph.layers import Layers
from fzn_solver.structure.graph.nodes import Graph, GraphNode, Grid, Op, Operand
from fzn_solver.structure.graph.places import places_of
from fzn_solver.structure.graph.roles import labels_in
from fzn_solver.structure.graph.routes import described
from fzn_solver.structure.graph.rows import literals_of
from fzn_solver.structure.graph.sequences import CIRCUITS, SequenceFinder
from fzn_solver.structure.graph.settling import Settler
from fzn_solver.structure.graph.smoothing import costs_in, smoothing_of
from fzn_solver.structure.graph.targets import Roles, Targets
from fzn_solver.structure.graph.translation import Translation
from fzn_solver.structure.graph.twins import separate_twins
from fzn_solver.structure.normal.aliases import Aliases
from fzn_solver.structure.schedule import Schedule, Task, TaskMode

MOST_DISTRIBUTED = 8  # parts of a conjunction in a clause that become a clause each
_GLOBALS = COMBINATORIAL | INTERVALS


def graph_of(model: Model, aliases: Aliases, schedule: Schedule, constraints: Sequence[Constraint]) -> Graph:
    """Takes the constraints that the schedule does not stand for. Raises Unsuitable if the numbers are too large."""
    graph = Translation(aliases)
    others = _read_builtins(graph, model, schedule, constraints)
    sign = -1 if model.goal == "maximize" else 1
    objective = graph.sum([sign], [graph.of(model.objective)])
    goals = [graph.sum([own], [graph.of(variable)]) for variable, own in model.earlier_goals]
    claimables = _read_schedule(graph, schedule, others)
    starts = {own.start[0] for claimable in claimables for own in claimable.resource.bookings}
    groups = _read_globals(graph, model, others, starts)
    listed = [part for own in claimables if (part := bookings.listed_part(graph, own, groups.is_free))]
    separate_twins(groups)
    _split_clauses(graph)
    controls = [x for own in listed for booking in own.resource.bookings for x in booking[1:4]]
    labels = labels_in(graph.requirements, [objective, *goals, *controls])
    for cost in (objective, *goals):
        _mirror_profits(
            graph, cost, [node for node in costs_in(cost) if groups.is_free(node)], starts | labels
        )
    capacities = {own.resource.capacity[0] for own in listed}
    targets = Targets(graph, groups, Roles(starts, labels, capacities, set(costs_in(objective))))
    restate_equations(targets)
    restate_cases(targets)
    InequalityReader(targets).restate_all()
    grids = grids_of(graph, model, lambda node: groups.is_free(node) and node not in starts)
    return _finished(targets, listed, objective, goals, grids)


def _finished(
    targets: Targets, listed: list[Claimable], objective: Operand, goals: list[Operand], grids: list[Grid]
) -> Graph:
    graph, groups, roles = targets.graph, targets.groups, targets.roles
    pushes, resources = Settler(targets, listed).settled()
    narrow_domains(node for node in graph.nodes if node not in groups.members)
    floored = mark_derived(pushes, resources) - roles.starts
    labels = {node for node in floored if node in roles.labels or node.is_boolean()}
    grids = without_measures(grids, labels)
    limits = [add_limit(graph, goal) for goal in goals]
    for requirement in polled(graph.requirements):
        add_check(graph, requirement)
    smoothing = smoothing_of(graph, objective, pushes)
    nodes = numbered(graph, [objective, smoothing], pushes, resources)
    layers = Layers(nodes, pushes, resources)
    blocks = [block for block in layers.blocks() if block]
    for node in (node for block in blocks for node in block if node.op is Op.DERIVED):
        node.is_checked = True  # an arc on a cycle may fail
    return Graph(
        nodes=nodes,
        levels=layers.levels(),
        blocks=blocks,
        pushes=pushes,
        resources=resources,
        rings=[described(ring, nodes, pushes, grids) for ring in groups.rings],
        arrangements=groups.arrangements,
        grids=grids,
        labels=[node for node in nodes if node in labels],
        ideals=ideals_of(objective, pushes),
        places=places_of(pushes),
        objective=objective,
        smoothing=smoothing,
        limits=limits,
        counterparts=graph.counterparts,
        recoveries=graph.recoveries,
    )


def _read_builtins(
    graph: Translation, model: Model, schedule: Schedule, constraints: Sequence[Constraint]
) -> list[Constraint]:
    """Define what can be defined, and return the globals."""

    def leaders(cells: Iterable[Expr]) -> set[Variable]:
        return {graph.aliases.leader(cell) for cell in cells if type(cell) is Variable}

    sequences = [c.args[0] for c in constraints if c.name in (*CIRCUITS, "pyfzn_inverse")]
    sequences += [c.args[2] for c in constraints if c.name == "pyfzn_inverse"]
    sequenced = leaders(cell for cells in sequences for cell in cells)
    times = [task.start for task in schedule.tasks]
    times += [x for packing in schedule.packings for box in packing.boxes for x in box.origin]
    intervals: list[Task | TaskMode] = [
        *schedule.tasks,
        *(mode for task in schedule.tasks for mode in task.modes),
    ]
    presences = {
        presence: start
        for interval in polled(intervals)
        for presence in leaders([interval.presence])
        for start in leaders([interval.start])
    }
    for circuit in (c for c in constraints if c.name in CIRCUITS):
        _widen_successors(graph, *circuit.args)
    annotated = leaders(model.annotated_variables(only_hints=False)) - leaders([model.objective])
    reserved = Reserved(sequenced | leaders(times), sequenced, presences, annotated)
    definer = Definer(graph, reserved, leaders(model.output_variables()))
    definer.read(constraints, [x for c in constraints if c.name == "pyfzn_span" for x in span_formulas(c)])
    return definer.others


def _widen_successors(graph: Translation, cells: list[Expr], first: int) -> None:
    """A circuit that is being built or mended takes arcs that the domains forbid."""
    for cell in (cell for cell in cells if type(cell) is Variable):
        leader, sign, offset = graph.aliases.resolve(cell)
        graph.widened[leader] = IntSet([(first, first + len(cells) - 1)]).mapped(sign, -sign * offset)


def _read_schedule(graph: Translation, schedule: Schedule, others: list[Constraint]) -> list[Claimable]:
    for separation in polled(schedule.separations):
        if not separation.is_stated:
            graph.require(bookings.separation_truth(graph, separation))
    claimables = [bookings.resource_of(graph, resource) for resource in schedule.posted_resources()]
    claimables = bookings.with_gaps_for_rigid_jobs(claimables)
    return claimables + [bookings.plane_of(graph, c) for c in others if c.name in RECTANGLES]


def _read_globals(
    graph: Translation, model: Model, constraints: list[Constraint], starts: set[GraphNode]
) -> Groups:
    """Keep by the moves what they can keep, and require the rest."""
    groups = Groups(graph, starts)
    later = [c for c in constraints if c.name in (*CIRCUITS, "fzn_all_different_int", "pyfzn_table")]
    read = {*later, *(c for c in constraints if c.name in (*RECTANGLES, WITH_SETUPS))}
    for constraint in polled(c for c in constraints if c not in read):
        graph.require(_GLOBALS[constraint.name](graph, *constraint.args))
    kept = SequenceFinder(groups).take_all(model, constraints)
    tables = take_tables(groups, [c for c in later if c.name == "pyfzn_table"])
    take_matrices(groups)
    take_choices(groups, model)
    for constraint in polled(tables + [c for c in later if c not in kept and c.name != "pyfzn_table"]):
        graph.require(_GLOBALS[constraint.name](graph, *constraint.args))
    return groups


def _split_clauses(graph: Translation) -> None:
    """Write an equivalence, and a clause that holds one short conjunction, as several plain clauses."""
    for requirement in polled(list(graph.requirements)):
        node, sign, _ = requirement
        literals = literals_of(requirement)
        wholes = [x for x in literals if x[1] > 0 and 0 < len(x[0].parts) <= MOST_DISTRIBUTED]
        if len(wholes) == 1:
            rest = [literal for literal in literals if literal != wholes[0]]
            clauses = [graph.any_of([*rest, part]) for part in wholes[0][0].parts]
        elif node.op is Op.IS_ZERO and sign > 0 and _joins_two_booleans(node):
            clauses = [graph.at_most_zero(*_terms(node, 1)), graph.at_most_zero(*_terms(node, -1))]
        else:
            continue
        del graph.requirements[requirement]
        for clause in clauses:
            graph.require(clause)


def _joins_two_booleans(equation: GraphNode) -> bool:
    return len(equation.operands) == 2 and all(node.is_boolean() for node, _, _ in equation.operands)


def _terms(equation: GraphNode, sign: int) -> tuple[dict[GraphNode, int], int]:
    return {node: sign * weight for node, weight, _ in equation.operands}, sign * equation.constant


def _mirror_profits(graph: Translation, cost: Operand, free: list[GraphNode], kept: set[GraphNode]) -> None:
    """Replace a measure that should be high by the negation of one that should be low, which arcs can push."""
    weights = costs_in(cost)
    for node in free:
        if weights[node] < 0 and node not in kept and not node.is_boolean() and node not in graph.choices:
            mirror = graph.decision(node.domain().mapped(-1, 0))
            node.op, node.operands, node.allowed = Op.SUM, [(mirror, -1, 0)], None
            graph.recoveries[mirror] = partial(_negation_of, node)


def _negation_of(node: GraphNode, values: Mapping[GraphNode, int]) -> int:
    return -values.get(node, 0)
