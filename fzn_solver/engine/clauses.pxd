from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport ClauseHeader, Watch
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.watches cimport Watches
from fzn_solver.native cimport Keyed, i32, i64, vector


cdef class Clauses(Propagator):
    cdef vector[Lit] arena
    cdef Watches watches
    cdef vector[Keyed] ranking
    cdef vector[Keyed] locked
    cdef readonly i32 permanent
    cdef readonly i32 learnt
    cdef double increment

    cdef inline ClauseHeader* header(self, i32 clause) noexcept nogil
    cdef inline i32 after(self, i32 clause) noexcept nogil
    cdef i32 add(self, vector[Lit]* lits, i32 glue) noexcept nogil
    cdef inline void watch(self, i32 clause, Lit lit, Lit blocker) noexcept nogil
    cdef inline void attach(self, i32 clause) noexcept nogil
    cdef bint on_event(self, Store store, i32 view, i64 old_bound, i64 bound) noexcept nogil
    cdef inline bint visit(self, Store store, vector[Watch]* watches, i32 view, i64 old_bound, i64 bound) noexcept nogil
    cdef inline bint rewatch(self, Store store, Watch* watch, i32 view) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef void bump(self, i32 clause) noexcept nogil
    cdef void decay(self) noexcept nogil
    cdef void reduce(self, Store store) noexcept nogil
    cdef void rebuild(self, Store store) noexcept nogil
    cdef void compact(self, Store store) noexcept nogil
    cdef inline bint is_needless(self, Store store, i32 clause) noexcept nogil
    cdef inline i32 move(self, Store store, i32 clause, i32 target) noexcept nogil
