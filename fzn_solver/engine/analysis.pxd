cimport cython

from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.records cimport Mark
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Analysis:
    cdef Engine engine
    cdef Store store
    cdef vector[Lit] clause
    cdef vector[Lit] involved
    cdef i32 conflict_level
    cdef i32 backjump_level
    cdef i32 glue
    cdef vector[Mark] marks
    cdef vector[i32] touched
    cdef vector[i32] earlier
    cdef vector[i32] strongest
    cdef vector[i64] level_stamps
    cdef vector[Lit] stack
    cdef i64 stamp
    cdef i32 pending
    cdef i32 uip

    cdef i32 locate_conflict(self) noexcept nogil
    cdef void learn(self) noexcept nogil
    cdef void resolve(self) noexcept nogil
    cdef inline void absorb_reason(self) noexcept nogil
    cdef void keep_strongest(self) noexcept nogil
    cdef void minimise(self) noexcept nogil
    cdef bint is_redundant(self, i32 position, i64 bound, i32 tested, i32 depth) noexcept nogil
    cdef inline bint is_implied(self, Lit lit, i32 tested, i32 depth) noexcept nogil
    cdef void write_clause(self) noexcept nogil
    cdef inline Lit needed(self, i32 position) noexcept nogil
