from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector


cdef class Lookup(Propagator):
    cdef i32 position
    cdef i32 result
    cdef vector[i64] cells

    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint skip_misfits(self, Store store, i32 side) noexcept nogil
    cdef inline bint fits(self, Store store, i64 cell) noexcept nogil
