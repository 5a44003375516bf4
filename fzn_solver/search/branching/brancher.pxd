from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, vector


cdef class Brancher:
    cdef vector[Keyed] skipped  # (level, position): from that level on, all before the position is decided

    cdef Lit decide(self, Store store) noexcept nogil
    cdef void on_conflict(self, Store store, vector[Lit]* involved) noexcept nogil
    cdef void on_backtrack(self, i32 level) noexcept nogil
    cdef i32 first_open(self) noexcept nogil
    cdef void skip_to(self, Store store, i32 position) noexcept nogil


cdef Lit no_decision() noexcept nogil
cdef Lit towards_low(Store store, i32 view) noexcept nogil
