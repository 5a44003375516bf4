from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Event
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, vector


cdef class Summary(Propagator):
    cdef Store store
    cdef vector[Event] kept
    cdef public i32 longest_trail
    cdef public i32 longest_level

    cdef bint is_due(self) noexcept nogil
    cdef inline i32 first_event(self) noexcept nogil
    cdef i32 condense(self) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
