from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Cause, Event
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, i128, vector


cdef class SomeAtMost(Propagator):
    cdef vector[Lit] selectors
    cdef vector[i32] views
    cdef i32 target

    cdef bint propagate(self, Store store) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef i128 name_causes(self, Store store, Event* event, vector[Cause]* causes, i128 spare) noexcept nogil
    cdef void because_others_exceed(self, Store store, i32 support) noexcept nogil
