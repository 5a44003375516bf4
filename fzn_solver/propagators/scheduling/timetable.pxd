from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.records cimport Range
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport i32, i64, vector
from fzn_solver.propagators.scheduling.records cimport Timing
from fzn_solver.propagators.scheduling.resource cimport CumulativeRule
from fzn_solver.propagators.scheduling.tasks cimport Tasks

# What a note explains.
cdef enum:
    CAPACITY, DEMAND, FORWARD, BACKWARD


cdef class TimeTable(CumulativeRule):
    cdef Tasks mirrored
    cdef vector[i32] covering
    # The state in which the last call left its tasks alone.
    cdef vector[Timing] checked
    cdef vector[i64] checked_heights
    cdef i64 checked_capacity
    cdef vector[i32] due_forward
    cdef vector[i32] due_backward

    cdef bint apply(self, Store store) noexcept nogil
    cdef inline Range growth(self) noexcept nogil
    cdef inline void find_due(self, Store store) noexcept nogil
    cdef inline bint raise_capacity(self, Store store) noexcept nogil
    cdef inline bint cap_demand(self, Store store, i32 task) noexcept nogil
    cdef inline bint sweep(self, Store store, Tasks tasks, vector[i32]* due, i32 direction) noexcept nogil
    cdef inline bint push(self, Store store, Tasks tasks, i32 direction, i32 task) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
    cdef inline void explain_push(self, Store store, Tasks tasks, Lit lit, i32 token) noexcept nogil
    cdef inline i64 because_loaded(self, Store store, Tasks tasks, i32 other, i64 first, i64 last, i64 height) noexcept nogil
