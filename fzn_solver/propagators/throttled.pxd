from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport Store


cdef class Throttled(Propagator):
    cdef bint redundant
    cdef double yield_rate
    cdef double credit

    cdef bint propagate(self, Store store) noexcept nogil
    cdef bint apply(self, Store store) noexcept nogil
