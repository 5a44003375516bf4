from fzn_solver.engine.agenda cimport Agenda
from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Cause, Event, Tally, Term
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, i128, vector


cdef class LinearAtMost(Propagator):
    cdef vector[Term] terms  # by falling reach
    cdef i128 limit
    cdef Lit guard
    cdef Tally tally
    cdef bint is_tallied

    cdef void prepare(self, Store store) noexcept nogil
    cdef inline bint fits_a_word(self, Store store) noexcept nogil
    cdef bint propagate(self, Store store) noexcept nogil
    cdef inline bint spend(self, Store store, i128 slack) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef inline void cite_terms(self, Store store, i128 spare) noexcept nogil
    cdef i128 name_causes(self, Store store, Event* event, vector[Cause]* causes, i128 spare) noexcept nogil
    cdef inline i32 newest_peer(self, Store store, i32 capped) noexcept nogil


cdef inline bint reaches_further(Term first, Term second) noexcept nogil:
    return first.reach > second.reach
