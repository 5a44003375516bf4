cimport cython

from fzn_solver.native cimport i64


@cython.final
cdef class Cutoff:
    cdef double limit
    cdef double lost  # the share of accepted moves that may pass the limit

    cdef double limit_for(self, i64 move) noexcept nogil
    cdef double weight_of(self, double delay) noexcept nogil
    cdef void observe(self, double delay) noexcept nogil
