cimport cython

from fzn_solver.native cimport i32, i64, vector
from fzn_solver.propagators.scheduling.records cimport Segment
from fzn_solver.heuristics.scheduling.records cimport Want


@cython.final
cdef class Loads:
    cdef vector[vector[Segment]] timelines  # per resource
    cdef vector[vector[Segment]] idle  # with only the downtimes
    cdef vector[i64] capacities

    cdef void clear(self) noexcept nogil
    cdef i64 earliest_fit(self, Want* want, i64 time, i64 duration) noexcept nogil
    cdef inline i64 last_shortage(self, vector[Segment]* timeline, i64 room) noexcept nogil
    cdef void reserve(self, Want* want, i64 start, i64 end, i64 sign) noexcept nogil
    cdef void add(self, i32 resource, i64 start, i64 end, i64 amount) noexcept nogil
    cdef inline void join(self, vector[Segment]* timeline, i32 position) noexcept nogil
    cdef i64 last_clash(self, Want* want, i64 start, i64 end) noexcept nogil
