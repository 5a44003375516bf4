from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.values cimport Values
from fzn_solver.native cimport i32, vector
from fzn_solver.search.branching.activity cimport ActivityBrancher
from fzn_solver.search.branching.brancher cimport Brancher


cdef class Guided(Brancher):
    cdef Brancher inner
    cdef ActivityBrancher activity
    cdef Values values

    cdef Lit decide(self, Store store) noexcept nogil
    cdef void on_backtrack(self, i32 level) noexcept nogil
