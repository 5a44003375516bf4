cimport cython

from fzn_solver.heuristics.model.records cimport (
    Affine, BlockRecord, BookingRecord, PushRecord, ResourceRecord, Vertex
)
from fzn_solver.native cimport i32, i64, vector


cdef Affine affine(object operand)


@cython.final
cdef class CompiledGraph:
    cdef vector[Vertex] nodes
    cdef vector[Affine] operands
    cdef vector[i64] tables
    cdef vector[vector[i64]] gaps  # per node, the first and the last value of each hole in its domain
    cdef vector[bint] is_checked
    cdef vector[i32] owners  # per node, the derived node whose floor or lift it is, or NONE
    cdef vector[PushRecord] pushes
    cdef vector[BookingRecord] bookings
    cdef vector[ResourceRecord] resources
    cdef vector[BlockRecord] blocks
    cdef vector[i32] order  # the list: the nodes of one block after another
    cdef Affine objective
    cdef Affine smoothing

    cdef i32 add_node(self, i32 op, i64 low, i64 high) noexcept nogil
    cdef i64 next_allowed(self, i32 node, i64 value) noexcept nogil
    cdef bint allows(self, i32 node, i64 value) noexcept nogil
    cdef Affine* selected(self, i32 element) noexcept nogil
    cdef Affine* aimed(self, PushRecord* push) noexcept nogil
    cdef i64 demand_of(self, PushRecord* push) noexcept nogil
