from fzn_solver.native cimport i32, i64, vector
from fzn_solver.propagators.scheduling.records cimport Segment
from fzn_solver.heuristics.scheduling.calendar cimport Calendar
from fzn_solver.heuristics.scheduling.records cimport Need


cdef class Timelines(Calendar):
    cdef vector[vector[Segment]] timelines  # per resource
    cdef vector[vector[Need]] needs  # per mode
    cdef vector[i64] capacities
    cdef vector[i32] cursors

    cdef void clear(self) noexcept nogil
    cdef i64 earliest_fit(self, i32 mode, i64 time) noexcept nogil
    cdef void reserve(self, i32 mode, i64 start) noexcept nogil


cdef i32 segment_from(vector[Segment]* timeline, i64 time) noexcept nogil
