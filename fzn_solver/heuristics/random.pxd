cimport cython

from fzn_solver.native cimport u64


@cython.final
cdef class Random:
    cdef u64 state

    cpdef u64 below(self, u64 limit) noexcept nogil
    cpdef double fraction(self) noexcept nogil
