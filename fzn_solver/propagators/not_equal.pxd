from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.values cimport Values
from fzn_solver.native cimport i32, i64, i128, vector


cdef class LinearNotEqual(Propagator):
    cdef Values values
    cdef vector[i64] coefficients
    cdef vector[i32] views
    cdef i128 forbidden
    cdef Lit guard

    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint remove(self, Store store, i32 term, i64 value) noexcept nogil
    cdef inline void because_others_fixed(self, Store store, i32 term) noexcept nogil
