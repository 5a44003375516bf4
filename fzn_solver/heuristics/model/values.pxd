cimport cython

from fzn_solver.heuristics.model.attachments cimport Attachments
from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.records cimport Listener, Saved, Vertex
from fzn_solver.native cimport i32, i64, u64, vector


@cython.final
cdef class NodeValues:
    cdef CompiledGraph graph
    cdef Vertex* nodes
    cdef vector[Listener] listeners
    cdef Attachments followers  # each element hangs on the cell that it has selected
    cdef Attachments arcs  # each arc that is switched on hangs on its target
    cdef vector[Saved] trail
    cdef i32 saved  # the length of the trail, whose vector only grows
    cdef vector[i32] heads  # per level, its first queued node
    cdef vector[u64] busy  # a bit for each level that has one
    cdef i32 first_busy  # no earlier word has a bit
    cdef vector[i32] late  # the nodes of the block at hand that a later one has woken
    cdef vector[i32] changed_bookings
    cdef vector[i32] violated
    cdef i32 failing_lifts  # how many of them stand for arcs from later in the list
    cdef vector[i32] places  # per node, in `violated`
    cdef vector[i32] worsened  # the nodes whose violation has grown in this move
    cdef vector[double] weights
    cdef double penalty
    cdef i32 clock  # the number of the move at hand
    cdef i64 work

    cdef void decide(self, i32 node, i64 value) noexcept nogil
    cdef void settle(self, i32 node, i64 raw) noexcept nogil
    cdef void store(self, i32 node, i64 raw, i64 value, i64 excess) noexcept nogil
    cdef inline void save(self, i32 node) noexcept nogil
    cdef void set_excess(self, i32 node, i64 excess) noexcept nogil
    cdef inline void notify(self, i32 node, i64 old) noexcept nogil
    cdef inline void add_to_sum(self, i32 node, i64 change) noexcept nogil
    cdef inline void notify_tests(self, Vertex* node, i64 old) noexcept nogil
    cdef inline i32 first_from(self, i32 low, i32 high, i64 number) noexcept nogil
    cdef inline void notify_other(self, Listener* listener) noexcept nogil
    cdef void aim(self, i32 arc) noexcept nogil
    cdef void wake(self, i32 node) noexcept nogil
    cdef inline void enqueue(self, i32 node) noexcept nogil
    cdef i32 next_queued(self) noexcept nogil
    cdef void undo(self, i32 length) noexcept nogil
    cdef void weigh(self) noexcept nogil
