from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.native cimport Keyed, i32, i64, vector


cdef class Distinct(Propagator):
    cdef vector[i32] views
    cdef vector[Keyed] taken  # (value, position)

    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint step_over(self, Store store, i32 position, bint upward) noexcept nogil
    cdef inline i32 taker_of(self, i64 value) noexcept nogil
