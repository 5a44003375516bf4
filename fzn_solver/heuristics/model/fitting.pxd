cimport cython

from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.queues cimport ResourceQueues
from fzn_solver.heuristics.model.records cimport BookingRecord, Vertex
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.heuristics.scheduling.profile cimport LoadProfile
from fzn_solver.native cimport Keyed, i32, i64, vector

# What a booking has put on the profile.
cdef struct Reservation:
    i64 start
    i64 end
    i64 amount


@cython.final
cdef class Fitting:
    cdef CompiledGraph graph
    cdef NodeValues values
    cdef ResourceQueues queues
    cdef Vertex* nodes
    cdef LoadProfile profile
    cdef vector[vector[Reservation]] reservations
    cdef vector[i32] binding  # the resources whose gaps have delayed a task in this move
    cdef vector[Keyed] obstacles
    cdef i64 shortage  # by how much the demands in the last fit exceed a whole capacity

    cdef i64 after_machines(self, i32 node, i64 time) noexcept nogil
    cdef i64 into_gaps(self, i32 node, i64 time) noexcept nogil
    cdef inline i64 first_gap(self, BookingRecord* booking, i64 start) noexcept nogil
    cdef inline void reserve_up_to(self, i32 resource, i32 count) noexcept nogil
    cdef inline void release_from(self, i32 resource, i32 slot) noexcept nogil
    cdef inline i64 first_gap_in_lane(self, i32 number, i64 start) noexcept nogil
