from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.native cimport i32, vector


cdef class AtMostOne(Propagator):
    cdef vector[Lit] literals

    cdef bint propagate(self, Store store) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
