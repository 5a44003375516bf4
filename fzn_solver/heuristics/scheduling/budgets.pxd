cimport cython

from fzn_solver.native cimport i32, i64, vector
from fzn_solver.heuristics.scheduling.records cimport Demand


@cython.final
cdef class Budgets:
    cdef vector[vector[Demand]] spending  # per mode
    cdef vector[i64] limits
    cdef vector[i64] spare

    cdef void tally(self, vector[i32]* modes) noexcept nogil
    cdef void exchange(self, i32 old_mode, i32 new_mode) noexcept nogil
    cdef inline void pay(self, i32 mode, i32 sign) noexcept nogil
    cdef double overspent(self) noexcept nogil
    cdef double overspent_after(self, i32 old_mode, i32 new_mode) noexcept nogil
