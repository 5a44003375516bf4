from fzn_solver.engine.literal cimport Lit
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Cause, Event, Visit
from fzn_solver.engine.store cimport Store
from fzn_solver.native cimport Keyed, i32, i64, i128, vector


cdef class Cycles(Propagator):
    cdef Store store
    cdef vector[void*]* sources  # the engine's
    cdef vector[Cause] causes
    cdef vector[Visit] visits  # per view
    cdef vector[i32] met
    cdef vector[i32] members  # the views that are nearer than any exit
    cdef vector[Keyed] frontier  # a heap, by minus the distance
    cdef bint forks
    cdef i128 gain  # the sum of the members' leads
    cdef i64 next_look

    cdef bint look_from(self, i32 view) noexcept nogil
    cdef i32 walk_to_cycle(self, i32 view) noexcept nogil
    cdef i64 distance_to_exit(self, i32 origin) noexcept nogil
    cdef inline void reach(self, i32 view, i128 distance) noexcept nogil
    cdef bint ask_causes(self, i32 view) noexcept nogil
    cdef inline i128 lead_of(self, Cause cause, i32 view) noexcept nogil
    cdef inline Event* last_change(self, i32 view) noexcept nogil
    cdef bint leap(self, i32 origin, i64 distance) noexcept nogil
    cdef i32 note_members(self, i128 spare) noexcept nogil
    cdef void forget_visits(self) noexcept nogil
    cdef void explain(self, Store store, Lit lit, i32 token) noexcept nogil
