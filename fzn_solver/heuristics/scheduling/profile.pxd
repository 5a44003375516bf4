from fzn_solver.heuristics.scheduling.records cimport Demand, Plateau
from fzn_solver.native cimport i32, i64, vector


cdef class LoadProfile:
    cdef vector[vector[Demand]] demands  # per mode
    cdef vector[i64] capacities
    cdef vector[vector[Plateau]] loads  # per resource, from -INF to a last plateau at INF
    cdef vector[vector[Plateau]] idle  # with only the downtimes
    cdef vector[i32] fingers  # the plateau that was last looked at
    cdef i64 work

    cdef void clear(self) noexcept nogil
    cdef i64 earliest_fit(self, i32 mode, i64 time, i64 length) noexcept nogil
    cdef void reserve(self, i32 mode, i64 start, i64 end, i64 sign) noexcept nogil
    cdef void block(self, i32 mode, i64 start, i64 end, i64 sign) noexcept nogil
    cdef i64 last_clash(self, i32 mode, i64 start, i64 end) noexcept nogil
    cdef inline i64 earliest_room(self, Demand* demand, i64 time, i64 length) noexcept nogil
    cdef inline i64 last_shortage(self, i32 resource, i64 room) noexcept nogil
    cdef inline i32 plateau_at(self, i32 resource, i64 time) noexcept nogil
    cdef inline void add(self, i32 resource, i64 start, i64 end, i64 amount) noexcept nogil
    cdef inline void join(self, vector[Plateau]* load, i32 position) noexcept nogil
