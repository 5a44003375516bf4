from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.search.branching.brancher cimport Brancher
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.propagators.scheduling.tasks cimport Tasks


cdef class EarliestStart(Brancher):
    cdef Tasks tasks

    cdef Lit decide(self, Store store) noexcept nogil
