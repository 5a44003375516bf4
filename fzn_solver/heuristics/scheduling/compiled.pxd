cimport cython

from fzn_solver.heuristics.random cimport Random
from fzn_solver.heuristics.scheduling.records cimport ActivityRecord, CostRecord, Link, ModeRecord, Stretch
from fzn_solver.native cimport i32, vector


@cython.final
cdef class CompiledInstance:
    cdef i32 count
    cdef vector[ActivityRecord] activities
    cdef vector[vector[Link]] predecessors
    cdef vector[vector[Link]] successors
    cdef vector[vector[Link]] lags_in
    cdef vector[vector[Link]] lags_out
    cdef bint has_cycles  # of time lags or of blocking
    cdef vector[vector[CostRecord]] costs
    cdef vector[Stretch] stretches
    cdef vector[ModeRecord] modes

    cdef i32 random_mode(self, i32 activity, Random random) noexcept nogil
    cdef i32 short_random_mode(self, i32 activity, Random random) noexcept nogil
