from fzn_solver.engine.agenda cimport Agenda
from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.records cimport Cause, Event
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i128, vector


cdef class Propagator:
    cdef i32 index
    cdef i32 priority

    cdef bint propagate(self, Store store) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef i128 name_causes(self, Store store, Event* event, vector[Cause]* causes, i128 spare) noexcept nogil
    cdef bint conclude(self, Store store, Lit lit) noexcept nogil
    cdef bint imply(self, Store store, Lit first, Lit second, Lit lit) noexcept nogil
