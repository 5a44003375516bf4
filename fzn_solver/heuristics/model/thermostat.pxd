cimport cython

from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Thermostat:
    cdef vector[double] counts  # per bucket of rises
    cdef vector[double] totals
    cdef double count

    cdef void observe(self, i64 rise, double weight) noexcept nogil
    cdef double temperature_for(self, double share, double guess, bint is_by_size) noexcept nogil
    cdef void forget(self) noexcept nogil
    cdef inline double accepted_at(self, double temperature, bint is_by_size) noexcept nogil
