from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Cause, Event
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, i128, vector
from fzn_solver.propagators.scheduling.tasks cimport Tasks

# What a note explains.
cdef enum:
    SPAN_START, SPAN_END, PART_START, ONLY_OPENER


cdef class Spanning(Propagator):
    cdef Tasks tasks

    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint bound_span(self, Store store) noexcept nogil
    cdef inline bint bound_parts(self, Store store) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef inline void because_parts_from(self, Store store, i32 other, i64 time, bint by_end) noexcept nogil
    cdef i128 name_causes(self, Store store, Event* event, vector[Cause]* causes, i128 spare) noexcept nogil
    cdef bint because_sole_opener(self, Store store, i32 opener) noexcept nogil
