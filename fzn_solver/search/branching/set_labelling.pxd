from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.records cimport Equality
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.search.branching.brancher cimport Brancher
from fzn_solver.heuristics.random cimport Random


cdef class SetLabelling(Brancher):
    cdef Random random
    cdef vector[vector[Equality]] sets
    cdef vector[Equality] open_members
    cdef i32 variable_choice
    cdef i32 value_choice

    cdef Lit decide(self, Store store) noexcept nogil
    cdef inline i32 load_open(self, Store store, i32 position) noexcept nogil
    cdef inline i64 rank(self) noexcept nogil
