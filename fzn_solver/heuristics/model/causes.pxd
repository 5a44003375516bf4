cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.evaluation cimport Evaluation
from fzn_solver.heuristics.model.queues cimport ResourceQueues
from fzn_solver.heuristics.model.records cimport PushRecord, Vertex
from fzn_solver.native cimport i32, i64

cdef enum:
    BY_FLOOR, BY_ARC, BY_BOOKING

# What holds a derived node up.
cdef struct Hindrance:
    i32 kind  # or NONE
    i32 node
    i32 item  # the floor or lift, the arc, or the node's booking
    i32 blocker  # the booking that it waits for


@cython.final
cdef class CriticalPath:
    cdef CompiledGraph graph
    cdef Evaluation evaluation
    cdef ResourceQueues queues
    cdef Vertex* nodes
    cdef Dice dice
    cdef Hindrance found
    cdef i32 count

    cdef Hindrance link_on_path(self, i32 node, i32 patience) noexcept nogil
    cdef inline Hindrance hindrance_of(self, i32 node) noexcept nogil
    cdef inline void offer(self, i32 kind, i32 node, i32 item, i32 blocker) noexcept nogil
    cdef inline i32 blocker_of(self, i32 booking, i64 time) noexcept nogil
    cdef inline bint can_change(self, Hindrance* hindrance) noexcept nogil
    cdef inline i32 derived_behind(self, i32 node) noexcept nogil
