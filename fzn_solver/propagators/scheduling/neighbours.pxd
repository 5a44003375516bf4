from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, vector
from fzn_solver.propagators.scheduling.rule cimport Rule


cdef class Neighbours(Rule):
    cdef tuple given
    cdef vector[i32] types
    cdef vector[i64] setups  # row by row, from one type to another
    cdef i32 width
    cdef vector[Keyed] by_start

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline bint push(self, Store store, i32 first, i32 second) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
