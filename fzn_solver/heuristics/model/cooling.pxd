cimport cython

from fzn_solver.heuristics.model.thermostat cimport Thermostat
from fzn_solver.native cimport i64


@cython.final
cdef class Cooling:
    cdef Thermostat thermostat
    cdef double temperature
    cdef double hottest
    cdef double coldest
    cdef double hot
    cdef double warm
    cdef double cold
    cdef double growth
    cdef double length  # of the cycle at hand, in moves
    cdef i64 moves  # that it has had
    cdef double gain  # that it has made
    cdef double other_gain  # that the last cycle of the other kind made
    cdef bint is_hot
    cdef i64 streak  # of cycles of this kind

    cdef bint is_over(self) noexcept nogil
    cdef void adapt(self) noexcept nogil
    cdef void begin_cycle(self) noexcept nogil
