from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32


cdef class Product(Propagator):
    cdef i32 x
    cdef i32 y
    cdef i32 product

    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint bound_factor(self, Store store, i32 factor, i32 other) noexcept nogil
