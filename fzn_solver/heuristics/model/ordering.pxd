cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.queues cimport ResourceQueues
from fzn_solver.heuristics.model.records cimport Vertex
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport Keyed, i32, i64, vector

cdef enum:
    UNSEEN, OPEN, MOVED


@cython.final
cdef class ListOrder:
    cdef CompiledGraph graph
    cdef NodeValues values
    cdef ResourceQueues queues
    cdef Vertex* nodes
    cdef vector[i32] trail  # stretches of the list as they were, each followed by its position and length
    cdef vector[i32] marks
    cdef vector[i32] moved
    cdef vector[i32] inputs  # those that the walk has yet to visit
    cdef vector[i32] path  # pairs of a node and where its inputs begin
    cdef vector[Keyed] keys
    cdef vector[i64] times  # per position, as of the last sorting

    cdef bint hoist_inputs(self, i32 node) noexcept nogil
    cdef void put_before(self, i32 node, i32 position) noexcept nogil
    cdef void put_after(self, i32 node, i32 position) noexcept nogil
    cdef void put_at_time(self, i32 node, i64 time) noexcept nogil
    cdef void sort_by_time(self, i32 block) noexcept nogil
    cdef void replace(self, vector[i32]* order) noexcept nogil
    cdef inline void list_inputs(self, i32 node, i32 first) noexcept nogil
    cdef inline void offer_input(self, i32 node, i32 first) noexcept nogil
    cdef inline bint gather(self, i32 origin, i32 first, i32 root) noexcept nogil
    cdef inline void enter(self, i32 node, i32 first) noexcept nogil
    cdef inline void abandon(self) noexcept nogil
    cdef void rearrange(self, i32 first, i32 last, bint to_front) noexcept nogil
    cdef inline void wake_around(self, i32 node) noexcept nogil
    cdef void undo(self, i32 length) noexcept nogil
