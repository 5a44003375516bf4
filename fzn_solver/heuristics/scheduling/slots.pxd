from fzn_solver.native cimport i32, i64, u64, vector
from fzn_solver.heuristics.scheduling.calendar cimport Calendar


cdef class Slots(Calendar):
    cdef vector[u64] loads  # per unit of time
    cdef vector[u64] demands  # per mode
    cdef u64 idle
    cdef u64 carries
    cdef i64 used

    cdef void clear(self) noexcept nogil
    cdef i64 earliest_fit(self, i32 mode, i64 time) noexcept nogil
    cdef void reserve(self, i32 mode, i64 start) noexcept nogil
    cdef inline bint overloads(self, u64 load) noexcept nogil
