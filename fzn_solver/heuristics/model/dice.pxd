cimport cython

from fzn_solver.heuristics.random cimport Random
from fzn_solver.native cimport i64


@cython.final
cdef class Dice:
    cdef Random random

    cdef i64 below(self, i64 limit) noexcept nogil
    cdef i64 between(self, i64 low, i64 high) noexcept nogil
    cdef bint one_in(self, i64 count) noexcept nogil
    cdef double fraction(self) noexcept nogil
    cdef i64 span(self, i64 most) noexcept nogil
    cdef i64 step(self, i64 most) noexcept nogil
