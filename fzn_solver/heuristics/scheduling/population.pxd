cimport cython

from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.random cimport Random


@cython.final
cdef class Population:
    cdef vector[vector[i64]] starts
    cdef vector[vector[i32]] modes
    cdef vector[i64] makespans
    cdef vector[bint] is_news  # per member, whether other workers have yet to hear of it
    cdef readonly i32 era  # how often it has started again
    cdef i64 untold_offers
    cdef readonly i32 size
    cdef i32 largest_size
    cdef i32 generations
    cdef double kinship
    cdef i64 offers
    cdef i64 last_gain
    cdef i64 best

    cdef bint is_seeding(self) noexcept nogil
    cdef i32 pick(self, Random random) noexcept nogil
    cdef void admit(self, vector[i64]* starts, vector[i32]* modes, i64 makespan) noexcept nogil
    cdef inline i32 take_in(self, vector[i64]* starts, vector[i32]* modes, i64 makespan) noexcept nogil
    cdef inline i32 worst(self) noexcept nogil
    cdef inline i32 nearest_kin(self, vector[i64]* starts, i64 makespan) noexcept nogil
    cdef inline void start_over(self) noexcept nogil
