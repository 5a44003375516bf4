cimport cython

from fzn_solver.engine.agenda cimport Agenda
from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.cycles cimport Cycles
from fzn_solver.engine.differences cimport Differences
from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Event
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.summary cimport Summary
from fzn_solver.engine.values cimport Values
from fzn_solver.native cimport i32, i64, vector


@cython.final
cdef class Engine:
    cdef readonly Store store
    cdef readonly Clauses clauses
    cdef Differences differences
    cdef Cycles cycles
    cdef readonly Summary summary
    cdef readonly Values values
    cdef readonly list propagators
    cdef vector[void*] sources  # `propagators` again, for code that may not touch a list
    cdef Agenda agenda
    cdef vector[Lit] scratch
    cdef vector[i32] root_rules
    cdef bint root_changed
    cdef i32 head  # the first event that has not been dispatched
    cdef i32 audited
    cdef i32 clauses_at_layout
    cdef readonly bint consistent
    cdef readonly bint interrupted
    cdef readonly i64 propagations
    cdef i64 next_poll
    cdef i32 steps
    cdef object poll
    cdef object auditor
    cdef bint auditing
    cdef object error

    cdef i32 add_variable(self, i64 low, i64 high) noexcept nogil
    cdef void add_lits(self, vector[Lit]* lits, bint learnt) noexcept nogil
    cdef void add_pair(self, Lit first, Lit second) noexcept nogil
    cdef bint propagate(self) noexcept nogil
    cdef bint run_to_fixpoint(self) noexcept nogil
    cdef void free_memory(self) noexcept nogil
    cdef inline void commit_root(self) noexcept nogil
    cdef inline bint needs_care(self, i64 next_care) noexcept nogil
    cdef inline bint dispatch(self) noexcept nogil
    cdef inline bint is_creeping(self, Event* event) noexcept nogil
    cdef inline void retract_from(self, i32 position) noexcept nogil
    cdef void backtrack(self, i32 level) noexcept nogil
    cdef void explain(self, i32 position, i64 bound) noexcept nogil
    cdef void explain_failure(self) noexcept nogil
    cdef inline void ask_source(self, Event* event, i32 position, i64 bound) noexcept nogil
    cdef void audit_new_events(self) noexcept nogil
    cdef void call_auditor(self, Event* event, i64 bound) noexcept with gil
    cdef void note_posting(self) except *
    cdef inline void note_step(self) noexcept nogil
    cdef void call_poll(self) noexcept with gil
