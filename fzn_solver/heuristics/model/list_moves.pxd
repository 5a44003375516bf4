cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.dice cimport Dice
from fzn_solver.heuristics.model.editing cimport Editor
from fzn_solver.heuristics.model.ordering cimport ListOrder
from fzn_solver.heuristics.model.queues cimport ResourceQueues
from fzn_solver.heuristics.model.records cimport BookingRecord, Vertex
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class ListMoves:
    cdef CompiledGraph graph
    cdef Editor editor
    cdef ListOrder order
    cdef ResourceQueues queues
    cdef Dice dice
    cdef Vertex* nodes
    cdef vector[i32] places  # per node, or NONE
    cdef vector[i32] tasks  # the nodes whose place in the list matters

    cdef inline i32 any_task(self) noexcept nogil
    cdef inline BookingRecord* any_booking(self, i32 node) noexcept nogil
    cdef inline i32 rival_of(self, i32 node) noexcept nogil
    cdef inline i32 choice_of(self, i32 node) noexcept nogil
    cdef inline i64 length_of(self, i32 node) noexcept nogil
    cdef void move_to(self, i32 node, i32 position) noexcept nogil
    cdef bint shift(self) noexcept nogil
    cdef bint shift_far(self) noexcept nogil
    cdef bint rechoose(self) noexcept nogil
    cdef bint jump(self) noexcept nogil
    cdef bint trade(self) noexcept nogil
    cdef bint move_floor(self) noexcept nogil
    cdef bint drop_floor(self) noexcept nogil
    cdef bint slide(self) noexcept nogil
