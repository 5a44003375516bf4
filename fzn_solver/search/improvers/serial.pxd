from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.propagators.scheduling.records cimport Segment
from fzn_solver.search.improvers.project cimport Project
from fzn_solver.search.improvers.records cimport Link


cdef class SerialScheduler(Project):
    cdef vector[vector[Segment]] timelines
    cdef vector[Keyed] order
    cdef vector[i64] tails
    cdef vector[i32] cursors

    cdef void step(self) noexcept nogil
    cdef i64 build_greedily(self, double noise) noexcept nogil
    cdef i64 justify(self) noexcept nogil
    cdef void order_by_end(self, bint backward) noexcept nogil
    cdef i64 place_all(self, bint backward, bint choose_modes) noexcept nogil
    cdef inline i64 ready_time(self, i32 activity, bint backward) noexcept nogil
    cdef inline void choose_mode(self, i32 activity, i64 ready) noexcept nogil
    cdef inline i64 earliest_fit(self, i32 mode, i64 time) noexcept nogil
    cdef inline void reserve(self, i32 mode, i64 start) noexcept nogil


cdef i32 segment_from(vector[Segment]* timeline, i64 time) noexcept nogil
