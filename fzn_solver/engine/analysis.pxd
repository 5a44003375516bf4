cimport cython

from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.records cimport Mark
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Analysis:
    cdef Engine engine
    cdef Store store
    cdef Clauses clauses
    cdef vector[Lit] clause  # the result: the asserting literal, then one from the backjump level
    cdef vector[Lit] involved  # every literal that the resolution met
    cdef i32 conflict_level
    cdef i32 backjump_level
    cdef i32 glue
    cdef vector[Mark] marks  # per event
    cdef vector[i32] touched
    cdef vector[i32] earlier  # the nogood's events below the conflict level
    cdef vector[i32] strongest  # per view, its event in the nogood
    cdef vector[i64] level_stamps
    cdef vector[Lit] stack
    cdef i64 stamp
    cdef i32 pending  # unresolved events on the conflict level
    cdef i32 uip
    cdef bint has_proxy  # whether the first decision stands for all of level 1

    cdef i32 locate_conflict(self) noexcept nogil
    cdef void learn(self) noexcept nogil
    cdef void trace_to_decisions(self) noexcept nogil
    cdef inline void begin(self) noexcept nogil
    cdef inline void clear_marks(self) noexcept nogil
    cdef void resolve(self) noexcept nogil
    cdef inline void absorb_reason(self) noexcept nogil
    cdef inline void absorb_clause(self, i32 clause, i32 implied) noexcept nogil
    cdef inline void absorb(self, Lit lit) noexcept nogil
    cdef void keep_strongest(self) noexcept nogil
    cdef void minimise(self) noexcept nogil
    cdef bint is_redundant(self, i32 position, i64 bound, i32 tested, i32 depth) noexcept nogil
    cdef inline bint is_clause_implied(self, i32 clause, i32 implied, i32 tested, i32 depth) noexcept nogil
    cdef inline bint is_implied(self, Lit lit, i32 tested, i32 depth) noexcept nogil
    cdef void write_clause(self) noexcept nogil
    cdef inline Lit needed(self, i32 position) noexcept nogil
