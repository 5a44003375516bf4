from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, vector
from fzn_solver.propagators.linear cimport LinearAtMost
from fzn_solver.search.relaxation.pool cimport RowPool


cdef class Combination(LinearAtMost):
    cdef RowPool pool
    cdef vector[Keyed] multipliers  # each with its row
    cdef i32 first_event

    cdef bint propagate(self, Store store) noexcept nogil
    cdef bint enforce(self, Store store) noexcept nogil
    cdef bint is_cited(self, Store store) noexcept nogil
