from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.scheduling.records cimport Link
from fzn_solver.heuristics.random cimport Random


cdef class Project:
    cdef Random random
    cdef i32 count
    cdef vector[vector[Link]] predecessors
    cdef vector[vector[Link]] successors
    cdef vector[i64] releases
    cdef vector[i32] first_modes
    cdef vector[i64] durations  # per mode
    cdef vector[i64] starts
    cdef vector[i32] modes
    cdef vector[i64] best_starts
    cdef vector[i32] best_modes
    cdef readonly i64 best_makespan
    cdef readonly i64 work  # in the same units as the engine's

    cdef void step(self) noexcept nogil
    cdef void resume_from_best(self) noexcept nogil
    cdef i64 ready_time(self, i32 activity, bint backward) noexcept nogil
    cdef void offer(self, i64 makespan) noexcept nogil
