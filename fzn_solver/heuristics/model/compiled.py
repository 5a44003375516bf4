"""A graph in the form that compiled loops read."""

from __future__ import annotations

from cython import address, bint, declare, pointer
from cython.cimports.fzn_solver.heuristics.model.records import (
    BLOCK,
    DECISION,
    IDLE,
    NONE,
    Affine,
    BlockRecord,
    BookingRecord,
    PushRecord,
    ResourceRecord,
    Vertex,
    clamped,
    value_of,
)
from cython.cimports.fzn_solver.native import INF, i32, i64

from fzn_solver.polling import polled
from fzn_solver.structure.graph.nodes import Graph, GraphNode, ListResource, Op, Operand, Push


def affine(operand: Operand) -> Affine:
    record = declare(Affine)
    record.node, record.scale, record.offset = operand[0].number, operand[1], operand[2]
    return record


class CompiledGraph:
    """The nodes keep their numbers, and the search's own follow them. The enums of the graph count from 1."""

    def __init__(self, graph: Graph) -> None:
        tables: dict[int, int] = {}
        for node in polled(graph.nodes):
            self.add_graph_node(node, graph.levels[node.number], tables)
        for node in polled(graph.nodes):
            number: i32 = node.number
            if node.array:
                array = address(self.nodes[node.array.number])
                self.nodes[number].data, self.nodes[number].size = array.first, array.last - array.first
                self.nodes[number].constant = node.array.number
            elif node.op is Op.ARRAY:
                for cell, _, _ in node.operands:
                    self.nodes[cell.number].is_cell = True
            elif node.op is Op.DERIVED:
                self.add_floor_and_lift(number)
        for push in polled(graph.pushes):
            self.add_push(push)
        for resource in polled(graph.resources):
            self.add_resource(resource)
        for block in polled(graph.blocks):
            self.add_block([node.number for node in block])
        self.objective, self.smoothing = affine(graph.objective), affine(graph.smoothing)

    def add_node(self, op: i32, low: i64, high: i64) -> i32:
        node = declare(Vertex)
        node.op, node.low, node.high, node.state = op, low, high, IDLE
        node.value = node.raw = low
        node.excess = node.constant = 0
        node.is_cell = node.is_listed = False
        node.sums = node.equalities = node.thresholds = node.others = node.end = 0
        node.touches = node.changed = node.level = node.first = node.last = node.data = node.size = 0
        node.next_queued = node.block = node.position = NONE
        self.nodes.push_back(node)
        self.gaps.resize(self.nodes.size())
        self.is_checked.push_back(False)
        self.owners.push_back(NONE)
        return self.nodes.size() - 1

    def add_graph_node(self, node: GraphNode, level: i32, tables: dict[int, int]) -> None:
        number = self.add_node(node.op.value - 1, node.low, node.high)
        record = address(self.nodes[number])
        record.constant, record.level, record.first = node.constant, level, self.operands.size()
        for operand in node.operands:
            self.operands.push_back(affine(operand))
        record.last = self.operands.size()
        self.is_checked[number] = node.is_checked
        if node.op is Op.LOOKUP:
            if id(node.table) not in tables:
                tables[id(node.table)] = self.tables.size()
                for entry in node.table:
                    self.tables.push_back(min(max(entry, -INF // 4), INF // 4))
            record.data, record.size = tables[id(node.table)], len(node.table)
        if node.allowed:
            bounds = [node.low - 1, *[end for limits in node.allowed.ranges for end in limits], node.high + 1]
            for k in range(0, len(bounds), 2):
                if bounds[k] + 1 < bounds[k + 1]:
                    self.gaps[number].push_back(bounds[k] + 1)
                    self.gaps[number].push_back(bounds[k + 1] - 1)

    def add_floor_and_lift(self, node: i32) -> None:
        """The floor is the search's wish, and the lift what arcs from later in the list demand."""
        floor = self.add_node(DECISION, self.nodes[node].low, self.nodes[node].high)
        self.add_node(DECISION, self.nodes[node].low, self.nodes[node].high)
        self.nodes[node].data, self.nodes[node].size = floor, self.gaps[node].size()
        self.owners[floor] = self.owners[floor + 1] = node

    def add_push(self, push: Push) -> None:
        record = declare(PushRecord)
        record.source, record.lag, record.guard = affine(push.source), affine(push.lag), affine(push.guard)
        record.index, record.is_indexed = affine(push.pointer or push.guard), push.pointer is not None
        record.kind, record.target = push.kind.value - 1, push.target.number
        self.pushes.push_back(record)

    def add_resource(self, resource: ListResource) -> None:
        first: i32 = self.bookings.size()
        for start, length, amount, lane, setup in resource.bookings:
            self.nodes[start[0].number].is_listed = True
            self.bookings.push_back(
                BookingRecord(
                    affine(start),
                    affine(length),
                    affine(amount),
                    affine(lane),
                    self.resources.size(),
                    setup,
                    NONE,
                )
            )
        kind, has_downtimes = resource.kind.value - 1, bool(resource.downtimes)
        self.resources.push_back(
            ResourceRecord(affine(resource.capacity), kind, first, self.bookings.size(), has_downtimes, False)
        )

    def add_block(self, members: list[int]) -> None:
        own, first = self.add_node(BLOCK, 0, 0), self.order.size()
        self.nodes[own].level, self.nodes[own].data = self.nodes[members[0]].level, self.blocks.size()
        for member in members:
            self.nodes[member].block, self.nodes[member].position = self.blocks.size(), self.order.size()
            self.order.push_back(member)
        self.blocks.push_back(BlockRecord(own, first, self.order.size(), self.order.size(), 0, NONE, 0))

    def next_allowed(self, node: i32, value: i64) -> i64:
        """Return the value itself, or the first after the hole that it lies in."""
        gaps = address(self.gaps[node])
        low: i32 = 0
        high: i32 = gaps.size() // 2
        while low < high:
            middle: i32 = (low + high) // 2
            if gaps[0][2 * middle + 1] < value:
                low = middle + 1
            else:
                high = middle
        return gaps[0][2 * low + 1] + 1 if 2 * low < gaps.size() and gaps[0][2 * low] <= value else value

    def allows(self, node: i32, value: i64) -> bint:
        if not self.nodes[node].low <= value <= self.nodes[node].high:
            return False
        return self.gaps[node].empty() or self.next_allowed(node, value) == value

    def selected(self, element: i32) -> pointer[Affine]:
        """Return the cell that an element's index points at."""
        node = address(self.nodes[element])
        index = value_of(address(self.nodes[0]), address(self.operands[node.first]))
        return address(self.operands[node.data + clamped(index, 0, node.size - 1)])

    def aimed(self, push: pointer[PushRecord]) -> pointer[Affine]:
        """Return the cell that an indexed arc points at."""
        array = address(self.nodes[push.target])
        index = value_of(address(self.nodes[0]), address(push.index))
        return address(self.operands[array.first + clamped(index, 0, array.last - array.first - 1)])

    def demand_of(self, push: pointer[PushRecord]) -> i64:
        """Return the value that an arc asks of its target."""
        nodes = address(self.nodes[0])
        total = value_of(nodes, address(push.source)) + value_of(nodes, address(push.lag))
        return total - self.aimed(push).offset if push.is_indexed else total
