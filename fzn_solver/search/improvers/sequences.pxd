from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.search.improvers.project cimport Project
from fzn_solver.search.improvers.records cimport Move


cdef class Sequences(Project):
    cdef vector[vector[i32]] machines
    cdef vector[i32] machine_of
    cdef vector[i32] positions
    cdef vector[i32] before
    cdef vector[i32] after
    cdef vector[i64] lengths
    cdef vector[i64] tails
    cdef vector[i64] job_heads
    cdef vector[i64] job_tails
    cdef vector[i32] waiting
    cdef vector[i32] topological
    cdef vector[Keyed] by_start
    cdef i64 makespan

    cdef void load(self, vector[i64]* starts, vector[i32]* modes) noexcept nogil
    cdef void apply(self, Move move) noexcept nogil
    cdef inline void relink(self, i32 machine, i32 first) noexcept nogil
    cdef bint evaluate(self) noexcept nogil
    cdef inline void compute_tails(self) noexcept nogil
    cdef bint can_follow(self, i32 activity, i32 other) noexcept nogil
    cdef bint can_precede(self, i32 activity, i32 other) noexcept nogil
    cdef inline void release(self, i32 activity) noexcept nogil
    cdef inline bint cannot_reach(self, i32 a, i32 b) noexcept nogil
