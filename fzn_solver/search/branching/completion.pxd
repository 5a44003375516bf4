from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.search.branching.brancher cimport Brancher
from fzn_solver.native cimport i32, i64, vector


cdef class Completion(Brancher):
    cdef vector[i32] views
    cdef vector[i64] target

    cdef Lit decide(self, Store store) noexcept nogil
