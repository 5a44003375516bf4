from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, vector
from fzn_solver.search.branching.brancher cimport Brancher
from fzn_solver.search.branching.labelling cimport Labelling


cdef class Priority(Brancher):
    cdef Labelling delegates
    cdef list owned  # keeps the branchers alive
    cdef vector[vector[void*]] searches
    cdef vector[Keyed] begun  # (level, search); all but the last have ended
    cdef vector[bint] is_begun

    cdef Lit decide(self, Store store) noexcept nogil
    cdef inline i32 choose(self, Store store) noexcept nogil
    cdef void on_conflict(self, Store store, vector[Lit]* involved) noexcept nogil
    cdef void on_backtrack(self, i32 level) noexcept nogil
