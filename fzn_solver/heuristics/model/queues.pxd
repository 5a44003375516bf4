cimport cython

from fzn_solver.heuristics.model.attachments cimport Attachments
from fzn_solver.heuristics.model.compiled cimport CompiledGraph
from fzn_solver.heuristics.model.records cimport BookingRecord, Vertex
from fzn_solver.heuristics.model.values cimport NodeValues
from fzn_solver.native cimport i32, i64, vector

# What has changed on a resource during one evaluation.
cdef struct Disturbance:
    i64 start
    i64 end
    i64 stamp
    i32 verified  # so many reservations are known to be up to date


@cython.final
cdef class ResourceQueues:
    cdef CompiledGraph graph
    cdef NodeValues values
    cdef Vertex* nodes
    cdef Attachments booked  # each booking that is there hangs on its start
    cdef vector[vector[i32]] queues  # per resource, its bookings in the order of the list
    cdef vector[i32] trail  # pairs of a booking and the slot that it left, or NONE if it joined
    cdef vector[vector[vector[i64]]] setups
    cdef vector[Disturbance] disturbances
    cdef vector[vector[i32]] lane_mates  # per booking, where lanes are fixed
    cdef vector[bint] has_fixed_lanes  # per resource
    cdef i64 stamp

    cdef void reconcile(self, i32 booking) noexcept nogil
    cdef void join(self, i32 booking) noexcept nogil
    cdef void leave(self, i32 booking) noexcept nogil
    cdef inline void insert(self, i32 booking, i32 slot) noexcept nogil
    cdef inline void erase(self, i32 booking) noexcept nogil
    cdef void undo(self, i32 length) noexcept nogil
    cdef i64 end_of(self, i32 booking) noexcept nogil
    cdef i32 first_own_slot(self, BookingRecord* booking) noexcept nogil
    cdef i64 free_after(self, i32 earlier, BookingRecord* booking) noexcept nogil
    cdef vector[i32]* rivals_of(self, i32 booking) noexcept nogil
    cdef bint share_lane(self, BookingRecord* first, BookingRecord* second) noexcept nogil
    cdef void note_placed(self, i32 node, i64 old) noexcept nogil
    cdef inline void disturb_anywhere(self, i32 booking, i32 slot) noexcept nogil
    cdef inline void disturb(self, i32 booking, i32 slot, i64 start, i64 end, bint is_in_lane) noexcept nogil
    cdef Disturbance* disturbance_of(self, i32 resource) noexcept nogil
    cdef inline void pass_on(self, i32 resource, i32 slot) noexcept nogil
    cdef inline bint has_looked_at(self, i32 booking, i64 start, i64 end) noexcept nogil
