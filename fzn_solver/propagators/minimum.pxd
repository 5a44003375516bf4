from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector


cdef class SomeAtMost(Propagator):
    cdef vector[Lit] selectors
    cdef vector[i32] views
    cdef i32 target

    cdef bint propagate(self, Store store) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
