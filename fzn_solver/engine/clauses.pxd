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
    cdef i32 unwatched  # the first clause that has no watches yet
    cdef vector[i32] places  # per view, for `simplify`

    cdef bint simplify(self, Store store, vector[Lit]* lits) noexcept nogil
    cdef void add_at_root(self, vector[Lit]* lits, bint learnt) noexcept nogil
    cdef inline i32 write(self, vector[Lit]* lits, i32 glue) noexcept nogil
    cdef void watch_new(self) noexcept nogil
    cdef i32 add(self, vector[Lit]* lits, i32 glue) noexcept nogil
    cdef inline void watch(self, i32 clause, Lit lit, Lit blocker) noexcept nogil
    cdef bint on_event(self, Store store, i32 view, i64 old_bound, i64 bound) noexcept nogil
    cdef inline bint visit(self, Store store, vector[Watch]* watches, i32 view, i64 old_bound, i64 bound) noexcept nogil
    cdef inline bint rewatch(self, i64* lower, Watch* watch, i32 view) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef void bump(self, i32 clause) noexcept nogil
    cdef void decay(self) noexcept nogil
    cdef inline bint is_spared(self, i32 clause) noexcept nogil
    cdef void reduce(self, Store store) noexcept nogil
    cdef void rebuild(self, Store store) noexcept nogil
    cdef void compact(self, Store store) noexcept nogil
    cdef inline bint is_needless(self, Store store, i32 clause) noexcept nogil
    cdef inline i32 move(self, Store store, i32 clause, i32 target) noexcept nogil


# The glue of a clause that was not learnt, and of one that is to be deleted.
cdef enum:
    PERMANENT = 0
    DOOMED = -1


cdef inline ClauseHeader* header_of(Clauses clauses, i32 clause) noexcept nogil:
    return <ClauseHeader*>&clauses.arena[clause]


cdef inline i32 after(Clauses clauses, i32 clause) noexcept nogil:
    return clause + 1 + header_of(clauses, clause).size
