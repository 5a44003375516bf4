from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Disjunction, Range
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector

# How a case analysis ends. After FAILED, the failing case is still on the trail.
cdef enum:
    NOTHING, INFERRED, FAILED


cdef class CaseProofs(Propagator):
    cdef Store store


cdef class Cases:
    cdef CaseProofs proofs
    cdef Engine engine
    cdef Store store
    cdef vector[Disjunction] disjunctions
    cdef vector[Lit] literals
    cdef vector[Lit] cases  # those still open in the disjunction at hand
    cdef vector[Lit] common
    cdef vector[Range] outcomes
    cdef vector[Lit] premises
    cdef vector[Lit] steps  # each step is a conclusion, its reason and an end mark
    cdef vector[i64] needed
    cdef i32 cursor
    cdef i64 next_turn
    cdef double yield_rate

    cdef bint is_due(self) noexcept nogil
    cdef i32 take_turn(self) noexcept nogil
    cdef bint open_cases(self, i32 disjunction) noexcept nogil
    cdef i32 compare_cases(self) noexcept nogil
    cdef bint enter(self, Lit case) noexcept nogil
    cdef void leave(self) noexcept nogil
    cdef void collect_changes(self) noexcept nogil
    cdef void keep_common(self) noexcept nogil
    cdef i32 prove(self, i32 disjunction, Lit lit) noexcept nogil
    cdef void trace(self, Lit lit) noexcept nogil
    cdef void depend_on(self, Lit lit) noexcept nogil
    cdef bint note_outcomes(self, vector[i32]* views) noexcept nogil
    cdef void save_proof(self, Disjunction bounds) noexcept nogil
    cdef bint is_wide(self, i32 view) noexcept nogil
